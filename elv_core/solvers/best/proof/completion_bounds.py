"""What the sweep knows of the rest of the day: the duals, turned into tables over a shortlist of trips.

A car's toll is its price less its worth. A plan's slack, its score above the bound, is the tolls of the cars that it
leaves plus the slack of each trip and each closing, and none of these is negative.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from elv_core.model.units import MINUTES_A_DAY
from elv_core.solvers.best.bound.master import Duals
from elv_core.solvers.best.kernels import NEVER, Floats, Ints, Records, kernel
from elv_core.solvers.best.trips.instance import Day
from elv_core.solvers.best.trips.trip import NO_CAR, sums_over

PERIOD = 15  # minutes between two rankings of the trips

_OPTION = np.dtype(
    [
        ("cars", "i4", (3,)),
        *((name, "i4") for name in ("number", "kind", "earliest", "latest", "minutes")),
        ("cost", "f8"),  # less its cars' prices
        ("reduced_cost", "f8"),
    ],
    align=True,
)


class Outlook(NamedTuple):
    trips: Records
    bits: NDArray[np.uint64]  # each trip's cars
    tolled_costs: Floats
    shares: Floats  # by trip, one over its number of cars with a toll
    slack: Floats  # by period and trip, the least if it leaves in that period or later
    tolls: Floats
    to_go: Floats  # by kind and minute, the least tolled cost of the rest of a span, were cars never used up
    trip_fee: Floats
    capped: Ints  # by kind, 1 where trips are counted
    spans: Ints  # in order of kind; the next three are by span, in this order
    kinds: Ints
    starts: Ints
    most_trips: Ints
    empty_score: float


def look_ahead(day: Day, duals: Duals, shortlist: Records) -> Outlook:
    # Only the shortlist's cars get a bit, so that a large day's may still fit in a word or two.
    cars = np.setdiff1d(shortlist["cars"], [NO_CAR])
    trips = np.zeros(len(shortlist), _OPTION)
    for name in ("kind", "earliest", "latest", "minutes"):
        trips[name] = shortlist[name]
    trips["number"] = np.arange(len(trips))
    trips["cars"] = np.where(shortlist["cars"] == NO_CAR, NO_CAR, np.searchsorted(cars, shortlist["cars"]))
    trips["cost"] = shortlist["cost"] - sums_over(day.prices, shortlist)
    tolls = (day.prices - duals.worth)[cars]
    trip_tolls = np.append(tolls, 0.0)[trips["cars"]]
    tolled_costs = trips["cost"] + trip_tolls.sum(axis=1) + duals.trip_fee[trips["kind"]]
    aboard = np.zeros((len(trips), 64 * (len(cars) // 64 + 1)), bool)
    aboard[np.nonzero(trips["cars"] != NO_CAR)[0], trips["cars"][trips["cars"] != NO_CAR]] = True
    to_go = np.zeros((len(day.kinds), MINUTES_A_DAY + 2))
    slack = np.full((MINUTES_A_DAY // PERIOD + 1, len(trips)), NEVER)
    _work_backward(trips, tolled_costs, to_go, slack)
    spans = np.argsort(day.spans["kind"], kind="stable")
    kinds = day.spans["kind"][spans]
    return Outlook(
        trips=trips,
        bits=np.packbits(aboard, axis=1, bitorder="little").view(np.uint64),
        tolled_costs=tolled_costs,
        shares=1 / np.maximum(1, (trip_tolls > 0).sum(axis=1)),
        slack=slack,
        tolls=tolls,
        to_go=to_go,
        trip_fee=duals.trip_fee,
        capped=(day.kinds["most_trips"] < len(day.cars)).astype(np.int64),
        spans=spans,
        kinds=kinds,
        starts=day.kinds["start"][kinds],
        most_trips=day.kinds["most_trips"][kinds],
        empty_score=float(day.prices.sum()),
    )


@kernel
def _work_backward(trips: Records, tolled_costs: Floats, to_go: Floats, slack: Floats) -> None:
    for minute in range(MINUTES_A_DAY, -1, -1):
        for rest in to_go:
            rest[minute] = rest[minute + 1]
        for trip in trips:
            if trip.earliest <= minute <= trip.latest:
                rest = to_go[trip.kind]
                rest[minute] = min(rest[minute], tolled_costs[trip.number] + rest[minute + trip.minutes])
    for trip in trips:
        least, rest = NEVER, to_go[trip.kind]
        for depart in range(trip.latest, -1, -1):
            if depart >= trip.earliest:
                least = min(least, tolled_costs[trip.number] + rest[depart + trip.minutes] - rest[depart])
            slack[depart // PERIOD, trip.number] = least
