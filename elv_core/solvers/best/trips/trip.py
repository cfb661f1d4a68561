"""A trip as a job to schedule: what it costs, and when it is done if it leaves at a given minute.

Its cost does not depend on when it leaves, and leaving later never ends it sooner. All else rests on those two facts.
"""

import numpy as np

from elv_core.solvers.best.kernels import Floats, Record, Records, kernel_inline, kernel_part, widened
from elv_core.solvers.best.trips.instance import TOO_EARLY, TOO_LATE, Instance

NO_CAR = -1
ORDERS = np.array([(0, 1, 2), (1, 0, 2), (0, 2, 1), (2, 0, 1), (1, 2, 0), (2, 1, 0)])  # two cars have the first two

TRIP = np.dtype(
    [
        ("cars", "i4", (3,)),  # padded with NO_CAR
        ("kind", "i4"),
        # Leaving before `earliest` only adds waiting, after `latest` is too late, and it takes at least `minutes`.
        ("earliest", "i4"),
        ("latest", "i4"),
        ("minutes", "i4"),
        # Where a plan or the pricing puts it.
        ("truck", "i4"),
        ("stage", "i4"),
        ("depart", "i4"),
        ("done", "i4"),
        ("offset", "i4"),  # into a pool's `dones`
        ("cost", "f8"),  # less the idle penalty that it saves
        ("reduced_cost", "f8"),
    ],
    align=True,
)


def no_trips() -> Records:
    return np.zeros(0, TRIP)


@kernel_inline
def leg_cost(day: Instance, kind: Record, origin: int, target: int) -> float:
    cost: float = kind.km_cost * day.km[origin, target] - day.idle_penalty * day.minutes[origin, target]
    return cost


@kernel_inline
def sum_over(values: Floats, trip: Record) -> float:
    total = 0.0
    for place in range(3):
        total += values[trip.cars[place]] if trip.cars[place] != NO_CAR else 0.0
    return total


def sums_over(values: Floats, trips: Records) -> Floats:
    padded, cars = np.append(values, 0.0), trips["cars"]  # NO_CAR picks the 0
    sums: Floats = padded[cars[:, 0]] + padded[cars[:, 1]] + padded[cars[:, 2]]
    return sums


@kernel_inline
def may_start_with(day: Instance, kind_number: int, first: int, second: int) -> bool:
    if first == second or not (day.fits[kind_number, 0, first] and day.fits[kind_number, 1, second]):
        return False
    return not day.kinds[kind_number].double_deck or day.deck_fits[day.cars[first].size, day.cars[second].size]


@kernel_inline
def make_trip(day: Instance, kind_number: int, trip: Record) -> bool:
    """Work out `trip` from its cars, and say whether it may be valid.

    Its times leave out rush hours and closed hours. They are exact for a steady kind, and hopeful for any other.
    """
    first, second, third = widened(trip.cars[0]), widened(trip.cars[1]), widened(trip.cars[2])
    if second == NO_CAR:
        if not day.fits[kind_number, 0, first]:
            return False
    elif not may_start_with(day, kind_number, first, second):
        return False
    if third != NO_CAR and not day.fits[kind_number, 2, third]:
        return False
    kind = day.kinds[kind_number]
    here, cost, busy, unloading, end = kind.yard, kind.trip_cost, 0, 0, 0
    # The departures from which no window is waited for, and until which none is missed.
    no_wait, latest = kind.start, kind.end
    for place in range(3):
        car = widened(trip.cars[place])
        if car == NO_CAR:
            break
        busy += day.minutes[here, car]
        no_wait = max(no_wait, day.cars[car].opens - busy)
        if no_wait + busy > day.cars[car].closes:
            return False
        latest = min(latest, day.cars[car].closes - busy)
        busy += day.cars[car].loading
        unloading += kind.unloading
        cost += leg_cost(day, kind, here, car) + day.stop_costs[kind_number, car]
        here, end = car, max(end, kind.end - day.cars[car].margin)
    busy += day.minutes[here, kind.yard] + unloading
    if no_wait + busy > end:
        return False
    trip.kind = kind_number
    trip.latest = min(latest, end - busy)
    trip.earliest = min(no_wait, trip.latest)
    trip.minutes = no_wait + busy - trip.earliest
    trip.cost = cost + leg_cost(day, kind, here, kind.yard)
    return True


@kernel_inline
def done_at(day: Instance, trip: Record, free: int) -> int:
    """When the trip is done, if its truck is free at this minute; or TOO_LATE."""
    kind = day.kinds[trip.kind]
    if free > trip.latest:
        return TOO_LATE
    if kind.steady:
        return widened(max(free, trip.earliest) + trip.minutes)
    return _drive(day.cars, day.minutes, day.forward, kind, trip, widened(free))


@kernel_part
def _drive(cars: Records, minutes: Records, forward: Records, kind: Record, trip: Record, minute: int) -> int:
    here, unloading, end = kind.yard, 0, 0
    for place in range(3):
        car = widened(trip.cars[place])
        if car != NO_CAR:
            minute = widened(forward[cars[car].step, forward[minutes[here, car], minute]])
            here, unloading, end = car, unloading + kind.unloading, max(end, kind.end - cars[car].margin)
    minute = forward[minutes[here, kind.yard], minute] + unloading
    return minute if minute <= end else TOO_LATE


@kernel_inline
def last_departure(day: Instance, trip: Record, due: int) -> int:
    """The last minute at which the trip may leave so as to be done by `due`; or TOO_EARLY."""
    kind = day.kinds[trip.kind]
    if due < trip.earliest + trip.minutes:
        return TOO_EARLY
    if kind.steady:
        return widened(min(trip.latest, due - trip.minutes))
    return _drive_backward(day.cars, day.minutes, day.backward, kind, trip, widened(due))


@kernel_part
def _drive_backward(cars: Records, minutes: Records, backward: Records, kind: Record, trip: Record, due: int) -> int:
    unloading, end = 0, 0
    for place in range(3):
        if trip.cars[place] != NO_CAR:
            unloading, end = unloading + kind.unloading, max(end, kind.end - cars[trip.cars[place]].margin)
    here, minute = kind.yard, min(due, end) - unloading
    for place in range(2, -1, -1):
        car = widened(trip.cars[place])
        if car != NO_CAR:
            minute = backward[cars[car].step, backward[minutes[car, here], minute]]
            here = car
    return widened(backward[minutes[kind.yard, here], minute])
