"""A trip that no longer goes as planned: the stops made so far, and the rest as now expected."""

import math
from collections.abc import Iterable
from dataclasses import replace

from elv_core.model.driving import arrival
from elv_core.model.loading import loading_faults
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timing import windows
from elv_core.model.trips import Stop, Trip


class Journey:
    """Builds a trip as driven, a stop at a time."""

    def __init__(self, problem: Problem, truck: Truck, depart: int) -> None:
        self._problem, self._truck, self._depart = problem, truck, depart
        self.stops: list[Stop] = []
        self._wasted: list[Stop] = []
        self._here, self.time = problem.yard_node(truck), depart

    def expected_at(self, car: int, not_before: int = 0) -> Stop:
        """The stop, if the truck goes there next."""
        return self.reached_at(car, max(self._arrival(car), not_before))

    def reached_at(self, car: int, arrive: int) -> Stop:
        """On the road, a margin is there to be used."""
        start = next(
            (max(arrive, opens) for opens, closes in windows(self._problem.cars[car]) if arrive <= closes), arrive
        )
        return Stop(car, arrive, start, start + self._problem.loading_minutes(car))

    def add(self, stop: Stop, *, collected: bool = True) -> None:
        (self.stops if collected else self._wasted).append(stop)
        self._here, self.time = stop.car, stop.leave

    def go_on_to(self, cars: Iterable[int]) -> None:
        """Collect those that can still be reached in their windows and loaded. The others are left for a re-plan."""
        problem = self._problem
        for car in cars:
            stop, load = self.expected_at(car), [problem.cars[other.car] for other in self.stops]
            roads = problem.table.km[self._here, car] + problem.table.km[car, problem.yard_node(self._truck)]
            fits = not loading_faults([*load, problem.cars[car]], self._truck.capacity)
            if fits and math.isfinite(roads) and stop.arrive <= problem.cars[car].closes:
                self.add(stop)

    def home(self, back: int | None = None, not_before: int = 0) -> Trip:
        problem, truck = self._problem, self._truck
        back = max(self._arrival(problem.yard_node(truck)), not_before) if back is None else max(back, self.time)
        done = back + problem.unloading_minutes(tuple(stop.car for stop in self.stops))
        trip = Trip(
            truck.name, self._depart, tuple(self.stops), back, done, 0, 0, 0, tuple(self._wasted), as_driven=True
        )
        legs = [leg for leg in problem.legs(truck, trip.path) if math.isfinite(problem.table.km[leg])]
        km = sum(float(problem.table.km[leg]) for leg in legs)
        # Delay is idle, as traffic is: else the idle penalty would make a late day look cheaper.
        work = sum(int(problem.table.minutes[leg]) for leg in legs) + sum(map(problem.loading_minutes, trip.load))
        lost = max(0, trip.busy_minutes - (done - back) - work)
        return replace(trip, km=km, cost=truck.trip_price(km), rush_minutes=lost)

    def _arrival(self, node: int) -> int:
        """Where the table knows no road and the truck went all the same, it has no figure to add."""
        leg = (self._here, node)
        return arrival(self._problem, leg, self.time) if math.isfinite(self._problem.table.km[leg]) else self.time


def retraced(problem: Problem, trip: Trip, stops: Iterable[Stop]) -> Journey:
    """A journey that has made these of the trip's stops."""
    journey = Journey(problem, problem.trucks[trip.truck], trip.depart)
    for stop in stops:
        journey.add(stop, collected=stop not in trip.wasted)
    return journey
