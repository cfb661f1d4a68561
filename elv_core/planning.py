"""From a list of cars to a plan that can be shown: measure the roads, solve, and draw the trips."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from elv_core.errors import InputError, Remark
from elv_core.limits import MAX_CARS_A_DAY
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car, Place
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings, Yard
from elv_core.model.travel import TravelTable
from elv_core.model.units import counted, distance, dollars
from elv_core.roads.calibration import calibrated
from elv_core.roads.contract import Measured, Progress, quietly
from elv_core.roads.osrm import Osrm
from elv_core.roads.postal import yard_place
from elv_core.roads.servers import server_url
from elv_core.roads.shapes import road_shapes
from elv_core.roads.source import FAR_FROM_ROAD_KM, OFF_THE_MAP_KM, forget_roads, measure, off_the_map_error, point_of
from elv_core.solvers import solve
from elv_core.solvers.contract import Method, Options


def plan_day(
    cars: Iterable[Car],
    settings: Settings | None = None,
    *,
    rates: RateCard | None = None,
    table: TravelTable | None = None,
    method: Method = "best",
    time_limit: float = 10,
    seed: int = 0,
) -> Plan:
    """The checked plan for one day, with its shapes where the roads come from OSRM."""
    options = Options(method, time_limit, seed)
    return with_shapes(solve(build_problem(cars, settings or Settings(), rates, table=table), options))


def build_problem(
    cars: Iterable[Car],
    settings: Settings,
    rates: RateCard | None = None,
    *,
    table: TravelTable | None = None,
    choices: Choices | None = None,
    progress: Progress | None = None,
) -> Problem:
    """The day with its travel table: the one given, as it is, or else one from the source in the settings."""
    cars = tuple(cars)
    if len(cars) > MAX_CARS_A_DAY:
        raise InputError(f"The list has {len(cars):,} cars, and a day may have at most {MAX_CARS_A_DAY:,}.")
    rates, choices = rates or RateCard(), choices or Choices()
    if table is not None:
        if table.km.shape != (len(cars) + len(settings.yards),) * 2:
            raise InputError("The travel table was made for another list, or for other yards.")
        return Problem(cars, settings, table, tuple(map(_place_if_known, settings.yards)), rates, choices)
    yards = tuple(map(yard_place, settings.yards))
    measured = measure([*_places_of(cars), *yards], settings.travel, progress or quietly)
    if (off_road_km := measured.off_road_km[len(cars) :].min()) > OFF_THE_MAP_KM:
        forget_roads(settings.travel)  # or the day would go on failing once the server has the right map
        raise off_the_map_error(off_road_km)
    table = TravelTable(measured.km, calibrated(measured.minutes, settings.travel), settings.travel.source)
    warnings = [*_yard_warnings(settings.yards, yards), *_road_warnings(cars, settings.yards, measured)]
    return Problem(cars, settings, table, yards, rates, choices, tuple(dict.fromkeys(warnings)))


def with_shapes(plan: Plan, progress: Progress | None = None) -> Plan:
    """The plan with the road of each leg, where OSRM costed it. A leg that cannot be had is left without."""
    problem = plan.problem
    points = {node: point_of(place) for node, place in enumerate(problem.places) if place}
    legs = {leg: (points[leg[0]], points[leg[1]]) for leg in _legs_without_shapes(plan)}
    if not legs:
        return plan
    trips = [problem.legs(problem.trucks[trip.truck], trip.load) for trip in plan.trips]
    stops = [[points[trip[0][0]], *(points[end] for _, end in trip)] for trip in trips]
    costed_km = {ends: float(problem.table.km[leg]) for leg, ends in legs.items()}
    found = road_shapes(Osrm(server_url(problem.settings.travel)), stops, costed_km, progress or quietly)
    return replace(
        plan, shapes={**plan.shapes, **{leg: tuple(found[ends]) for leg, ends in legs.items() if ends in found}}
    )


def plan_warnings(plan: Plan) -> list[str]:
    """What a reader of this plan should know before trusting it."""
    warnings = list(plan.problem.warnings)
    if trucks := _paid_to_drive(plan.problem):
        warnings.append(
            f"An idle minute is charged {dollars(plan.problem.settings.rules.idle_penalty)}, which is more than a "
            f"minute of driving costs with {_some_of(trucks)}. The plan may drive further than needed, to look busy."
        )
    if legs := _legs_without_shapes(plan):
        warnings.append(
            f"The road server gave no shape for {counted(len(legs), 'leg')}, drawn as dashed straight lines. "
            "Distances, times and costs are still those of the roads."
        )
    return warnings


def _places_of(cars: Sequence[Car]) -> list[Place]:
    unplaced = dict.fromkeys(car.dealer_label for car in cars if car.place is None)
    if unplaced:
        raise InputError(Remark(f"{dealer} has no place: give a postal code, or coordinates.") for dealer in unplaced)
    return [car.place for car in cars if car.place]


def _place_if_known(yard: Yard) -> Place | None:
    try:
        return yard_place(yard)
    except InputError:
        return None


def _yard_warnings(yards: Sequence[Yard], places: Sequence[Place]) -> Iterator[str]:
    for yard, place in zip(yards, places, strict=True):
        if place.approximate:
            yield f"The place of the yard {yard.name} is approximate: only the area of {yard.postal_code} is known."


def _road_warnings(cars: Sequence[Car], yards: Sequence[Yard], measured: Measured) -> Iterator[str]:
    names = [*(car.dealer_label for car in cars), *(f"The yard {yard.name}" for yard in yards)]
    has_round_trip = np.isfinite((measured.km[len(cars) :] + measured.km[:, len(cars) :].T).min(axis=0))
    for name, km, reached in zip(names, measured.off_road_km, has_round_trip, strict=True):
        if km > OFF_THE_MAP_KM:
            yield f"{name} is {distance(km)} from any road on the server's map, so no truck is sent. Check its place."
        elif km > FAR_FROM_ROAD_KM:
            yield f"{name} is {distance(km)} from the road that its distances are measured from. Check its place."
        if km <= OFF_THE_MAP_KM and not reached:
            yield f"The road server knows no road from a yard to {name} and back."


def _legs_without_shapes(plan: Plan) -> list[tuple[int, int]]:
    problem = plan.problem
    if problem.table.source != "osrm":
        return []
    legs = (leg for trip in plan.trips for leg in problem.legs(problem.trucks[trip.truck], trip.load))
    return [leg for leg in legs if leg not in plan.shapes and problem.table.km[leg] > 0]


def _paid_to_drive(problem: Problem) -> list[str]:
    """The trucks for which a minute of driving, at the table's mean speed, costs less than a minute of idling."""
    table, yards = problem.table, slice(len(problem.cars), None)
    km, minutes = table.km[yards], table.exact_minutes[yards]
    driven = np.isfinite(km) & np.isfinite(minutes) & (minutes > 0)
    if not driven.any():
        return []
    km_a_minute, penalty = km[driven].sum() / minutes[driven].sum(), problem.settings.rules.idle_penalty
    return [name for name, truck in problem.trucks.items() if penalty > round(truck.km_cost * km_a_minute, 6)]


def _some_of(names: Sequence[str]) -> str:
    return ", ".join(names) if len(names) <= 4 else f"{', '.join(names[:3])} and {len(names) - 3} more"
