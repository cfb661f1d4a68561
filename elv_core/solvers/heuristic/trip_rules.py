"""What the first two phases share: which trips one truck can make, and how long they are."""

from dataclasses import dataclass

import numpy as np

from elv_core.model.driving import profile
from elv_core.model.loading import loading_faults, place_fault
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timing import NEVER
from elv_core.model.trips import Load


@dataclass(frozen=True)
class Departures:
    """Leaving from `earliest` to `latest`, a trip takes `minutes`. Rush hours and closed hours would undo that."""

    earliest: int
    latest: int
    minutes: int


def departures(problem: Problem, truck: Truck, load: Load) -> Departures | None:
    """When the trip may leave so as to meet its windows inside the shift, or None if it cannot."""
    trip = profile(problem, truck, load)
    latest = int(trip.done.searchsorted(np.int16(NEVER))) - 1
    if latest < truck.shift_start:
        return None
    earliest = truck.shift_start + int(trip.drawback[truck.shift_start : latest + 1].argmin())
    return Departures(earliest, latest, int(trip.done[earliest]) - earliest)


class TripRules:
    def __init__(self, problem: Problem, truck: Truck) -> None:
        self.problem, self.truck, cars = problem, truck, problem.cars
        self.yard = problem.yard_node(self.truck)
        self._known: dict[Load, Departures | None] = {}
        self.opens = np.array([max(car.opens, self.truck.shift_start) for car in cars])
        closes = np.array([-1 if place_fault(car, self.truck.capacity, 1) else car.closes for car in cars])
        leave = self.opens + [problem.loading_minutes(car) for car in range(len(cars))]
        between_cars = np.s_[: len(cars), : len(cars)]
        # Infinite where one car can never follow another, so that most hopeless trips are never tried.
        self.km = problem.table.km.copy()
        self.km[between_cars][leave[:, None] + problem.table.minutes[between_cars] > closes] = np.inf
        np.fill_diagonal(self.km, np.inf)

    def departures(self, load: Load) -> Departures | None:
        """When the trip may leave, or None if it breaks a rule."""
        if load not in self._known:
            cars = [self.problem.cars[car] for car in load]
            loadable = len(set(load)) == len(load) and not loading_faults(cars, self.truck.capacity)
            self._known[load] = departures(self.problem, self.truck, load) if loadable else None
        return self._known[load]

    def trip_km(self, load: Load) -> float:
        return sum(float(self.km[leg]) for leg in zip((self.yard, *load), (*load, self.yard), strict=True))
