"""What both peers share: the day as whole-number arc costs and times, and a prize for each car that is collected.

Total = a constant + the arcs driven - the prizes won, exactly. One thing is tightened: neither peer can make a stop
at the yard last longer with each car, so every trip is given the unloading time of a full truck.
"""

import itertools
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from elv_core.errors import InputError
from elv_core.model.loading import fit_on_one_deck
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.travel import NO_ROAD_MINUTES
from elv_core.model.trips import Load

Matrix = NDArray[np.int64]

CENTS = 100
NEVER = 3_000  # minutes: an arc this long fits in no shift


class Encoding:
    def __init__(self, problem: Problem) -> None:
        settings = problem.settings
        has_breaks = any(settings.breaks_of(truck) for truck in problem.trucks.values())
        closes_for_lunch = any(car.closed for car in problem.cars)
        keeps_time_in_hand = settings.rules.margin_minutes or settings.rules.holds
        if has_breaks or closes_for_lunch or settings.travel.rush_hours or keeps_time_in_hand:
            raise InputError("The peers are not given breaks, rush hours, a margin, closed hours or the rule holds.")
        self.problem, self.cars = problem, len(problem.cars)
        self.trucks = [truck for truck in problem.trucks.values() if truck.max_trips != 0]
        kinds = [truck.changed(name="any") for truck in self.trucks]
        self.kinds = list(dict.fromkeys(kinds))
        self.kind_of = [self.kinds.index(kind) for kind in kinds]
        self.loading = [problem.loading_minutes(car) for car in range(self.cars)]
        self._no_road = problem.table.minutes >= NO_ROAD_MINUTES
        # A high idle penalty makes arcs negative. Lifting each arc at a car, and its prize to match, changes nothing.
        self._lift = -min([0.0, *(self._dollars(kind).min() for kind in self.kinds)])

    def costs(self, truck: Truck) -> Matrix:
        is_car = np.arange(len(self._no_road)) < self.cars
        dollars = self._dollars(truck) + self._lift * np.add.outer(is_car * 1, is_car * 1)
        dollars[self.cars :, self.cars :] = 0
        np.fill_diagonal(dollars, 0)
        return np.array(np.rint(CENTS * dollars), dtype=np.int64)

    def minutes(self, truck: Truck) -> Matrix:
        """Driving, and unloading on the way into the yard. Other trucks' yards are out of reach."""
        yard, minutes = self.problem.yard_node(truck), self.problem.table.minutes.astype(np.int64)
        minutes[: self.cars, yard] += truck.capacity * self.problem.settings.rules.unloading_minutes_per_car
        minutes[:, [node for node in range(self.cars, len(minutes)) if node != yard]] = NEVER
        np.fill_diagonal(minutes, 0)
        return np.minimum(minutes, NEVER)

    def prizes(self) -> list[int]:
        """The broker's price and the idle time that handling saves. A car with no price outweighs any trip."""
        rules = self.problem.settings.rules
        dearest = max([0.0, *(offer.price for offer in self.problem.offers if offer)])
        rescue = 10 * (dearest + max(float(self.costs(kind).max()) / CENTS for kind in self.kinds))
        return [
            round(CENTS * ((offer.price if offer else rescue) + 2 * self._lift + rules.idle_penalty * handling))
            for offer, handling in zip(
                self.problem.offers, np.add(self.loading, rules.unloading_minutes_per_car).tolist(), strict=True
            )
        ]

    def deck_clashes(self) -> NDArray[np.bool_]:
        sizes = [car.size for car in self.problem.cars]
        return np.array([[not fit_on_one_deck(first, second) for second in sizes] for first in sizes])

    def loads(self, nodes: Iterable[int]) -> list[Load]:
        """A truck's path, cut at each visit to a yard."""
        return [tuple(load) for is_car, load in itertools.groupby(nodes, lambda node: node < self.cars) if is_car]

    def _dollars(self, truck: Truck) -> NDArray[np.float64]:
        table, penalty = self.problem.table, self.problem.settings.rules.idle_penalty
        dollars = np.where(
            self._no_road, 0, truck.km_cost * np.nan_to_num(table.km, posinf=0) - penalty * table.minutes
        )
        dollars[self.cars :, : self.cars] += truck.trip_cost
        return dollars
