"""Whether a plan holds: it is driven on many simulated days, with each time a little longer or shorter than planned."""

from collections.abc import Mapping
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from elv_core.language import Text, _, joined, ngettext
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings, Truck
from elv_core.model.shifts import Rest
from elv_core.model.timing import windows
from elv_core.model.trips import Trip
from elv_core.model.units import MINUTES_A_DAY, percent

DAYS = 10_000  # a share is then within a point of the truth, 19 times in 20
_HAIR = 1e-6  # minutes, so that rounding never makes a punctual truck late

Moments = NDArray[np.float64]  # one for each simulated day
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Risk:
    """Shares of days. In a day under way, only what is still ahead counts."""

    any_late: float
    any_overtime: float
    any_trouble: float  # either
    late: Mapping[int, float]  # by car, for each on our trucks
    overtime: Mapping[str, float]  # by truck


_known: WeakKeyDictionary[Plan, Risk] = WeakKeyDictionary()


def risk_of(plan: Plan) -> Risk:
    """The draws are seeded, so a plan always states the same risk."""
    if plan not in _known:
        days = _Days(plan.problem)
        overtime = {name: days.drive(plan, truck) for name, truck in plan.problem.trucks.items()}
        any_overtime = np.any([np.zeros(DAYS, bool), *overtime.values()], axis=0)
        _known[plan] = Risk(
            any_late=float(days.any_late.mean()),
            any_overtime=float(any_overtime.mean()),
            any_trouble=float((days.any_late | any_overtime).mean()),
            late={car: days.late.get(car, 0.0) for car in plan.carried},
            overtime={name: float(flags.mean()) for name, flags in overtime.items()},
        )
    return _known[plan]


def risk_sentence(risk: Risk) -> Text:
    loaded = ngettext(
        "On {count} day in 100, every car is loaded in its window.",
        "On {count} days in 100, every car is loaded in its window.",
        _days_without(risk.any_late),
    )
    home = ngettext(
        "On {count} day in 100, no driver works overtime.",
        "On {count} days in 100, no driver works overtime.",
        _days_without(risk.any_overtime),
    )
    return joined((loaded, home), by="spaces")


def risk_basis(settings: Settings) -> Text:
    return _(
        "Simulated on {days:,} days, with each drive, loading and unloading off by {error} on average, each on its "
        "own. That is an ordinary day, not a snowstorm.",
        days=DAYS,
        error=percent(settings.travel.spread * np.sqrt(2 / np.pi)),
    )


def _days_without(share: float) -> int:
    """Never all of 100, if the trouble was seen at all."""
    return min(round(100 * (1 - share)), 99 if share else 100)


class _Days:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._random = problem, np.random.default_rng(0)
        self.any_late: Flags = np.zeros(DAYS, bool)
        self.late: dict[int, float] = {}
        # Minutes of driving covered since midnight: a broken line, with a corner at each end of a rush hour.
        self._clock, self._covered = [0.0], [0.0]
        for rush in problem.settings.travel.rush_hours:
            self._add_corner(rush.start, 1)
            self._add_corner(rush.end, rush.factor)
        self._add_corner(1000 * MINUTES_A_DAY, 1)

    def _add_corner(self, minute: int, factor: float) -> None:
        if minute > self._clock[-1]:
            self._covered.append(self._covered[-1] + (minute - self._clock[-1]) / factor)
            self._clock.append(minute)

    def drive(self, plan: Plan, truck: Truck) -> Flags:
        """Note the truck's late stops, and return the days on which it has overtime."""
        work: list[Trip | Rest] = [*plan.trips_of(truck.name), *plan.breaks_of(truck.name)]
        free = done = np.zeros(DAYS)
        for item in sorted(work, key=lambda item: item.depart if isinstance(item, Trip) else item.start):
            if isinstance(item, Rest):
                free = np.maximum(free, item.start) + item.minutes
            elif item.done > self._problem.choices.now:
                free = done = self._trip(truck, item, np.maximum(free, item.depart))
        return done > truck.shift_end + _HAIR

    def _trip(self, truck: Truck, trip: Trip, time: Moments) -> Moments:
        problem, now = self._problem, self._problem.choices.now
        legs = problem.legs(truck, trip.path)
        for leg, stop in zip(legs, trip.visits, strict=False):
            if stop.arrive < now or stop in trip.wasted:
                time = np.full(DAYS, float(stop.leave))
            else:
                start = self._loading_start(stop.car, self._arrival(leg, time))
                time = start + self._drawn(problem.loading_minutes(stop.car))
        back = np.full(DAYS, float(trip.back)) if trip.back < now else self._arrival(legs[-1], time)
        return back + self._drawn(problem.unloading_minutes(trip.load))

    def _arrival(self, leg: tuple[int, int], leave: Moments) -> Moments:
        covered = np.interp(leave, self._clock, self._covered) + self._drawn(int(self._problem.table.minutes[leg]))
        arrive = np.interp(covered, self._covered, self._clock)
        return np.maximum(arrive, self._problem.choices.now)

    def _loading_start(self, car: int, arrive: Moments) -> Moments:
        start, late = arrive, np.ones(DAYS, bool)
        for opens, closes in reversed(windows(self._problem.cars[car])):
            in_time = arrive <= closes + _HAIR
            start, late = np.where(in_time, np.maximum(arrive, opens), start), late & ~in_time
        self.late[car] = float(late.mean())
        self.any_late |= late
        return start

    def _drawn(self, minutes: int) -> Moments:
        spread = self._problem.settings.travel.spread
        return minutes * np.exp(spread * self._random.standard_normal(DAYS) - spread**2 / 2)
