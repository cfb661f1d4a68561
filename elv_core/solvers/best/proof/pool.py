"""The trips that a plan near the bound can use, with when each is done from each departure.

A plan scores at least the bound plus its trips' reduced costs, so one within $10 of the bound uses only trips whose
reduced cost is under $10. Those are few, and pricing them takes no search.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.pricing import TIE, cheapest_trips
from elv_core.solvers.best.kernels import NEVER, Flags, Floats, Ints, Records, kernel, widened
from elv_core.solvers.best.trips.instance import Instance
from elv_core.solvers.best.trips.trip import done_at, last_departure, make_trip


class Pool(NamedTuple):
    trips: Records  # in order of stage. Each may leave at any minute from its `earliest` to its `latest`
    dones: NDArray[np.int16]  # by a trip's `offset` plus its departure

    def only(self, which: Flags | Ints) -> "Pool":
        return Pool(self.trips[which], self.dones)

    def price(self, duals: Duals) -> None:
        """Put each trip at its cheapest departure."""
        _price(self.trips, self.dones, duals.before_rent(self.trips), duals.rent)

    def improving_trips(self, duals: Duals) -> Records:
        """For each stage and first car, its trip of most negative reduced cost."""
        self.price(duals)
        trips = self.trips[self.trips["reduced_cost"] < -TIE]
        trips = trips[np.argsort(trips["reduced_cost"])]
        _, firsts = np.unique(trips["stage"] * len(duals.worth) + trips["cars"][:, 0], return_index=True)
        return trips[firsts]


def pool_under(day: Instance, duals: Duals, budget: float, most: int, halt: Flags) -> tuple[Pool, float]:
    """At most `most` trips, and the reduced cost, up to `budget`, under which no trip or departure is missing."""
    trips, budget = cheapest_trips(day, duals, budget, most, halt)
    return pool_of(day, duals, trips, budget), budget


def pool_of(day: Instance, duals: Duals, trips: Records, budget: float) -> Pool:
    """These timed trips, each with the departures at which its reduced cost is under `budget`."""
    trips = trips[np.argsort(trips["stage"], kind="stable")]
    stages = day.stages[trips["stage"]]
    room = stages["end"] - stages["start"] + 1
    dones = np.empty(room.sum(), np.int16)  # only what is filled takes memory
    _tabulate(day, trips, dones, duals.before_rent(trips) - budget, duals.rent)
    return Pool(trips, dones)


@kernel
def _tabulate(day: Instance, trips: Records, dones: NDArray[np.int16], excess: Floats, rents: Floats) -> None:
    """Narrow each trip's departures to those at which its `excess` over the budget and its rent come under zero."""
    filled = 0
    for index in range(len(trips)):
        trip = trips[index]
        make_trip(day, widened(trip.kind), trip)  # it may come from another pool, narrowed
        stage, rent = day.stages[trip.stage], rents[trip.stage]
        first, last = widened(trip.depart), widened(trip.depart)
        soonest = last_departure(day, trip, done_at(day, trip, stage.start))
        for depart in range(soonest, last_departure(day, trip, stage.end) + 1):
            dones[filled + depart - soonest] = done = done_at(day, trip, depart)
            if excess[index] + rent[done] - rent[depart] < TIE:
                first, last = min(first, depart), max(last, depart)
        trip.earliest, trip.latest, trip.offset = first, last, filled - soonest
        filled += last - soonest + 1


@kernel
def _price(trips: Records, dones: NDArray[np.int16], before_rent: Floats, rents: Floats) -> None:
    for index in range(len(trips)):
        trip, least, best = trips[index], NEVER, 0
        rent, own = rents[trip.stage], dones[trip.offset + trip.earliest : trip.offset + trip.latest + 1]
        leaving = rent[trip.earliest :]
        for wait in range(len(own)):
            cost = rent[np.uint16(own[wait])] - leaving[wait]
            if cost < least:
                least, best = cost, wait
                if cost <= 0:
                    break
        trip.reduced_cost, trip.depart, trip.done = before_rent[index] + least, trip.earliest + best, own[best]
