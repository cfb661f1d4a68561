"""Whether a plan holds: it is driven on many simulated days, with each time a little longer or shorter than planned."""

import itertools
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from elv_core.language import Text, _, joined, ngettext
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck
from elv_core.model.shifts import Rest
from elv_core.model.timing import closing, windows
from elv_core.model.trips import Stop, Trip
from elv_core.model.units import HALF_CENT, MINUTES_A_DAY, dollars, percent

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
        random, spread = np.random.default_rng(0), plan.problem.settings.travel.spread
        days = {
            name: _Days(plan, truck, lambda: _errors(random, spread)) for name, truck in plan.problem.trucks.items()
        }
        late = {car: flags for driven in days.values() for car, flags in driven.late.items()}
        any_late, any_overtime = _any(late.values()), _any([driven.overtime for driven in days.values()])
        _known[plan] = Risk(
            any_late=float(any_late.mean()),
            any_overtime=float(any_overtime.mean()),
            any_trouble=float((any_late | any_overtime).mean()),
            late={car: float(late[car].mean()) if car in late else 0.0 for car in plan.carried},
            overtime={name: float(driven.overtime.mean()) for name, driven in days.items()},
        )
    return _known[plan]


def holds(plan: Plan) -> bool:
    """Whether the plan keeps the rule `holds`. Any plan does while the rule is off."""
    asked = plan.problem.settings.rules.holds
    return not asked or 1 - risk_of(plan).any_trouble >= asked


@dataclass(frozen=True)
class Rehearsal:
    """One truck's shares of days, on draws that are kept for choosing plans. `risk_of` never uses them."""

    trouble: float = 0.0  # that a planner could avoid
    settled_trouble: float = 0.0  # on the other days
    overtime: float = 0.0
    blame: Mapping[int, float] = field(default_factory=dict)  # by car: trouble, with the truck behind at this stop


def rehearse(plan: Plan, truck: Truck, settled: Collection[int]) -> Rehearsal:
    """The `settled` cars are those whose risk the planner has to accept, and with it the overtime of their trip."""
    if not (trips := plan.trips_of(truck.name)):
        return Rehearsal()
    numbers, spread = itertools.count(), plan.problem.settings.travel.spread
    days = _Days(plan, truck, lambda: _rehearsal_errors(next(numbers), spread))
    overtime = days.overtime & all(car not in settled for car in trips[-1].path)
    trouble = _any([overtime, *(flags for car, flags in days.late.items() if car not in settled)])
    return Rehearsal(
        trouble=float(trouble.mean()),
        settled_trouble=float((_any([days.overtime, *days.late.values()]) & ~trouble).mean()),
        overtime=float(overtime.mean()),
        blame={car: float((flags & trouble).mean()) for car, flags in days.behind.items() if car not in settled},
    )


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


def holding_cost(plan: Plan) -> tuple[float, float] | None:
    """The least and the most by which the plan is dearer than the cheapest possible one, which need not hold.

    None where the plan was not chosen to hold, or its total has no bound.
    """
    if plan.cheapest_total is None or plan.gap is None:
        return None
    return min(plan.gap, max(0.0, plan.cost.total - plan.cheapest_total)), plan.gap


def holding_sentence(plan: Plan) -> str:
    """Whether the plan keeps the rule `holds`, and at what cost. Empty while the rule is off."""
    if not (asked := plan.problem.settings.rules.holds) or not plan.trips:
        return ""
    # Rounded down, and as finely as the rule is written, so that the figure never contradicts the words.
    steps = 100 if round(100 * asked, 6).is_integer() else 1000
    reached = math.floor(round(steps * (1 - risk_of(plan).any_trouble), 6)) * 100 / steps
    days = {"asked": round(100 * asked, 4), "days": reached}
    if not holds(plan):
        if plan.cheapest_total is None:
            return _("This plan holds on {days:g} of 100 days, short of the {asked:g} that you ask for.", **days)
        return _("No plan was found that holds on {asked:g} of 100 days. This one holds on {days:g}.", **days)
    held = _("This plan holds on {days:g} of 100 days, and you ask for {asked:g}.", **days)
    # Where moving cars has a price, most of the gap is the cost of leaving them be, and not of holding.
    if plan.steady_bound is not None or not (cost := holding_cost(plan)):
        return held
    least, most = cost
    if most < HALF_CENT:
        price = _("That costs nothing extra.")
    elif most - least < HALF_CENT:
        price = _("It costs {amount} more than the cheapest possible plan.", amount=dollars(most))
    else:
        price = _(
            "It costs at most {amount} more than the cheapest possible plan.",
            amount=dollars(math.ceil(100 * most) / 100),
        )
    return joined((held, price), by="spaces")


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


def _any(flags: Collection[Flags]) -> Flags:
    return np.asarray(np.any([np.zeros(DAYS, bool), *flags], axis=0))


def _errors(random: np.random.Generator, spread: float) -> Moments:
    return np.exp(spread * random.standard_normal(DAYS) - spread**2 / 2)


@lru_cache(maxsize=128)
def _rehearsal_errors(number: int, spread: float) -> Moments:
    return _errors(np.random.default_rng([1, number]), spread)


class _Days:
    """One truck's work, driven on every simulated day at once."""

    def __init__(self, plan: Plan, truck: Truck, errors: Callable[[], Moments]) -> None:
        self._problem, self._truck, self._errors = plan.problem, truck, errors
        self.late: dict[int, Flags] = {}
        self.behind: dict[int, Flags] = {}  # late, or kept waiting through closed hours that it was to beat
        # Minutes of driving covered since midnight: a broken line, with a corner at each end of a rush hour.
        self._clock, self._covered = [0.0], [0.0]
        for rush in plan.problem.settings.travel.rush_hours:
            self._add_corner(rush.start, 1)
            self._add_corner(rush.end, rush.factor)
        self._add_corner(1000 * MINUTES_A_DAY, 1)
        self.overtime: Flags = self._last_unloading(plan) > truck.shift_end + _HAIR

    def _add_corner(self, minute: int, factor: float) -> None:
        if minute > self._clock[-1]:
            self._covered.append(self._covered[-1] + (minute - self._clock[-1]) / factor)
            self._clock.append(minute)

    def _last_unloading(self, plan: Plan) -> Moments:
        work: list[Trip | Rest] = [*plan.trips_of(self._truck.name), *plan.breaks_of(self._truck.name)]
        free = done = np.zeros(DAYS)
        for item in sorted(work, key=lambda item: item.depart if isinstance(item, Trip) else item.start):
            if isinstance(item, Rest):
                free = np.maximum(free, item.start) + item.minutes
            elif item.done > self._problem.choices.now:
                free = done = self._trip(item, np.maximum(free, item.depart))
        return done

    def _trip(self, trip: Trip, time: Moments) -> Moments:
        problem, now = self._problem, self._problem.choices.now
        legs = problem.legs(self._truck, trip.path)
        for leg, stop in zip(legs, trip.visits, strict=False):
            if stop.arrive < now or stop in trip.wasted:
                time = np.full(DAYS, float(stop.leave))
            else:
                start = self._loading_start(stop, self._arrival(leg, time))
                time = start + problem.loading_minutes(stop.car) * self._errors()
        back = np.full(DAYS, float(trip.back)) if trip.back < now else self._arrival(legs[-1], time)
        return back + problem.unloading_minutes(trip.load) * self._errors()

    def _arrival(self, leg: tuple[int, int], leave: Moments) -> Moments:
        covered = np.interp(leave, self._clock, self._covered) + int(self._problem.table.minutes[leg]) * self._errors()
        arrive = np.interp(covered, self._covered, self._clock)
        return np.maximum(arrive, self._problem.choices.now)

    def _loading_start(self, stop: Stop, arrive: Moments) -> Moments:
        car, start, late = self._problem.cars[stop.car], arrive, np.ones(DAYS, bool)
        for opens, closes in reversed(windows(car)):
            in_time = arrive <= closes + _HAIR
            start, late = np.where(in_time, np.maximum(arrive, opens), start), late & ~in_time
        self.late[stop.car], self.behind[stop.car] = late, arrive > closing(car, stop.start) + _HAIR
        return start
