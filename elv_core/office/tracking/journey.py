"""A trip that no longer goes as planned: the stops made so far, and the rest as now expected."""

import math
from collections.abc import Iterable
from dataclasses import replace

from elv_core.model.driving import arrival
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
        self.yard = problem.yard_node(truck)
        self._here, self.time = self.yard, depart

    @property
    def is_empty(self) -> bool:
        return not (self.stops or self._wasted)

    @property
    def unloading_minutes(self) -> int:
        return self._problem.unloading_minutes(tuple(stop.car for stop in self.stops))

    def minutes_to(self, node: int) -> int:
        """Where the table knows no road and the truck went all the same, it has no figure to add."""
        leg = (self._here, node)
        return arrival(self._problem, leg, self.time) - self.time if math.isfinite(self._problem.table.km[leg]) else 0

    def expected_at(self, car: int) -> Stop:
        """The stop, if the truck goes there next."""
        return self.reached_at(car, self.time + self.minutes_to(car))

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
        for car in cars:
            self.add(self.expected_at(car))

    def home(self, back: int | None = None, done: int | None = None) -> Trip:
        problem, truck = self._problem, self._truck
        back = self.time + self.minutes_to(self.yard) if back is None else max(back, self.time)
        done = back + self.unloading_minutes if done is None else done
        trip = Trip(
            truck.name, self._depart, tuple(self.stops), back, done, 0, 0, 0, tuple(self._wasted), as_driven=True
        )
        legs = [leg for leg in problem.legs(truck, trip.path) if math.isfinite(problem.table.km[leg])]
        km = sum(float(problem.table.km[leg]) for leg in legs)
        # Delay is idle, as traffic is: else the idle penalty would make a late day look cheaper.
        work = sum(int(problem.table.minutes[leg]) for leg in legs) + sum(map(problem.loading_minutes, trip.load))
        lost = max(0, trip.busy_minutes - self.unloading_minutes - work)
        return replace(trip, km=km, cost=truck.trip_price(km), rush_minutes=lost)


def retraced(problem: Problem, trip: Trip, stops: Iterable[Stop]) -> Journey:
    """A journey that has made these of the trip's stops."""
    journey = Journey(problem, problem.trucks[trip.truck], trip.depart)
    for stop in stops:
        journey.add(stop, collected=stop not in trip.wasted)
    return journey
