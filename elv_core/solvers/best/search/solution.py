"""A plan that the search can change quickly: each span's trips in order, and the room between them."""

from typing import NamedTuple

import numpy as np

from elv_core.solvers.best.kernels import Floats, Ints, Record, Records, kernel, kernel_inline, kernel_part, widened
from elv_core.solvers.best.trips.instance import Day
from elv_core.solvers.best.trips.trip import NO_CAR, TRIP, make_trip, sum_over

NO_SPAN = -1


class Fleet(NamedTuple):
    trips: Records  # by span and position
    counts: Ints  # by span
    span_of: Ints  # by car
    trips_left: Ints  # by truck
    score: Floats  # one number


def empty_fleet(day: Day) -> Fleet:
    shortest_trip = int(day.cars["loading"].min() + day.kinds["unloading"].min())
    longest_span = int((day.kinds["end"] - day.kinds["start"]).max())
    width = min(len(day.cars), longest_span // shortest_trip) if shortest_trip else len(day.cars)
    return Fleet(
        trips=np.zeros((len(day.spans), width + 1), TRIP),
        counts=np.zeros(len(day.spans), np.int64),
        span_of=np.full(len(day.cars), NO_SPAN, np.int64),
        trips_left=day.trips_left.copy(),
        score=np.array([day.prices.sum()]),
    )


def fleet_of(day: Day, trips: Records) -> Fleet:
    """The fleet that makes these trips in this order, each in its `span`, less those that are not valid there."""
    fleet = empty_fleet(day)
    _append_all(day, fleet, trips.copy())
    return fleet


def trips_of(fleet: Fleet) -> Records:
    trips: Records = fleet.trips[np.arange(fleet.trips.shape[1]) < fleet.counts[:, None]]
    return trips


@kernel
def _append_all(day: Day, fleet: Fleet, trips: Records) -> None:
    for trip in trips:
        span = widened(trip.span)
        last = fleet.counts[span]
        if are_free(fleet, trip.cars) and refit(day, fleet, span, trip) and fits(day, fleet, span, last, trip):
            insert(day, fleet, span, last, trip)


@kernel_inline
def are_free(fleet: Fleet, cars: Records) -> bool:
    for place in range(3):  # noqa: SIM110 - Numba compiles no generator
        if cars[place] != NO_CAR and fleet.span_of[cars[place]] != NO_SPAN:
            return False
    return True


@kernel_inline
def position_of(fleet: Fleet, car: int) -> int:
    """The position in its span of the trip that carries the car."""
    trips, position = fleet.trips[fleet.span_of[car]], 0
    while (trips[position].cars[0] != car) & (trips[position].cars[1] != car) & (trips[position].cars[2] != car):
        position += 1
    return position


@kernel_inline
def refit(day: Day, fleet: Fleet, span: int, trip: Record) -> bool:
    """Work out `trip` from its cars for this span, and say whether the span's truck may make it."""
    return fleet.trips_left[day.spans[span].truck] > 0 and make_trip(day, day.spans[span].kind, trip)


@kernel_inline
def free_before(day: Day, fleet: Fleet, span: int, position: int) -> int:
    if position == 0:
        return int(day.kinds[day.spans[span].kind].start)
    return int(fleet.trips[span, position - 1].depart + fleet.trips[span, position - 1].minutes)


@kernel_inline
def due_at(day: Day, fleet: Fleet, span: int, position: int) -> int:
    if position == fleet.counts[span]:
        return int(day.kinds[day.spans[span].kind].end)
    return int(fleet.trips[span, position].due)


@kernel_inline
def fits(day: Day, fleet: Fleet, span: int, position: int, trip: Record) -> bool:
    depart = max(free_before(day, fleet, span, position), trip.earliest)
    return bool(depart <= trip.latest and depart + trip.minutes <= due_at(day, fleet, span, position))


@kernel_part
def _retime(day: Day, fleet: Fleet, span: int) -> None:
    for position in range(fleet.counts[span]):
        trip = fleet.trips[span, position]
        trip.depart = max(free_before(day, fleet, span, position), trip.earliest)
    for position in range(fleet.counts[span] - 1, -1, -1):
        trip = fleet.trips[span, position]
        trip.due = min(trip.latest, due_at(day, fleet, span, position + 1) - trip.minutes)


@kernel_inline
def _account(day: Day, fleet: Fleet, span: int, trip: Record, change: int) -> None:
    fleet.trips_left[day.spans[span].truck] -= change
    fleet.score[0] += change * (trip.cost - sum_over(day.prices, trip))
    for place in range(3):
        if trip.cars[place] != NO_CAR:
            fleet.span_of[trip.cars[place]] = span if change > 0 else NO_SPAN


@kernel_part
def insert(day: Day, fleet: Fleet, span: int, position: int, trip: Record) -> None:
    for later in range(fleet.counts[span], position, -1):
        fleet.trips[span, later] = fleet.trips[span, later - 1]
    trip.span = span
    fleet.trips[span, position] = trip
    fleet.counts[span] += 1
    _account(day, fleet, span, trip, widened(1))
    _retime(day, fleet, span)


@kernel_part
def remove(day: Day, fleet: Fleet, span: int, position: int) -> None:
    _account(day, fleet, span, fleet.trips[span, position], widened(-1))
    fleet.counts[span] -= 1
    for later in range(position, fleet.counts[span]):
        fleet.trips[span, later] = fleet.trips[span, later + 1]
    _retime(day, fleet, span)


@kernel_part
def copy_spans(day: Day, source: Fleet, target: Fleet, spans: Ints) -> None:
    """Make `target` equal to `source`, given that they differ only in these spans."""
    for span in spans:
        for position in range(target.counts[span]):
            _account(day, target, span, target.trips[span, position], widened(-1))
    for span in spans:
        target.counts[span] = source.counts[span]
        for position in range(source.counts[span]):
            target.trips[span, position] = source.trips[span, position]
            _account(day, target, span, target.trips[span, position], widened(1))
    target.score[0] = source.score[0]
