"""A trip as a job to schedule: a cost, a length, and the minutes between which it may leave."""

import numpy as np

from elv_core.solvers.best.kernels import Floats, Record, Records, kernel_inline, widened
from elv_core.solvers.best.trips.instance import Day

NO_CAR = -1

TRIP = np.dtype(
    [
        ("cars", "i4", (3,)),  # padded with NO_CAR
        ("kind", "i4"),
        ("earliest", "i4"),
        ("latest", "i4"),
        ("minutes", "i4"),
        ("depart", "i4"),  # where pricing puts it; in a plan, as soon as the trips before it allow
        ("due", "i4"),  # in a plan, the last departure that the trips after it allow
        ("span", "i4"),  # where a plan puts it
        ("cost", "f8"),  # less the idle penalty that it saves
        ("reduced_cost", "f8"),
    ],
    align=True,
)


def no_trips() -> Records:
    return np.zeros(0, TRIP)


@kernel_inline
def leg_cost(day: Day, kind: Record, origin: int, target: int) -> float:
    cost: float = kind.km_cost * day.km[origin, target] - kind.idle_penalty * day.minutes[origin, target]
    return cost


@kernel_inline
def handling_credit(day: Day, kind: Record, car: int) -> float:
    credit: float = kind.idle_penalty * (day.cars[car].loading + kind.unloading)
    return credit


@kernel_inline
def sum_over(values: Floats, trip: Record) -> float:
    total = 0.0
    for place in range(3):
        total += values[trip.cars[place]] if trip.cars[place] != NO_CAR else 0.0
    return total


def sums_over(values: Floats, trips: Records) -> Floats:
    sums: Floats = np.append(values, 0.0)[trips["cars"]].sum(axis=1)  # NO_CAR picks the 0
    return sums


@kernel_inline
def may_start_with(day: Day, kind_number: int, first: int, second: int) -> bool:
    if first == second or not (day.fits[kind_number, 0, first] and day.fits[kind_number, 1, second]):
        return False
    return not day.kinds[kind_number].double_deck or day.deck_fits[day.cars[first].size, day.cars[second].size]


@kernel_inline
def make_trip(day: Day, kind_number: int, trip: Record) -> bool:
    """Work out `trip` from its cars, and say whether it is valid. The compiled twin of `timetable.departures`."""
    first, second, third = widened(trip.cars[0]), widened(trip.cars[1]), widened(trip.cars[2])
    if second == NO_CAR:
        if not day.fits[kind_number, 0, first]:
            return False
    elif not may_start_with(day, kind_number, first, second):
        return False
    if third != NO_CAR and not day.fits[kind_number, 2, third]:
        return False
    kind = day.kinds[kind_number]
    here, cost, busy, unloading = kind.yard, kind.trip_cost, 0, 0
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
        cost += leg_cost(day, kind, here, car) - handling_credit(day, kind, car)
        here = car
    busy += day.minutes[here, kind.yard] + unloading
    if no_wait + busy > kind.end:
        return False
    trip.kind = kind_number
    trip.latest = min(latest, kind.end - busy)
    trip.earliest = min(no_wait, trip.latest)
    trip.minutes = no_wait + busy - trip.earliest
    trip.cost = cost + leg_cost(day, kind, here, kind.yard)
    return True


def without_dominated(trips: Records) -> Records:
    """The trips, less each for which the same cars in another order cost no more and fit wherever it does."""
    loads = np.sort(trips["cars"], axis=1)
    order = np.lexsort((trips["minutes"], trips["cost"], *loads.T, trips["kind"]))
    keys = np.column_stack((loads, trips["kind"]))[order]
    groups = np.cumsum(np.any(keys != np.roll(keys, 1, axis=0), axis=1))
    trips, dominated = trips[order], np.zeros(len(trips), bool)
    for behind in range(1, 6):  # three cars have six orders
        trip, cheaper = trips[behind:], trips[:-behind]
        dominated[behind:] |= (
            (groups[behind:] == groups[:-behind])
            & (cheaper["earliest"] + cheaper["minutes"] <= trip["earliest"] + trip["minutes"])
            & (cheaper["latest"] >= trip["latest"])
            & (cheaper["minutes"] <= trip["minutes"])
        )
    return trips[~dominated]
