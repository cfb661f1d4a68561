"""What each car of a day cost: its broker's price, or its share of a trip."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from elv_core.workdays.facts.outcome import Outcome, TripOutcome


@dataclass(frozen=True)
class Charge:
    car: int  # its place in `Outcome.cars`
    truck: str | None  # None for a broker's price
    amount: float
    reported: bool  # or else it is only what the plan foresaw


def charges_of(outcome: Outcome) -> list[Charge]:
    """A broker who fails to collect a car is owed nothing. A truck's drive to such a car is paid all the same."""
    prices = (
        Charge(place, None, car.offer.price, car.status == "collected")
        for place, car in enumerate(outcome.cars)
        if car.offer and car.status in ("collected", "planned")
    )
    return [*prices, *(share for trip in outcome.trips for share in _shares(outcome, trip))]


def _shares(outcome: Outcome, trip: TripOutcome) -> Iterator[Charge]:
    """Equal shares for the cars that it brings home. Only a trip with none charges its wasted stops."""
    path, cars = _path(outcome, trip), outcome.cars
    carried = [car for car in path if cars[car].truck == trip.truck and cars[car].status in ("collected", "planned")]
    if not (bearers := carried or path):
        return
    share = _cost(outcome, trip, path) / len(bearers)
    for car in bearers:
        yield Charge(car, trip.truck, share, trip.begun and cars[car].status != "planned")


def _path(outcome: Outcome, trip: TripOutcome) -> list[int]:
    """The stops that were reported, and those that the plan still counts on."""
    if trip.planned is None:
        return list(trip.cars)
    wasted = {stop.car for stop in trip.planned.wasted}
    planned = [
        car for car in trip.planned.path if car in {*trip.cars, *wasted} or outcome.cars[car].status == "planned"
    ]
    in_order = [car for car in planned if car in trip.cars] == list(trip.cars)
    return planned if in_order else [*trip.cars, *(car for car in planned if car not in trip.cars)]


def _cost(outcome: Outcome, trip: TripOutcome, path: list[int]) -> float:
    problem = outcome.plan.problem
    if trip.planned and tuple(path) == trip.planned.path:
        return trip.planned.cost
    truck = next((truck for truck in problem.settings.trucks if truck.name == trip.truck), None)
    if truck is None:
        return 0.0
    listed = tuple(car for car in path if car < len(problem.cars))  # the table has no row for a car since dropped
    km = (float(problem.table.km[leg]) for leg in problem.legs(truck, listed))
    return truck.trip_cost + truck.km_cost * sum(filter(math.isfinite, km))
