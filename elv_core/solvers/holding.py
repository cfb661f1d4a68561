"""Plans that hold: the rule `holds`, met by solving again with wider margins where the risk is.

The first solve is of the problem as it stands, and only that gives a bound. While its plan fails too often, the margin
is raised at the closing times and the shifts' ends that are to blame. Once a plan holds, the margins are bisected
between the last that failed and the last that did not. Every plan is timetabled and judged on the real problem.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan, Routes
from elv_core.model.problem import Problem
from elv_core.model.risk import DAYS, Rehearsal, holds, rehearse
from elv_core.model.timing import Timing, closing, loading_starts
from elv_core.model.units import HALF_CENT, MINUTES_A_DAY
from elv_core.solvers.contract import Outcome, Progress, Run

_FIRST_SHARE_OF_TIME = 0.4
_ROUND_SHARE_OF_TIME = 0.25  # of what is left
_ROUND_GAP = 0.001  # a round has nothing to prove, so it ends this near its own bound
_STANDARD_ERRORS = 3  # kept in hand, so that another simulation agrees
_MINUTES_AN_E_FOLD = 4  # added to cut a risk to a third. Hopeful, since a new plan seldom uses all its margin
_NEAR_MINUTES = 15  # closing times this near share their margin
_GENTLE_RAISES = 3  # after these, or when time is short, each raise is bolder and wider than the last
_MOST_RAISES = 10

Margins = NDArray[np.int64]  # minutes, by car. One more, the last, is for the ends of the shifts


def solve_to_hold(
    problem: Problem, run: Run, solve_with: Callable[[Problem, Run], Outcome], timetabled: Callable[[Routes], Plan]
) -> tuple[Plan, Outcome]:
    """The best plan found that holds, or else the cheapest; and the bounds, which are those of all plans."""
    search = _Search(problem, run, solve_with, timetabled)
    search.find()
    cheapest = search.cheapest
    return replace(search.best or cheapest, cheapest_total=cheapest.cost.total), search.bounds


def holds_where_it_can(plan: Plan) -> bool:
    """Whether the plan keeps the rule, but for a risk that locked trips or waived margins have settled."""
    return not plan.problem.settings.rules.holds or _Verdict(plan).passes(standard_errors=0)


@dataclass(frozen=True, eq=False)
class _Verdict:
    plan: Plan

    @cached_property
    def rehearsals(self) -> dict[str, Rehearsal]:
        problem, settled = self.plan.problem, _settled_cars(self.plan.problem)
        return {name: rehearse(self.plan, truck, settled) for name, truck in problem.trucks.items()}

    @property
    def trouble(self) -> float:
        """The trucks' days are independent."""
        return 1 - math.prod(1 - truck.trouble for truck in self.rehearsals.values())

    @property
    def _settled_trouble(self) -> float:
        return 1 - math.prod(1 - truck.settled_trouble for truck in self.rehearsals.values())

    @property
    def _out_of_reach(self) -> bool:
        """To make up for so much settled risk would upset the whole day, so the rest is held to the rule alone."""
        return self._settled_trouble > (1 - self.plan.problem.settings.rules.holds) / 2

    def allowed(self, standard_errors: float) -> float:
        share = 1 - self.plan.problem.settings.rules.holds
        room = share if self._out_of_reach else share - self._settled_trouble
        return max(0.0, room - standard_errors * math.sqrt(share * (1 - share) / DAYS))

    def passes(self, standard_errors: float) -> bool:
        """First on the draws that choose, and then on those by which the plan states its risk."""
        return self.trouble <= self.allowed(standard_errors) and (self._out_of_reach or holds(self.plan))


class _Search:
    def __init__(
        self,
        problem: Problem,
        run: Run,
        solve_with: Callable[[Problem, Run], Outcome],
        timetabled: Callable[[Routes], Plan],
    ) -> None:
        self._problem, self._run, self._solve_with, self._timetabled = problem, run, solve_with, timetabled
        self._usual: Margins = np.array([*problem.timing.margins, problem.settings.rules.margin_minutes], np.int64)
        self._overhead = 0.0  # the seconds that a round takes beyond its solve
        self._cut_short = False  # whether the clock has ended a round, which more time might then better
        self.best: Plan | None = None  # that holds
        self.bounds = solve_with(problem, self._part(_FIRST_SHARE_OF_TIME * run.seconds_left, run.start))
        self.cheapest = timetabled(self.bounds.routes)

    def find(self) -> None:
        # The plan in hand was given its slack when it was chosen. To ask for it again would change plans for nothing.
        in_hand = self._run.start and Plan.of_routes(self._problem, self._run.start)
        if in_hand and not check_plan(in_hand) and holds_where_it_can(in_hand) and self._collects_enough(in_hand):
            self.best = in_hand
        last = self._judged(self.cheapest)
        if not self._is_best(self.cheapest):
            self._seek_margins(last)
        # The time that is left goes to the bound, and to a cheaper plan, which may fail in its turn.
        while self._has_time() and not self._close_enough(self.cheapest, self._run.options.good_enough):
            before = self.cheapest.rank
            last = self._round(self._usual, 0.85 * self._run.seconds_left)
            if self.cheapest.rank < before and not self._is_best(self.cheapest):
                self._seek_margins(last)

    def _seek_margins(self, last: _Verdict) -> None:
        low = high = self._usual
        boldness = 1.0
        for raises in range(_MOST_RAISES):
            if self.best and not self._has_time():
                return
            if raises >= _GENTLE_RAISES or self._run.seconds_left < _GENTLE_RAISES * self._overhead:
                boldness *= 2
            low, high = high, _raised(high, last, boldness)
            if np.array_equal(low, high):
                return
            last = self._round(high, _ROUND_SHARE_OF_TIME * self._run.seconds_left, last.plan)
            if self._is_cautious_enough(last):
                break
        else:
            return
        while (high - low).max() > 1 and self._has_time() and not self._satisfied():
            middle = (low + high) // 2
            last = self._round(middle, _ROUND_SHARE_OF_TIME * self._run.seconds_left)
            low, high = (low, middle) if self._is_cautious_enough(last) else (middle, high)
        if self.best and self._cut_short and self._has_time() and not self._satisfied():
            self._round(high, self._run.seconds_left / 2)

    def _round(self, margins: Margins, seconds: float, start: Plan | None = None) -> _Verdict:
        began, routes = self._run.seconds, (start or self.best or self.cheapest).routes
        if margins is self._usual:
            outcome = self._solve_with(self._problem, self._part(seconds, self.cheapest.routes))
            bound = max(outcome.lower_bound or 0.0, self.bounds.lower_bound or 0.0)
            self.bounds = Outcome(outcome.routes, bound, outcome.fewest_uncollected or self.bounds.fewest_uncollected)
        else:
            part = replace(self._part(seconds, routes), report=lambda progress: None, patience=0.0)
            options = replace(part.options, good_enough=max(_ROUND_GAP, part.options.good_enough))
            outcome = self._solve_with(_cautious(self._problem, margins), replace(part, options=options))
        self._cut_short |= self._run.seconds - began >= seconds
        verdict = self._judged(self._timetabled(outcome.routes))
        self._overhead = max(self._overhead / 2, self._run.seconds - began - seconds, 0.05)
        return verdict

    def _judged(self, plan: Plan) -> _Verdict:
        verdict = _Verdict(plan)
        if _beats(plan, self.cheapest):
            self.cheapest = plan
        if self.best and not self._collects_enough(self.best):
            self.best = None
        if self._collects_enough(plan) and _beats(plan, self.best) and verdict.passes(_STANDARD_ERRORS):
            self.best = plan
        shown = self.best or self.cheapest
        self._run.report(
            Progress(self._run.seconds, shown.steady_total, self.bounds.lower_bound, len(shown.uncollected))
        )
        return verdict

    def _part(self, seconds: float, start: Routes | None) -> Run:
        run = self._run

        def report(progress: Progress) -> None:
            run.report(replace(progress, seconds=run.seconds))

        options = replace(run.options, time_limit=max(seconds, 1e-3))
        return Run(options, start, report, run.stop_requested, patience=run.patience - run.seconds)

    def _collects_enough(self, plan: Plan) -> bool:
        """No car is left behind to make a plan hold."""
        return len(plan.uncollected) <= len(self.cheapest.uncollected)

    def _is_best(self, plan: Plan) -> bool:
        return self.best is not None and not _beats(plan, self.best)

    def _is_cautious_enough(self, verdict: _Verdict) -> bool:
        """Whether wider margins would be of no use."""
        plan = verdict.plan
        return not self._collects_enough(plan) or self._is_best(plan) or verdict.passes(_STANDARD_ERRORS)

    def _has_time(self) -> bool:
        return self._run.seconds_left > 3 * self._overhead

    def _satisfied(self) -> bool:
        """Whoever takes a plan that is good enough would not wait for a finer margin."""
        good_enough = self._run.options.good_enough
        if not self.best:
            return False
        return self._close_enough(self.best, good_enough) or bool(
            good_enough and self._run.seconds > self._run.patience
        )

    def _close_enough(self, plan: Plan, share: float) -> bool:
        gap = plan.steady_total - (self.bounds.lower_bound or 0.0)
        return gap < max(HALF_CENT, share * plan.steady_total) and (
            self.bounds.fewest_uncollected or not plan.uncollected
        )


def _beats(plan: Plan, other: Plan | None) -> bool:
    return other is None or (len(plan.uncollected), plan.steady_total + 1e-6) < other.rank


def _settled_cars(problem: Problem) -> set[int]:
    return {*problem.choices.margin_waived, *(car for trip in problem.choices.locked for car in trip.path)}


def _raised(margins: Margins, verdict: _Verdict, boldness: float) -> Margins:
    """The largest risks are each cut to one level, low enough for the plan to hold if nothing else changed.

    A margin is raised for all the cars that close at about that time, or the solver would put another in the same spot.
    """
    plan, cars = verdict.plan, verdict.plan.problem.cars
    closes, widths = np.array([(car.closes, car.closes - car.opens) for car in cars]).T
    risks = list(_risks(verdict))
    raised, shares = margins.copy(), np.array([risk.share for risk in risks])
    # Chances of trouble do not add up, but their logarithms do.
    allowed, trouble = verdict.allowed(_STANDARD_ERRORS), min(max(verdict.trouble, 1 / DAYS), 1 - 1 / DAYS)
    kept, level = 0.95 * min(1, math.log1p(-allowed) / math.log1p(-trouble)), shares.max(initial=0)
    while level > 0.5 / DAYS and np.minimum(shares, level).sum() > kept * shares.sum():
        level *= 0.95
    for share, in_hand, place in (risk for risk in risks if risk.share > level):
        wanted = max(margins[place] + 1, in_hand + math.ceil(boldness * _MINUTES_AN_E_FOLD * math.log(share / level)))
        raised[place] = max(raised[place], wanted)
        if place < len(cars):
            near = np.flatnonzero(abs(closes - closes[place]) <= _NEAR_MINUTES * boldness**3)
            # Only a bold raise sends a neighbour to a broker because its window is short.
            raised[near] = np.maximum(raised[near], wanted if boldness > 2 else np.minimum(wanted, widths[near]))
    settled = list(_settled_cars(plan.problem))
    raised[settled] = margins[settled]
    return np.minimum(raised, MINUTES_A_DAY)


class _Risk(NamedTuple):
    share: float  # of days
    in_hand: int  # minutes
    place: int  # among the margins


def _risks(verdict: _Verdict) -> Iterator[_Risk]:
    problem = verdict.plan.problem
    for name, rehearsal in verdict.rehearsals.items():
        trips = verdict.plan.trips_of(name)
        for stop in (stop for trip in trips for stop in trip.stops):
            if share := rehearsal.blame.get(stop.car):
                yield _Risk(share, closing(problem.cars[stop.car], stop.start) - stop.arrive, stop.car)
        if rehearsal.overtime:
            yield _Risk(rehearsal.overtime, problem.trucks[name].shift_end - trips[-1].done, len(problem.cars))


@dataclass(frozen=True, eq=False)
class _Cautious(Problem):
    """A problem with margins of its own. Its plans are valid for the real one, at the same cost."""

    margins: tuple[int, ...] = ()

    @cached_property
    def timing(self) -> Timing:
        *at_windows, at_the_end = self.margins
        waived = np.isin(np.arange(len(self.cars)), list(self.choices.margin_waived))
        return replace(
            super().timing,
            start=loading_starts(self.cars, at_windows),
            margins=np.where(waived, 0, at_the_end).astype(np.int16),
        )


def _cautious(problem: Problem, margins: Margins) -> Problem:
    """A window too short for its raised margin sends its car to a broker, where one may take it."""
    too_short = {
        number: None
        for number, car in enumerate(problem.cars)
        if margins[number] > max(problem.timing.margins[number], car.closes - car.opens) and problem.offers[number]
    }
    choices = replace(problem.choices, on_broker={**too_short, **problem.choices.on_broker})
    parts = {field.name: getattr(problem, field.name) for field in fields(problem)}
    return _Cautious(**{**parts, "choices": choices}, margins=tuple(margins.tolist()))
