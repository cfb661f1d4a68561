"""A geocoder on loopback, which answers as Nominatim or as Photon."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

# By a word of the address: latitude, longitude, and whether the answer is a house and not a whole town.
KNOWN = {
    "Pins": [(45.59, -73.8, True)],
    "Inconnue": [(45.6, -73.7, False)],
    "Principale": [(45.5, -73.8, True), (46, -73, True)],
}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        address = parse_qs(url.query)["q"][0]
        self.server.asked.append((address, time.monotonic()))
        hits = [hit for word, found in KNOWN.items() if word.lower() in address.lower() for hit in found]
        body = (
            [_nominatim(*hit) for hit in hits]
            if url.path == "/search"
            else {"features": [_photon(*hit) for hit in hits]}
        )
        self.send_response(503 if "Panne" in address else 200)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *args):
        pass


def _nominatim(latitude, longitude, is_house):
    return {
        "lat": str(latitude),
        "lon": str(longitude),
        "place_rank": 30 if is_house else 16,
        "display_name": "Pins, Laval",
        "address": {"postcode": "H7P5H5"},
    }


def _photon(latitude, longitude, is_house):
    about = {"type": "house" if is_house else "city", "countrycode": "CA", "postcode": "H7P 5H5", "street": "Pins"}
    return {"geometry": {"coordinates": [longitude, latitude]}, "properties": about}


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
