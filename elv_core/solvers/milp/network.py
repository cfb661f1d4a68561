"""The graph that one truck may drive on, and how many trips it could ever make."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elv_core.model.loading import place_fault
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timing import windows


@dataclass(frozen=True)
class Network:
    """Only what no valid trip can use is left out, whether or not the table obeys the triangle inequality."""

    problem: Problem
    truck: Truck

    @cached_property
    def yard(self) -> int:
        return self.problem.yard_node(self.truck)

    @cached_property
    def windows(self) -> dict[int, tuple[int, int]]:
        """When loading may start inside the shift, for each car where it can."""
        start, end = self.truck.shift_start, self.due_back
        whole = (windows(car, self.problem.settings.rules.margin_minutes)[0] for car in self.problem.cars)
        inside = ((max(opens, start), min(closes, end)) for opens, closes in whole)
        return {car: (opens, closes) for car, (opens, closes) in enumerate(inside) if opens <= closes}

    @cached_property
    def due_back(self) -> int:
        """When the last unloading must end."""
        return max(self.truck.shift_start, self.truck.shift_end - self.problem.settings.rules.margin_minutes)

    def last_place(self, car: int) -> int:
        """How late in a trip, from 1, the car may be loaded."""
        own, capacity = self.problem.cars[car], self.truck.capacity
        return sum(not place_fault(own, capacity, position) for position in range(capacity))

    def minutes(self, start: int, end: int) -> int:
        """From the start of loading at one node, or from leaving the yard, to arriving at the next."""
        loading = 0 if start == self.yard else self.problem.loading_minutes(start)
        return loading + int(self.problem.table.minutes[start, end])

    @cached_property
    def arcs(self) -> list[tuple[int, int]]:
        windows = {**self.windows, self.yard: (self.truck.shift_start, self.truck.shift_end)}
        return [
            (start, end)
            for start, end in itertools.permutations(windows, 2)
            if (self.yard in (start, end) or self.last_place(end) > 1)
            and windows[start][0] + self.minutes(start, end) <= windows[end][1]
        ]

    @cached_property
    def most_trips(self) -> int:
        """No valid day has more trips: each has its own first car, and comes home from somewhere."""
        cars, minutes = list(self.windows), self.problem.table.minutes
        if not cars:
            return 0
        loading = np.array([self.problem.loading_minutes(car) for car in cars])
        unloading = self.problem.settings.rules.unloading_minutes_per_car
        home = minutes[cars, self.yard]
        for _ in range(self.truck.capacity - 1):
            home = np.minimum(home, (minutes[cars][:, cars] + loading + unloading + home).min(axis=1))
        shortest = np.sort(minutes[self.yard, cars] + loading + home + unloading)
        fitting = int((shortest.cumsum() <= self.truck.shift_minutes).sum())
        return fitting if self.truck.max_trips is None else min(fitting, self.truck.max_trips)
