"""The roads that trips follow. A shape is kept only if it is the road that was costed."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise

from elv_core.errors import RoadError
from elv_core.roads.contract import Point, Progress
from elv_core.roads.osrm import NoRouteError, Osrm, TooBigError

Leg = tuple[Point, Point]


def road_shapes(
    server: Osrm, trips: Sequence[Sequence[Point]], costed_km: Mapping[Leg, float], progress: Progress
) -> dict[Leg, list[Point]]:
    """The points of each leg in `costed_km` that can be had. A trip is its stops, from the yard and back."""
    known = server.cache.load_shapes(list(costed_km))

    def lacking(stops: Sequence[Point]) -> list[Leg]:
        wanted = [leg for leg in pairwise(stops) if leg in costed_km]
        return [leg for leg in wanted if leg not in known or not _agree(known[leg][0], costed_km[leg])]

    def fetch(stops: Sequence[Point]) -> None:
        with suppress(NoRouteError, TooBigError):
            shapes = dict(zip(pairwise(stops), server.route(stops), strict=True))
            fresh = {leg: shapes[leg] for leg in lacking(stops)}
            server.cache.save_shapes(fresh)
            known.update(fresh)

    # Once the server has failed all its retries, the other trips would only wait for the same.
    with suppress(RoadError):
        for done, stops in enumerate(trips):
            if len(lacking(stops)) > 1:
                progress("Drawing the trips along the roads", done / len(trips))
                fetch(stops)
            for leg in lacking(stops):
                fetch(leg)
    return {leg: points for leg, (km, points) in known.items() if _agree(km, costed_km[leg])}


def _agree(drawn_km: float, costed_km: float) -> bool:
    # Of two roads that are equally quick, the table and the route may each pick one.
    return math.isclose(drawn_km, costed_km, rel_tol=0.02, abs_tol=0.05)
