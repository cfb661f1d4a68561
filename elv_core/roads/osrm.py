"""Single requests to an OSRM server: paced, retried, and checked before they are believed."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import Any
from urllib.parse import urlsplit

import numpy as np
import requests

from elv_core.errors import RoadError
from elv_core.roads.cache import RoadCache
from elv_core.roads.contract import Floats, Point
from elv_core.roads.servers import is_demo, server_name

USER_AGENT = "elv-planner/1.0 (collection planner for end-of-life vehicles)"
TIMEOUT_SECONDS = 15.0
RETRY_PAUSES = (0.5, 2.0)  # seconds before the second and the third attempt
LONGEST_PAUSE = 30.0  # whatever the server's Retry-After says
DEMO_SPACING = {"table": 10.0, "route": 1.0}  # seconds between requests to the public server


class TooBigError(RoadError):
    """The server takes fewer places in one request."""


class NoRouteError(RoadError):
    """No road joins two of the stops."""


class _PassingError(RoadError):
    """A failure that the next attempt may not meet."""

    def __init__(self, message: str, retry_after: str = "") -> None:
        super().__init__(message)
        self.pause = min(float(retry_after), LONGEST_PAUSE) if retry_after.isdecimal() else 0.0


@dataclass(frozen=True, eq=False)
class Block:
    """Part of a table: a row for each start and a column for each end."""

    km: Floats
    minutes: Floats
    starts_off_road_km: Floats


class Osrm:
    def __init__(self, url: str) -> None:
        self.url = url
        self.cache = RoadCache(url)
        self._name = f"The road server at {server_name(url)}"

    def table(self, starts: Sequence[Point], ends: Sequence[Point]) -> Block:
        numbers = {point: str(number) for number, point in enumerate(dict.fromkeys([*starts, *ends]))}
        sources, destinations = (";".join(numbers[point] for point in points) for points in (starts, ends))
        query = f"annotations=duration,distance&sources={sources}&destinations={destinations}"
        answer = self._ask("table", list(numbers), query)
        with self._reading():
            metres, seconds = (_figures(answer[key], len(starts), len(ends)) for key in ("distances", "durations"))
            off_road_metres = _figures([float(source["distance"]) for source in answer["sources"]], len(starts))
        no_road = np.isnan(metres) | np.isnan(seconds)
        km, minutes = np.where(no_road, np.inf, metres / 1000), np.where(no_road, np.inf, seconds / 60)
        return Block(km, minutes, off_road_metres / 1000)

    def route(self, stops: Sequence[Point]) -> list[tuple[float, list[Point]]]:
        """The km and the points of each leg."""
        # Only steps give a leg its own shape. By default OSRM forbids turning round at a stop, and its table does not.
        answer = self._ask("route", stops, "steps=true&overview=false&geometries=geojson&continue_straight=false")
        with self._reading():
            legs = zip(answer["routes"][0]["legs"], stops[1:], strict=True)
            return [(float(leg["distance"]) / 1000, _points_of(leg)) for leg, _ in legs]

    def _ask(self, service: str, points: Sequence[Point], query: str) -> dict[str, Any]:
        path = ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in points)
        url = f"{self.url}/{service}/v1/driving/{path}?{query}&generate_hints=false"
        pauses = list(RETRY_PAUSES)
        while True:
            if is_demo(self.url):
                time.sleep(self.cache.take_turn(service, DEMO_SPACING[service]))
            try:
                return self._answer(self._get(url))
            except _PassingError as failure:
                if not pauses:
                    raise RoadError(str(failure)) from failure
                time.sleep(max(pauses.pop(0), failure.pause))

    def _get(self, url: str) -> requests.Response:
        with requests.Session() as session:
            session.trust_env = urlsplit(url).hostname not in ("localhost", "127.0.0.1", "::1")  # no office proxy
            try:
                # A redirect would send the dealers' places to a server that nobody chose.
                headers = {"User-Agent": USER_AGENT}
                return session.get(url, headers=headers, timeout=TIMEOUT_SECONDS, allow_redirects=False)
            except requests.exceptions.SSLError as error:
                raise RoadError(f"{self._name} gave no secure connection. Check its address.") from error
            except requests.Timeout as error:
                raise _PassingError(f"{self._name} did not answer within {TIMEOUT_SECONDS:g} seconds.") from error
            except requests.RequestException as error:
                raise _PassingError(f"{self._name} cannot be reached, or dropped the connection.") from error

    def _answer(self, response: requests.Response) -> dict[str, Any]:
        status, retry_after = response.status_code, response.headers.get("Retry-After", "")
        if status == 429:
            raise _PassingError(f"{self._name} is getting too many requests (429). Try again in a minute.", retry_after)
        if status >= 500:
            raise _PassingError(f"{self._name} failed with error {status}.", retry_after)
        if status in (413, 414):
            raise TooBigError(f"{self._name} refuses requests of this length.")
        with self._reading(status):
            answer: dict[str, Any] = response.json()
            code = answer["code"]
        if code == "TooBig":
            raise TooBigError(f"{self._name} refuses requests of this size.")
        if code == "NoRoute":
            raise NoRouteError(f"{self._name} knows no road between two of the stops.")
        if code != "Ok" or status != 200:
            raise RoadError(f"{self._name} refused the request: {str(answer.get('message', code))[:200]}")
        return answer

    @contextmanager
    def _reading(self, status: int = 200) -> Iterator[None]:
        try:
            yield
        except (LookupError, TypeError, ValueError) as error:
            answered = "answered" if status == 200 else f"answered with status {status}"
            raise RoadError(f"{self._name} {answered}, but not as OSRM does. Check its address.") from error


def _figures(values: object, *shape: int) -> Floats:
    """An array of the expected shape, with NaN for null. OSRM's rounding can leave a figure just under 0."""
    figures = np.array(values, dtype=np.float64)
    if figures.shape != shape or (figures < -10).any():
        raise ValueError("not the table that was asked for")
    return np.maximum(figures, 0)


def _points_of(leg: dict[str, Any]) -> list[Point]:
    points = [(float(lat), float(lon)) for step in leg["steps"] for lon, lat in step["geometry"]["coordinates"]]
    # Each step begins where the one before it ended.
    return [points[0], *(point for before, point in pairwise(points) if point != before)]
