"""A list whose cars may wait. Each day begins with the cars that the day before left, so each scenario has its own."""

import bisect
import datetime
import hashlib
from collections.abc import Sequence
from dataclasses import replace

from elv_core.model.cars import Car
from elv_core.model.problem import Problem
from elv_core.solvers.contract import Options
from elv_core.studies.running.workers import Channel
from elv_core.studies.scenarios.scenario import Scenario
from elv_core.studies.study import Brief, Result, Study, split_days
from elv_core.waiting.choosing import plan_with_waiting
from elv_core.waiting.forecast import TYPICAL_DAYS, Ahead, typical_days
from elv_core.waiting.leeway import period, with_leeway


def lets_cars_wait(brief: Brief, cars: Sequence[Car]) -> bool:
    """Fleets and methods are compared on fixed days, which their bounds need. So is a what-if of a single day."""
    if brief.kind in ("fleet", "methods") or not all(car.date for car in cars):
        return False
    if brief.kind != "replay" and len(split_days(cars)) == 1:
        return False
    return any(car.last_date for car in cars) or any(scenario.leeway_days for scenario in brief.scenarios)


class DayByDay:
    """Cars are given by their place in the study's list, and days by their place in `dates`."""

    def __init__(self, brief: Brief, cars: Sequence[Car]) -> None:
        own_dates = {car.date for car in cars if car.date}
        self.dates = period(cars, brief.settings) if any(car.last_date for car in cars) else sorted(own_dates)
        first, last = self.dates[0], self.dates[-1]
        between = {first + datetime.timedelta(step) for step in range((last - first).days)}
        self._days_off = [*brief.settings.days_off, *between.difference(self.dates)]
        self._working = list(filter(brief.settings.is_working_day, self.dates))
        self._cars = [replace(car, last_date=car.last_date and min(car.last_date, last)) for car in cars]
        self._arrivals: list[list[int]] = [[] for _date in self.dates]
        for number, car in enumerate(cars):
            self._arrivals[bisect.bisect_left(self.dates, car.date or first)].append(number)
        # In an order that is the same on every run, so that a larger share of the sellers holds a smaller one.
        self._sellers = sorted({car.dealer for car in cars}, key=lambda name: hashlib.sha256(name.encode()).digest())

    def on_hand(self, study: Study, day: int, scenario: int) -> list[int]:
        """The day's new cars and those that still wait, in the list's order."""
        if not day:
            return self._arrivals[0]
        listed, result = study.days[day - 1].cars, study.days[day - 1].results[scenario]
        return sorted([*self._arrivals[day], *(listed[(result.cars or ())[car]] for car in result.waiting)])

    def listed(self, study: Study, day: int) -> tuple[int, ...]:
        """The cars that any scenario has on hand."""
        scenarios = range(len(study.brief.scenarios))
        return tuple(sorted({car for scenario in scenarios for car in self.on_hand(study, day, scenario)}))

    def to_plan(self, study: Study, day: int, number: int, base: Problem) -> tuple[Problem, tuple[int, ...], Ahead]:
        """The scenario's day, the places of its cars in `base`, and all that is known by then of the days to come."""
        scenario, on_hand = study.brief.scenarios[number], self.on_hand(study, day, number)
        place_of = {car: place for place, car in enumerate(study.days[day].cars)}
        places = tuple(place_of[car] for car in on_hand)
        problem = scenario.apply(base).only(places)
        problem = replace(
            problem,
            cars=self._under(scenario, on_hand),
            settings=problem.settings.changed(days_off=self._days_off),
        )
        worked = [self._arrivals[past] for past in range(day + 1) if base.settings.is_working_day(self.dates[past])]
        recent = [self._under(scenario, cars) for cars in worked[-TYPICAL_DAYS - 1 :]]
        return problem, places, Ahead(typical=typical_days(recent))

    def _under(self, scenario: Scenario, cars: Sequence[int]) -> tuple[Car, ...]:
        willing = set(self._sellers[: round(len(self._sellers) * scenario.leeway_percent / 100)])
        priced = (scenario.car(self._cars[car]) for car in cars)
        return tuple(
            with_leeway(car, scenario.leeway_days, self._working) if car.dealer in willing else car for car in priced
        )


def choose_and_solve(
    channel: Channel | None, problem: Problem, places: tuple[int, ...], ahead: Ahead, time_limit: float
) -> Result:
    assert problem.date
    options = Options(time_limit=time_limit, threads=1)
    stop_requested = channel.stop_requested if channel else lambda: False
    plan = plan_with_waiting(problem, problem.date, ahead, options, stop_requested=stop_requested)
    return replace(Result.of(plan), cars=places)
