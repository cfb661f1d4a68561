"""The room that a plan has left: where one more car would fit, with every other car staying on its trip."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from elv_core.model.driving import drive, profile
from elv_core.model.loading import loading_faults
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timetable import Gap, Timetabler
from elv_core.model.trips import Load, Trip


@dataclass(frozen=True)
class Opening:
    truck: str
    joins: Trip | None  # None for a trip of its own
    extra_cost: float  # on the total, before the broker's price is saved


def net_cost(problem: Problem, trip: Trip) -> float:
    """What a trip adds to the total: its cost, less the idle time that it saves."""
    return trip.cost - problem.settings.rules.idle_penalty * trip.busy_minutes


class Room:
    """One truck's day, with how far each trip could move earlier or later."""

    def __init__(self, plan: Plan, truck: Truck) -> None:
        self._problem, self._truck = plan.problem, truck
        trips, most = plan.trips_of(truck.name), truck.max_trips
        self.has_most_trips = most is not None and len(trips) >= most
        self._trips = [trip for trip in trips if not plan.problem.choices.has_left(trip)]

        self._gaps = Timetabler(plan.problem, truck).gaps([trip.load for trip in self._trips])

    def openings(self, car: int) -> Iterator[Opening]:
        between = [gap for number in range(len(self._trips) + 1) for gap in self._gaps(number, number)]
        if not self.has_most_trips and (alone := self._fit((car,), self._around(car, between))):
            yield Opening(self._truck.name, None, net_cost(self._problem, alone))
        for number, trip in enumerate(self._trips):
            if len(trip.stops) == self._truck.capacity or trip in self._problem.choices.locked:
                continue
            gaps = self._around(car, self._gaps(number, number + 1))
            for load in itertools.permutations((*trip.load, car)):
                if longer := self._fit(load, gaps):
                    yield Opening(trip.truck, trip, net_cost(self._problem, longer) - net_cost(self._problem, trip))

    def _around(self, car: int, gaps: list[Gap]) -> list[Gap]:
        own = self._problem.cars[car]
        return [(free, due) for free, due in gaps if free <= own.closes and own.opens <= due]

    def _fit(self, load: Load, gaps: list[Gap]) -> Trip | None:
        problem, truck = self._problem, self._truck
        if not gaps or loading_faults([problem.cars[car] for car in load], truck.capacity):
            return None
        done = profile(problem, truck, load).done
        return next((drive(problem, truck, load, free) for free, due in gaps if done[free] <= due), None)
