"""A small server on loopback that answers as OSRM does, or fails in the ways that real ones do."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

from elv_core.model.settings import Settings, Travel, Yard
from tests.days import YARD


def metres(start, end):
    """Along a grid, at 100 km a degree, and a tenth further when heading north."""
    north, east = end[1] - start[1], end[0] - start[0]
    return round(100_000 * (abs(north) * (1.1 if north > 0 else 1) + abs(east)), 1)


class StandIn(ThreadingHTTPServer):
    """Every road is driven at 60 km/h. `faults[service]` holds what the next requests meet instead of an answer."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.faults = {"table": [], "route": []}
        self.asked, self.agents = [], set()  # (service, points, cells) of each request
        self.most_cells, self.detour = 10_000, 1.0
        self.cut_off, self.off_road_metres = set(), {}  # by (longitude, latitude)
        self.can_exclude = ["ferry", "toll"]
        self.closing = threading.Event()

    def settings(self, **travel):
        yard = Yard(latitude=YARD.latitude, longitude=YARD.longitude)
        return Settings(yards=[yard], travel=Travel(source="osrm", osrm_url=self.url, **travel))

    def table(self, points, starts, ends):
        if len(points) < 2:
            return 400, {"code": "InvalidOptions", "message": "At least two coordinates are needed"}
        if len(starts) * len(ends) > self.most_cells:
            return 400, {"code": "TooBig"}
        lengths = [[None if a != b and {a, b} & self.cut_off else metres(a, b) for b in ends] for a in starts]
        seconds = [[length and length * 0.06 for length in row] for row in lengths]
        sources = [{"distance": self.off_road_metres.get(point, 5)} for point in starts]
        return 200, {"code": "Ok", "distances": lengths, "durations": seconds, "sources": sources}

    def route(self, points):
        legs = [
            {
                "distance": metres(a, b) * self.detour,
                "steps": [{"geometry": {"coordinates": line}} for line in pairwise([a, (b[0], a[1]), b, b])],
            }
            for a, b in pairwise(points)
        ]
        return 200, {"code": "Ok", "routes": [{"legs": legs}]}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        _, service, _, _, path = address.path.split("/")
        points = [tuple(map(float, point.split(","))) for point in path.split(";")]
        query = parse_qs(address.query)
        starts, ends = (
            [points[int(number)] for numbers in query.get(key, ()) for number in numbers.split(";")]
            for key in ("sources", "destinations")
        )
        server.asked.append((service, points, len(starts) * len(ends)))
        server.agents.add(self.headers["User-Agent"])
        fault = server.faults[service].pop(0) if server.faults[service] else None
        if not set(query.get("exclude", ())) <= set(server.can_exclude):
            self._send(400, {"code": "InvalidValue", "message": "Exclude flag combination is not supported."})
        elif fault is None:
            self._send(*(server.table(points, starts, ends) if service == "table" else server.route(points)))
        elif fault == "hang":
            server.closing.wait()
        elif fault == "cut short":
            self._send(200, '{"code": "Ok", "dist', {"Content-Length": "500"})
        elif fault != "drop":
            self._send(*fault)

    def _send(self, status, body, headers=None):
        self.send_response(status)
        for name, value in (headers or {}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write((body if isinstance(body, str) else json.dumps(body)).encode())

    def log_message(self, *_):
        pass


@contextmanager
def stand_in():
    with StandIn() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
