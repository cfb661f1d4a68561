"""The room that a plan has left: where one more car would fit, with every other car staying on its trip."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from elv_core.dispatch.schedule import latest_departures, leeway
from elv_core.model.loading import loading_faults
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timetable import departures, drive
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
        self._problem, self._truck, self._trips = plan.problem, truck, plan.trips_of(truck.name)
        windows = [leeway(plan.problem, trip) for trip in self._trips]
        self._free_from = [truck.shift_start]  # by the number of trips made before
        for window in windows:
            self._free_from.append(max(self._free_from[-1], window.earliest) + window.minutes)
        self._needed_at = latest_departures(truck, windows)

    @property
    def has_most_trips(self) -> bool:
        return len(self._trips) == self._truck.max_trips

    def openings(self, car: int) -> Iterator[Opening]:
        if not self.has_most_trips and (alone := self._fit((car,), self._free_from, self._needed_at)):
            yield Opening(self._truck.name, None, net_cost(self._problem, alone))
        for number, trip in enumerate(self._trips):
            if len(trip.stops) == self._truck.capacity or trip in self._problem.choices.locked:
                continue
            for load in itertools.permutations((*trip.load, car)):
                if longer := self._fit(load, [self._free_from[number]], [self._needed_at[number + 1]]):
                    yield Opening(trip.truck, trip, net_cost(self._problem, longer) - net_cost(self._problem, trip))

    def _fit(self, load: Load, free_from: list[int], needed_at: list[int]) -> Trip | None:
        """The trip in the first of these gaps that holds it."""
        problem, truck = self._problem, self._truck
        if loading_faults([problem.cars[car] for car in load], truck.capacity):
            return None
        if window := departures(problem, truck, load):
            for free, needed in zip(free_from, needed_at, strict=True):
                depart = max(free, window.earliest, problem.choices.now)
                if depart <= min(window.latest, needed - window.minutes):
                    return drive(problem, truck, load, depart)
        return None
