"""The price of waiting: what a car will probably cost on a later day.

Today and the coming days are solved together as one linear programme, by the default solver's column generation. A
car's dual is what it costs there. Nothing here is a bound, so the programme may stop early.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import highspy
import numpy as np

from elv_core.model.problem import Problem
from elv_core.solvers.best.bound.column_generation import generate_columns
from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.grid import Grid
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.bound.pricing import improving_trips
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.kernels import Floats, Ints, Records
from elv_core.solvers.best.trips.encoding import encode
from elv_core.solvers.best.trips.instance import CAR, Instance
from elv_core.solvers.best.trips.trip import NO_CAR, no_trips
from elv_core.waiting.forecast import Forecast

UNCOLLECTED = 1000.0  # dollars: what the programme pays to leave a car that no broker takes
# Dollars a car and day. Of two days that look alike the sooner is surer, above all with no broker to fall back on.
IMPATIENCE, IMPATIENCE_UNPRICED = 1.0, 5.0
KNOT_MINUTES = 30
NEAR_ENOUGH = 0.001  # of the programme's value
REACH = 25.0  # dollars: the largest reduced cost that is told from any other
FEW_CARS, WHOLE_TRIPS_A_CAR, WHOLE_SECONDS = 30, 8, 0.25


class _Day(NamedTuple):
    """One day's own cars and trucks, and where they lie in the whole programme."""

    instance: Instance
    cars: Ints
    kinds: slice
    stages: slice


@dataclass(frozen=True, eq=False)
class Outlook:
    """A solution of the programme."""

    cost: float  # but for a constant
    later: Floats  # by car of today's list: what it is expected to add to a later day
    dearer_today: Floats  # by the same car: how much more its best trip of today would cost
    shares: Floats  # by day, today first, and car of the forecast: how much of it our trucks take then
    busy_minutes: Floats  # by day


class Programme:
    def __init__(self, today: Problem, coming: Forecast, waiting: Collection[int]) -> None:
        """`waiting` has those of today's cars that a later day may take."""
        self.coming, self._listed = coming, len(today.cars)
        prices = np.array([offer.price if offer else UNCOLLECTED for offer in coming.later.offers])
        impatience = np.where(prices < UNCOLLECTED, IMPATIENCE, IMPATIENCE_UNPRICED)
        impatience[self._listed :] = 0
        self._days = list(_days(today, coming, impatience))
        due = [car for car in range(self._listed) if car not in waiting]
        prices[due] = self._days[0].instance.prices[due].clip(max=UNCOLLECTED)
        self._whole = whole = _side_by_side(self._days, prices)
        grid, halt = Grid.even(whole, KNOT_MINUTES), np.zeros(1, bool)
        self._master = Master(whole, grid, no_trips(), Rows.none(len(prices)), UNCOLLECTED, halt)

    @property
    def is_small(self) -> bool:
        """With few cars, half a trip is a poor guess at what one costs, and whole trips are quick to find."""
        return len(self._whole.cars) <= FEW_CARS

    def with_today(self, in_time: Callable[[], bool]) -> Outlook:
        """Today and the coming days together."""
        return self._solved(self._whole, self._days, in_time)

    def after_today(self, waiting: Collection[int], in_time: Callable[[], bool]) -> Outlook:
        """The coming days, if today leaves them just these cars."""
        is_open = np.arange(len(self._whole.cars)) >= self._listed
        is_open[list(waiting)] = True
        later_trucks = range(len(self._days[0].instance.trucks), len(self._whole.trucks))
        days = [
            day._replace(instance=day.instance._replace(fits=day.instance.fits & is_open[day.cars]))
            for day in self._days[1:]
        ]
        return self._solved(self._whole.restricted(list(later_trucks), is_open), days, in_time)

    def cost_of(self, car: int, waiting: Collection[int], outlook: Outlook, in_time: Callable[[], bool]) -> float:
        """What one of the waiting cars adds to their outlook. Among few cars, a dual splits a trip's cost anyhow."""
        if self.is_small and in_time():
            without = self.after_today({*waiting} - {car}, lambda: True)
            return min(outlook.cost - without.cost, float(self._whole.prices[car]))
        return float(outlook.later[car])

    def _solved(self, whole: Instance, days: Sequence[_Day], in_time: Callable[[], bool]) -> Outlook:
        def price(duals: Duals) -> Records:
            return np.concatenate([_improving(day, duals) for day in days])

        def near_enough(bound: float, value: float) -> bool:
            return value - bound < NEAR_ENOUGH * abs(value) or not in_time()

        if not len(whole.trucks):
            nothing = np.zeros((len(self._days), len(whole.cars)))
            listed = whole.prices[: self._listed]
            return Outlook(float(whole.prices.sum()), listed, np.full_like(listed, REACH), nothing, nothing.sum(axis=1))
        master = self._master
        master.restrict(whole)
        deque(generate_columns(master, price, near_enough), maxlen=0)
        cost, duals, (trips, amounts, _left) = master.solve(), master.duals(), master.solution()
        later_days = days[1:] if days[0] is self._days[0] else days
        later = np.minimum(duals.worth + _reduced_costs(later_days, duals), whole.prices)
        dearer = _reduced_costs(days[: len(days) - len(later_days)], duals)
        if self.is_small and in_time():
            master.add_trips(np.concatenate([_improving(day, duals, WHOLE_TRIPS_A_CAR, 2 * REACH) for day in days]))
            cost, trips, amounts = _in_whole_trips(master) or (cost, trips, amounts)
            master.solve()
            master.drop_trips(6 * len(whole.cars))
        day_of = np.searchsorted([day.stages.stop for day in self._days], trips["stage"], side="right")
        shares = np.zeros((len(self._days), len(whole.cars) + 1))  # NO_CAR picks the last column
        np.add.at(shares, (day_of[:, None], trips["cars"]), amounts[:, None])
        busy = np.bincount(day_of, amounts * trips["minutes"], len(self._days)).astype(float)
        return Outlook(cost, later[: self._listed], dearer[: self._listed], shares[:, :-1], busy)


def _in_whole_trips(master: Master) -> tuple[float, Records, Floats] | None:
    """The programme's cost, trips and their amounts, where no trip is made in part. None if time runs out first."""
    model, trips = master.snapshot().model, master.trips
    whole: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "time_limit": WHOLE_SECONDS}.items():
        whole.setOptionValue(name, value)
    whole.passModel(model)
    columns = np.arange(model.num_col_ - len(trips), model.num_col_, dtype=np.int32)
    whole.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    whole.run()
    if not whole.getSolution().value_valid:
        return None
    made = np.array(whole.getSolution().col_value)[columns] > 0.5
    return whole.getObjectiveValue(), trips[made], np.ones(made.sum())


def _days(today: Problem, coming: Forecast, impatience: Floats) -> Iterator[_Day]:
    kinds = stages = slice(0, 0)
    for delay, cars in enumerate([range(len(today.cars)), *coming.days.values()]):
        own, numbers = encode(coming.later.only(cars) if delay else today).day, np.array(cars, np.int64)
        kinds = slice(kinds.stop, kinds.stop + len(own.kinds))
        stages = slice(stages.stop, stages.stop + len(own.stages))
        yield _Day(own._replace(stop_costs=own.stop_costs + delay * impatience[numbers]), numbers, kinds, stages)


def _side_by_side(days: Sequence[_Day], prices: Floats) -> Instance:
    """All the days' trucks as one fleet. It has what the master reads, and trips are priced on each day's own."""

    def joined(records: str, kinds: Sequence[str] = (), stages: Sequence[str] = ()) -> Records:
        parts = [getattr(day.instance, records).copy() for day in days]
        for day, part in zip(days, parts, strict=True):
            for fields, first in ((kinds, day.kinds.start), (stages, day.stages.start)):
                for field in fields:
                    part[field] += first
        return np.concatenate(parts)

    kinds = joined("kinds", stages=("first_stage", "last_stage"))
    return days[0].instance._replace(
        cars=np.zeros(len(prices), CAR),
        kinds=kinds,
        trucks=joined("trucks", kinds=("kind",)),
        stages=joined("stages", kinds=("kind",)),
        pauses=joined("pauses", stages=("before", "after")),
        fits=np.ones((len(kinds), 3, len(prices)), bool),
        prices=prices,
    )


def _improving(day: _Day, duals: Duals, most: int = 1, below: float = -1e-6) -> Records:
    own = Duals(
        duals.worth[day.cars], duals.rent[day.stages], duals.trip_fee[day.kinds], Rows.none(len(day.cars)), np.zeros(0)
    )
    trips = improving_trips(day.instance, own, np.zeros(1, bool), most, below)
    trips["cars"] = np.append(day.cars, NO_CAR)[trips["cars"]]
    trips["kind"] += day.kinds.start
    trips["stage"] += day.stages.start
    return trips


def _reduced_costs(days: Sequence[_Day], duals: Duals) -> Floats:
    """By car, that of its best trip on any of these days."""
    least = np.full(len(duals.worth) + 1, REACH)
    for day in days:
        trips = _improving(day, duals, 4, REACH)
        np.minimum.at(least, trips["cars"], trips["reduced_cost"][:, None])
    return least[:-1].clip(0)
