"""Single requests to an OSRM server: paced, retried, and checked before they are believed."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import Any
from urllib.parse import urlsplit

import numpy as np
import requests

from elv_core.errors import RoadError
from elv_core.language import _
from elv_core.roads.contract import Floats, Point, Shape
from elv_core.roads.osrm.addresses import is_demo, server_name
from elv_core.roads.osrm.cache import RoadCache, take_turn

USER_AGENT = "elv-planner/1.0 (collection planner for end-of-life vehicles)"
TIMEOUT_SECONDS = 15.0
OWN_SERVER_SECONDS = 180.0  # no network can lose its answer, and a large map is slow on a busy computer
RETRY_PAUSES = (0.5, 2.0)  # seconds before the second and the third attempt
LONGEST_PAUSE = 30.0  # whatever the server's Retry-After says
# Seconds between requests to the public server: between two tables, and between two of any kind.
DEMO_SPACING = {"table": {"table": 10.0, "any": 1.0}, "route": {"any": 1.0}}


class TooBigError(RoadError):
    """The server takes fewer places in one request."""


class NoRouteError(RoadError):
    """No road joins two of the stops."""


class CannotAvoidError(RoadError):
    """The server's map was not prepared to leave out these kinds of road."""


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
    def __init__(self, name: str, avoided: Sequence[str] = (), url: Callable[[], str] | None = None) -> None:
        """`name` is the server's address, unless it is our own, whose `url` is asked afresh for each request."""
        self.avoided = tuple(avoided)  # OSRM's classes of road
        self.cache = RoadCache(name, ",".join(avoided))
        self._url = url or (lambda: name)
        self._timeout = OWN_SERVER_SECONDS if url else TIMEOUT_SECONDS
        self._at = ""  # where the last request went, for messages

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

    def route(self, stops: Sequence[Point]) -> list[Shape]:
        """The shape of each leg."""
        # Only steps give a leg its own shape. By default OSRM forbids turning round at a stop, and its table does not.
        answer = self._ask("route", stops, "steps=true&overview=false&geometries=geojson&continue_straight=false")
        with self._reading():
            legs = zip(answer["routes"][0]["legs"], stops[1:], strict=True)
            return [Shape(float(leg["distance"]) / 1000, _points_of(leg), _has_toll(leg)) for leg, stop in legs]

    def _ask(self, service: str, points: Sequence[Point], query: str) -> dict[str, Any]:
        path = ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in points)
        exclusion = f"&exclude={','.join(self.avoided)}" if self.avoided else ""
        pauses = list(RETRY_PAUSES)
        while True:
            address = self._url()
            url = f"{address}/{service}/v1/driving/{path}?{query}&generate_hints=false{exclusion}"
            self._at = server_name(address)
            if is_demo(address):
                time.sleep(take_turn(DEMO_SPACING[service]))
            try:
                return self._answer(self._get(url))
            except _PassingError as failure:
                if not pauses:
                    raise RoadError(failure.text) from failure
                time.sleep(max(pauses.pop(0), failure.pause))

    def _get(self, url: str) -> requests.Response:
        with web_session(url) as session:
            try:
                # A redirect would send the dealers' places to a server that nobody chose.
                headers = {"User-Agent": USER_AGENT}
                return session.get(url, headers=headers, timeout=self._timeout, allow_redirects=False)
            except requests.exceptions.SSLError as error:
                fault = _("The road server at {at} gave no secure connection. Check its address.", at=self._at)
                raise RoadError(fault) from error
            except requests.Timeout as error:
                fault = _(
                    "The road server at {at} did not answer within {seconds:g} seconds.",
                    at=self._at,
                    seconds=self._timeout,
                )
                raise _PassingError(fault) from error
            except requests.RequestException as error:
                fault = _("The road server at {at} cannot be reached, or dropped the connection.", at=self._at)
                raise _PassingError(fault) from error

    def _answer(self, response: requests.Response) -> dict[str, Any]:
        status, retry_after = response.status_code, response.headers.get("Retry-After", "")
        if status == 429:
            fault = _("The road server at {at} is getting too many requests (429). Try again in a minute.", at=self._at)
            raise _PassingError(fault, retry_after)
        if status >= 500:
            fault = _("The road server at {at} failed with error {status}.", at=self._at, status=status)
            raise _PassingError(fault, retry_after)
        if status in (413, 414):
            raise TooBigError(_("The road server at {at} refuses requests of this length.", at=self._at))
        with self._reading(status):
            answer: dict[str, Any] = response.json()
            code = answer["code"]
        if code == "TooBig":
            raise TooBigError(_("The road server at {at} refuses requests of this size.", at=self._at))
        if code == "NoRoute":
            raise NoRouteError(_("The road server at {at} knows no road between two of the stops.", at=self._at))
        if code != "Ok" or status != 200:
            reason = str(answer.get("message", code))[:200]
            kind = CannotAvoidError if self.avoided and code in ("InvalidValue", "InvalidQuery") else RoadError
            raise kind(_("The road server at {at} refused the request: {reason}", at=self._at, reason=reason))
        return answer

    @contextmanager
    def _reading(self, status: int = 200) -> Iterator[None]:
        try:
            yield
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            fault = _(
                "{at} answered (status {status}), but not as a road server does. Check its address.",
                at=self._at,
                status=status,
            )
            raise RoadError(fault) from error


def web_session(url: str) -> requests.Session:
    session = requests.Session()
    session.trust_env = urlsplit(url).hostname not in ("localhost", "127.0.0.1", "::1")  # no office proxy
    return session


def _figures(values: object, *shape: int) -> Floats:
    """An array of the expected shape, with NaN for null. OSRM's rounding can leave a figure just under 0."""
    figures = np.array(values, dtype=np.float64)
    if figures.shape != shape or (figures < -10).any():
        raise ValueError("not the table that was asked for")
    return np.maximum(figures, 0)


def _points_of(leg: dict[str, Any]) -> tuple[Point, ...]:
    points = [(float(lat), float(lon)) for step in leg["steps"] for lon, lat in step["geometry"]["coordinates"]]
    # Each step begins where the one before it ended.
    return (points[0], *(point for before, point in pairwise(points) if point != before))


def _has_toll(leg: dict[str, Any]) -> bool:
    crossings = (crossing for step in leg["steps"] for crossing in step.get("intersections", ()))
    return any("toll" in crossing.get("classes", ()) for crossing in crossings)
