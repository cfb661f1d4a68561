"""A server on loopback, which answers as Nominatim, as Photon, or with Transport Canada's lengths."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

# By a word of the address: latitude, longitude, what kind of place the answer is, and its street.
KNOWN = {
    "Pins": [(45.59, -73.8, "house", "Pins")],
    "Inconnue": [(45.6, -73.7, "city", "")],
    "Principale": [(45.5, -73.8, "house", "Principale"), (46, -73, "house", "Principale")],
    "Longue": [(45.58, -73.75, "street", "Montée Longue")],
    "Mirabel": [(45.63, -74.0, "street", "Rue Mirabel")],
    "Lachute": [(45.65, -74.33, "city", ""), (45.65, -74.3, "street", "Chemin Vert")],
}
# By make: each body, and its length.
BODIES = {
    "Mazda": [("MAZDA3 4DR SEDAN", "432"), ("CX-3 4DR SUV", "499")],
    "Hyundai": [("SANTA FE 4DR SUV", "468"), ("SANTA FE XL 4DR SUV", "490")],
    "Lada": [("NIVA 2DR 4X4", "374")],
    "Kia": [("RIO 5DR HATCHBACK", "405"), ("RIO 4DR SEDAN", "")],
}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        query = {name: values[0] for name, values in parse_qs(url.query).items()}
        asked = query.get("q") or " ".join(query[name] for name in ("year", "make", "model"))
        self.server.asked.append((asked, time.monotonic()))
        hits = [hit for word, found in KNOWN.items() if word.lower() in asked.lower() for hit in found]
        if url.path == "/search":
            body = [_nominatim(*hit) for hit in hits]
        elif url.path == "/api":
            body = {"features": [_photon(*hit) for hit in hits]}
        else:
            assert (url.path, query["units"]) == ("/api/vehicles/GetCanadianVehicleSpecifications/", "Metric")
            body = {"Results": [_specifications(*body) for body in BODIES.get(query["make"], [])]}
        self.send_response(503 if "Panne" in asked else 200)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *args):
        pass


def _nominatim(latitude, longitude, kind, street):
    return {
        "lat": str(latitude),
        "lon": str(longitude),
        "place_rank": {"house": 30, "street": 26, "city": 16}[kind],
        "display_name": f"{street}, Laval",
        "address": {"postcode": "H7P5H5", "road": street},
    }


def _photon(latitude, longitude, kind, street):
    about = {"type": kind, "countrycode": "CA", "postcode": "H7P 5H5", "street": street}
    return {"geometry": {"coordinates": [longitude, latitude]}, "properties": about}


def _specifications(model, length):
    return {"Specs": [{"Name": "Model", "Value": model}, {"Name": "OL", "Value": length}]}


@contextmanager
def geocoder_stand_in():
    """Gives the server, with its `url`, and each address that it was `asked` for and when."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url, server.asked = f"http://127.0.0.1:{server.server_port}", []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
