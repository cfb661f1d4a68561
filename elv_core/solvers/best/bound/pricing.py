"""Find the trips of least reduced cost among all trips, without visiting most of them.

A trip's reduced cost is its cost, less the worth of its cars, plus the rent of the truck minutes that it takes.
`rent[minute]` is the running sum of that rent since midnight, so it never falls.
"""

import numpy as np

from elv_core.solvers.best.kernels import (
    NEVER,
    Flags,
    Floats,
    Record,
    Records,
    kernel,
    kernel_inline,
    kernel_part,
    widened,
)
from elv_core.solvers.best.trips.instance import Day
from elv_core.solvers.best.trips.trip import (
    NO_CAR,
    TRIP,
    handling_credit,
    leg_cost,
    make_trip,
    may_start_with,
    sum_over,
)


def cheapest_trips(
    day: Day, kind_number: int, worth: Floats, rent: Floats, below: float, most: int, halt: Flags
) -> Records:
    """A row for each first car: its `most` trips of least reduced cost under `below`.

    A place that no trip fills has the first car NO_CAR and the reduced cost `below`. Once halted, the answer is void.
    """
    kind, cars = day.kinds[kind_number], len(day.cars)
    onward = np.empty((0, 0))
    for place in range(kind["capacity"] - 1, 0, -1):
        table = np.full((cars, kind["end"] + 1), NEVER)
        _complete(day, kind_number, place, worth, rent, onward, table, halt)
        onward = table
    found = np.zeros((cars, most), TRIP)
    found["cars"], found["reduced_cost"] = NO_CAR, below
    _scan(day, kind_number, worth, rent, onward, found, np.zeros(1, TRIP), np.empty(cars), halt)
    return found


@kernel_part
def _least_difference(ends: Floats, starts: Floats) -> float:
    # Four running minima, because one would make each step wait for the last.
    a = b = c = d = NEVER
    whole = len(starts) // 4 * 4
    for index in range(0, whole, 4):
        at = np.uint64(index)
        a = min(a, ends[at] - starts[at])
        b = min(b, ends[at + np.uint64(1)] - starts[at + np.uint64(1)])
        c = min(c, ends[at + np.uint64(2)] - starts[at + np.uint64(2)])
        d = min(d, ends[at + np.uint64(3)] - starts[at + np.uint64(3)])
    for index in range(whole, len(starts)):
        a = min(a, ends[index] - starts[index])
    return min(min(a, b), min(c, d))


@kernel_part
def _cheapest_departure(trip: Record, rent: Floats) -> int:
    best: int = trip.earliest
    for depart in range(trip.earliest + 1, trip.latest + 1):
        if rent[depart + trip.minutes] - rent[depart] < rent[best + trip.minutes] - rent[best] - 1e-9:
            best = depart
    return best


@kernel_inline
def _lower_to(costs: Floats, onward: Floats, leg: float) -> None:
    for index in range(min(len(costs), len(onward))):
        costs[index] = min(costs[index], onward[index] + leg)


@kernel
def _complete(
    day: Day, kind_number: int, place: int, worth: Floats, rent: Floats, onward: Floats, table: Floats, halt: Flags
) -> None:
    """Fill `table`, by car and minute of arrival, with the least that a trip can cost from that car in `place` on.

    `onward` is the same table for the next place. The first car may come again, so this is a lower bound.
    """
    kind = day.kinds[kind_number]
    for car in range(len(day.cars)):
        opens, loading = max(day.cars[car].opens, kind.start), day.cars[car].loading
        closes = min(day.cars[car].closes, kind.end)
        if not day.fits[kind_number, place, car] or opens > closes or halt[0]:
            continue
        window = table[car, opens : closes + 1]
        done = opens + loading + day.minutes[car, kind.yard] + (place + 1) * kind.unloading
        _lower_to(window, rent[done : kind.end + 1], leg_cost(day, kind, car, kind.yard))
        for other in range(len(onward)):
            if other != car and day.fits[kind_number, place + 1, other]:
                arrive = opens + loading + day.minutes[car, other]
                _lower_to(window, onward[other, arrive : day.cars[other].closes + 1], leg_cost(day, kind, car, other))
        for minute in range(len(window)):
            window[minute] -= worth[car] + handling_credit(day, kind, car)
        for minute in range(opens):
            table[car, minute] = window[0]


@kernel_part
def _pair_bounds(day: Day, kind_number: int, first: int, rent: Floats, seconds: Floats, bounds: Floats) -> None:
    """For each second car, a lower bound on any trip that starts with the two, before the first car's own terms."""
    kind, car = day.kinds[kind_number], day.cars[first]
    out = day.minutes[kind.yard, first]
    earliest = max(kind.start, car.opens - out)
    for second in range(len(bounds)):
        bounds[second] = NEVER
        if may_start_with(day, kind_number, first, second):
            reach = out + car.loading + day.minutes[first, second]
            latest = min(car.closes - out, min(kind.end, day.cars[second].closes) - reach)
            if earliest <= latest:
                rest = _least_difference(seconds[second, earliest + reach :], rent[earliest : latest + 1])
                bounds[second] = leg_cost(day, kind, first, second) + rest


@kernel_part
def _keep_if_better(trip: Record, rent: Floats, kept: Records, worst: int) -> int:
    """Add the trip's rent, keep it in place of the worst kept trip if it is better, and say which is the worst then."""
    trip.reduced_cost += _least_difference(rent[trip.earliest + trip.minutes :], rent[trip.earliest : trip.latest + 1])
    if trip.reduced_cost < kept[worst].reduced_cost:
        kept[worst] = trip
        for index in range(len(kept)):
            if kept[index].reduced_cost > kept[worst].reduced_cost:
                worst = index
    return worst


@kernel_part
def _take_least(bounds: Floats, below: float) -> int:
    """Strike out and return the car of least bound, or NO_CAR if none is under `below`."""
    least, below = NO_CAR, min(below, NEVER / 2)
    for car in range(len(bounds)):
        if bounds[car] < below:
            least, below = car, bounds[car]
    if least != NO_CAR:
        bounds[least] = NEVER
    return least


@kernel
def _scan(
    day: Day,
    kind_number: int,
    worth: Floats,
    rent: Floats,
    seconds: Floats,
    found: Records,
    spare: Records,
    bounds: Floats,
    halt: Flags,
) -> None:
    """For each first car, try it alone, then with each second car in order of promise until none can do better."""
    kind, trip = day.kinds[kind_number], spare[0]
    for first in range(len(day.cars)):
        kept, worst, second = found[first], widened(0), NO_CAR
        own = kind.trip_cost + leg_cost(day, kind, kind.yard, first) - handling_credit(day, kind, first) - worth[first]
        _pair_bounds(day, kind_number, first, rent, seconds, bounds)
        while not halt[0]:
            for third in range(NO_CAR, len(day.cars) if kind.capacity == 3 and second != NO_CAR else 0):
                trip.cars[0], trip.cars[1], trip.cars[2] = first, second, third
                if (third == NO_CAR or first != third != second) and make_trip(day, kind_number, trip):
                    trip.reduced_cost = trip.cost - sum_over(worth, trip)
                    if trip.reduced_cost < kept[worst].reduced_cost:
                        worst = _keep_if_better(trip, rent, kept, worst)
            second = _take_least(bounds, kept[worst].reduced_cost - own)
            if second == NO_CAR:
                break
        if halt[0]:
            return
        for each in kept:
            each.depart = _cheapest_departure(each, rent)
