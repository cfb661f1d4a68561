"""The roads that trips follow. A shape is kept only if it is the road that was costed."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from elv_core.errors import RoadError
from elv_core.language import _, ngettext
from elv_core.model.plan import Plan
from elv_core.roads.contract import Leg, Point, Progress, Shape, quietly
from elv_core.roads.osrm.client import NoRouteError, Osrm, TooBigError
from elv_core.roads.source import ask, point_of


def with_shapes(plan: Plan, progress: Progress | None = None) -> Plan:
    """The plan with the road of each leg, and its tolls. A leg that cannot be had is left without."""
    problem = plan.problem
    points = {node: point_of(place) for node, place in enumerate(problem.places) if place}
    legs = {leg: (points[leg[0]], points[leg[1]]) for leg in _legs_without_shapes(plan)}
    if not legs:
        return plan
    trips = [problem.legs(problem.trucks[trip.truck], trip.path) for trip in plan.trips]
    stops = [[points[trip[0][0]], *(points[end] for start, end in trip)] for trip in trips]
    costed_km = {ends: float(problem.table.km[leg]) for leg, ends in legs.items()}
    try:
        found = ask(problem.settings.travel, lambda server: _shapes(server, stops, costed_km, progress or quietly))
    except RoadError:  # the map that costed the plan is gone
        return plan
    shapes = {leg: found[ends] for leg, ends in legs.items() if ends in found}
    return replace(
        plan,
        shapes={**plan.shapes, **{leg: shape.points for leg, shape in shapes.items()}},
        toll_legs=plan.toll_legs | {leg for leg, shape in shapes.items() if shape.toll},
    )


def shape_warnings(plan: Plan) -> list[str]:
    if not (legs := _legs_without_shapes(plan)):
        return []
    return [
        ngettext(
            "The road server gave no shape for {count} leg, drawn as a dashed straight line and not checked for tolls. "
            "Distances, times and costs are still those of the roads.",
            "The road server gave no shape for {count} legs, drawn as dashed straight lines and not checked for tolls. "
            "Distances, times and costs are still those of the roads.",
            len(legs),
        )
    ]


def _legs_without_shapes(plan: Plan) -> list[tuple[int, int]]:
    problem = plan.problem
    if not problem.table.on_roads:
        return []
    legs = (leg for trip in plan.trips for leg in problem.legs(problem.trucks[trip.truck], trip.path))
    return [leg for leg in legs if leg not in plan.shapes and problem.table.km[leg] > 0]


def _shapes(
    server: Osrm, trips: Sequence[Sequence[Point]], costed_km: Mapping[Leg, float], progress: Progress
) -> dict[Leg, Shape]:
    """The shape of each leg in `costed_km` that can be had. A trip is its stops, from the yard and back."""
    known = server.cache.load_shapes(list(costed_km))

    def lacking(stops: Sequence[Point]) -> list[Leg]:
        wanted = [leg for leg in pairwise(stops) if leg in costed_km]
        return [leg for leg in wanted if leg not in known or not _agree(known[leg].km, costed_km[leg])]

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
                progress(_("Drawing the trips along the roads"), done / len(trips))
                fetch(stops)
            for leg in lacking(stops):
                fetch(leg)
    return {leg: shape for leg, shape in known.items() if _agree(shape.km, costed_km[leg])}


def _agree(drawn_km: float, costed_km: float) -> bool:
    # Of two roads that are equally quick, the table and the route may each pick one.
    return math.isclose(drawn_km, costed_km, rel_tol=0.02, abs_tol=0.05)
