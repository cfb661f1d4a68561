"""What a label knows of the rest of the day: the duals, turned into tables over a pool of trips.

A car's toll is its price less its worth. A plan's slack, its relaxed score above the bound, is the tolls of the cars
that it leaves plus the slack of each trip, pause and closing, and none of these is negative. Its relaxed score is its
score less what it gains by passing the added rows, so never more.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.kernels import NEVER, Floats, Ints, Records, kernel
from elv_core.solvers.best.proof.pool import Pool
from elv_core.solvers.best.trips.instance import MINUTES, Instance
from elv_core.solvers.best.trips.trip import NO_CAR, sums_over

PERIOD = 15  # minutes between two rankings of the trips

_OPTION = np.dtype(
    [
        ("cars", "i4", (3,)),
        *((name, "i4") for name in ("number", "stage", "earliest", "latest", "offset")),
        ("tolled_cost", "f8"),  # its reduced cost, but for its rent
        ("share", "f8"),  # one over its number of cars with a toll
        ("slack", "f8"),
    ],
    align=True,
)


class CompletionBounds(NamedTuple):
    trips: Records
    dones: NDArray[np.int16]
    bits: NDArray[np.uint64]  # each trip's cars
    costs: Floats  # by trip, what it adds to the score and to the relaxed score
    slack: Floats  # by period and trip, the least if it leaves in that period or later
    tolls: Floats
    to_go: Floats  # by stage and minute, the least tolled cost of the rest of a truck's day, were cars never used up
    trip_fee: Floats  # by stage, as are the next two
    capped: Ints  # 1 where trips are counted
    is_last: Ints
    pauses: Records
    kinds: Ints  # of the trucks, in order


def completion_bounds(day: Instance, duals: Duals, pool: Pool) -> CompletionBounds:
    # Only the pool's cars get a bit, so that a large day's may still fit in a word or two.
    source, prices = pool.trips, duals.prices(day)
    cars = np.setdiff1d(source["cars"], [NO_CAR])
    trips = np.zeros(len(source), _OPTION)
    for name in ("stage", "earliest", "latest", "offset"):
        trips[name] = source[name]
    trips["number"] = np.arange(len(trips))
    trips["cars"] = np.where(source["cars"] == NO_CAR, NO_CAR, np.searchsorted(cars, source["cars"]))
    tolls = prices - duals.worth
    trips["tolled_cost"] = duals.before_rent(source)
    trips["share"] = 1 / np.maximum(1, sums_over(np.sign(tolls), source))
    relaxed_costs = trips["tolled_cost"] - sums_over(tolls, source) - duals.trip_fee[source["kind"]]
    aboard = np.zeros((len(trips), 64 * (len(cars) // 64 + 1)), bool)
    aboard[np.nonzero(trips["cars"] != NO_CAR)[0], trips["cars"][trips["cars"] != NO_CAR]] = True
    kinds = day.kinds[day.stages["kind"]]
    bounds = CompletionBounds(
        trips=trips,
        dones=pool.dones,
        bits=np.packbits(aboard, axis=1, bitorder="little").view(np.uint64),
        costs=np.column_stack((source["cost"] - sums_over(day.prices, source), relaxed_costs)),
        slack=np.full((MINUTES // PERIOD + 1, len(trips)), NEVER),
        tolls=tolls[cars],
        to_go=np.full((len(day.stages), MINUTES), NEVER),
        trip_fee=duals.trip_fee[day.stages["kind"]],
        capped=(kinds["most_trips"] < len(day.cars)).astype(np.int64),
        is_last=(kinds["last_stage"] == np.arange(len(kinds))).astype(np.int64),
        pauses=day.pauses,
        kinds=np.sort(day.trucks["kind"]),
    )
    _work_backward(bounds, day.stages, np.searchsorted(trips["stage"], np.arange(len(day.stages) + 1)))
    return bounds


@kernel
def _work_backward(bounds: CompletionBounds, stages: Records, firsts: Ints) -> None:
    for stage in range(len(stages) - 1, -1, -1):
        rest, trips = bounds.to_go[stage], bounds.trips[firsts[stage] : firsts[stage + 1]]
        if bounds.is_last[stage]:
            rest[-1] = 0
        for minute in range(len(rest) - 2, stages[stage].start - 1, -1):
            least = rest[minute + 1]
            for pause in bounds.pauses:
                if pause.before == stage and pause.earliest <= minute <= pause.latest:
                    least = min(least, bounds.to_go[pause.after, minute + pause.minutes])
            rest[minute] = least
            for trip in trips[: len(trips) if minute <= stages[stage].end else 0]:
                if trip.earliest <= minute <= trip.latest:
                    least = min(least, trip.tolled_cost + rest[bounds.dones[trip.offset + minute]])
            rest[minute] = least
        for trip in trips:
            least = NEVER
            for depart in range(trip.latest, trip.earliest - 1, -1):
                least = min(least, trip.tolled_cost + rest[bounds.dones[trip.offset + depart]] - rest[depart])
                bounds.slack[depart // PERIOD, trip.number] = least
            for period in range(trip.earliest // PERIOD):
                bounds.slack[period, trip.number] = least
