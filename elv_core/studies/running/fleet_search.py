"""The best of many fleets over some days, found without planning most of them.

Each fleet has a floor on each day, under which none of its plans can score. Floors come from the duals of any fleet's
linear programme, from the fleet's own plans, and from those of a larger fleet. The fleet with the lowest floor is
planned next, and is dropped as soon as its floors add up to the score of the best.

Floors are those of all plans, so they are true of the plans that keep the rule `holds`, whose scores are compared.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from elv_core.model.plan import Plan, Routes
from elv_core.model.problem import Problem
from elv_core.model.units import HALF_CENT
from elv_core.studies.plan_figures import Figures
from elv_core.studies.running.crew import Errand
from elv_core.studies.running.shared_plans import carry_over
from elv_core.studies.running.workers import Channel, Task, Workers
from elv_core.studies.scenarios.fleets import Fleet, Kinds
from elv_core.studies.scenarios.scenario import BASE, Scenario
from elv_core.studies.study import Result

if TYPE_CHECKING:
    from elv_core.solvers.best.fleet_bounds import FleetBounds

# A score is the total, plus this for each car that is uncollected or beyond what brokers can take.
MISSED = 2.0**30
_FIRST_LOOK = 1 / 8  # of the time limit. Only a fleet that may still win is given all of it
_BOUNDED_AT_ONCE = 6  # fleets
_MOST_TRIED = 80  # on all days, which leaves room in a study for those that the advice needs
_SURCHARGES = (5000, 5, 15, 40, 100, 300)  # dollars a car. The first tells whether the others are worth trying
_MOST_RISE, _MOST_FALL, _PRICING_ROUNDS = 300, -100, 4  # percents, and rounds


def bound_fleets(
    channel: Channel | None, problem: Problem, seconds: float, fleets: list[Fleet], *more: object
) -> "tuple[FleetBounds, float]":
    """A worker's job: `fleet_bounds`, and the time that it took."""
    from elv_core.solvers.best.fleet_bounds import fleet_bounds

    began = time.monotonic()

    def over() -> bool:
        return time.monotonic() - began > seconds or bool(channel and channel.stop_requested())

    return fleet_bounds(problem, np.array(fleets), *more, stop_requested=over), time.monotonic() - began  # type: ignore[arg-type,misc]


class FleetSearch:
    """`work` carries out errands. Every fleet is planned under the other changes of `under`."""

    def __init__(
        self,
        days: Sequence[Problem],
        kinds: Kinds,
        fleets: Sequence[Fleet],
        work: Callable[[Iterable[Errand]], None],
        time_limit: float,
        *,
        most_brokered: int | None = None,
        under: Scenario = BASE,
        planned: Callable[[Fleet, int], None] = lambda fleet, day: None,
    ) -> None:
        self.days, self.kinds, self.fleets = days, kinds, fleets
        self._work, self._time_limit, self._most_brokered = work, time_limit, most_brokered
        self._under, self._planned = under, planned
        self.results: dict[Fleet, dict[int, Result]] = defaultdict(dict)
        self.scores: dict[Fleet, float] = {}  # of the fleets that are planned on every day, in that order
        self.seconds = 0.0  # of the workers' time
        self._bounding_seconds = 0.0
        self._counts = np.array(fleets).reshape(len(fleets), len(kinds.kinds))
        self._place = {fleet: place for place, fleet in enumerate(fleets)}
        self._floors = np.zeros((len(fleets), len(days)))
        self._bounded: set[Fleet] = set()
        self._time_given: dict[tuple[Fleet, int], float] = {}
        self._screened: dict[tuple[Fleet, int], Routes] = {}
        self._columns: dict[int, object] = {}
        self._other_prices: dict[tuple[Fleet, int], list[Figures]] = defaultdict(list)
        self._one_of_each = under.with_trucks(kind.truck(str(number)) for number, kind in enumerate(kinds.kinds))
        each = self._one_of_each.settings(kinds.settings)
        self._rules = each.rules
        self._idle = self._counts @ [each.rules.idle_penalty * truck.shift_minutes for truck in each.trucks]

    @property
    def best(self) -> Fleet:
        """Of equals the smallest, and of those the first."""
        return min(self.scores, key=lambda fleet: (round(self.scores[fleet], 2), sum(fleet)))

    def rivals(self) -> list[Fleet]:
        """The fleets that could still beat the best, the lowest floor first."""
        best = self.best if self.scores else None
        return [
            fleet for fleet in self._under_score(self.scores[best] - HALF_CENT if best else np.inf) if fleet != best
        ]

    def floor(self, fleet: Fleet) -> float:
        return float(self._floors[self._place[fleet]].sum())

    def spared(self) -> int:
        """The plans that were not made because their fleet could not win."""
        beaten = set(self.fleets) - set(self.rivals())
        made = {*self._screened, *((fleet, day) for fleet, days in self.results.items() for day in days)}
        return len(beaten) * len(self.days) - sum(fleet in beaten for fleet, _day in made)

    def settle(self, seconds: float, side_by_side: int) -> None:
        """Go on until no fleet can beat the best, or the workers have had so many seconds."""
        at_once = math.ceil(side_by_side / len(self.days))
        planned_before = len(self.scores)

        def worth_trying(fleet: Fleet) -> bool:
            """However slow the plans are, one fleet is seen through."""
            return self._may_win(fleet) and (self.seconds < seconds or len(self.scores) == planned_before)

        while self.seconds < seconds or len(self.scores) == planned_before:
            untried = [fleet for fleet in self._contenders() if fleet not in self.scores]
            if untried and untried[0] not in self._bounded and self._bounding_seconds < seconds / 3:
                self.bound([fleet for fleet in untried if fleet not in self._bounded][:_BOUNDED_AT_ONCE])
            elif untried and len(self.scores) < _MOST_TRIED:
                self._screen(untried[:at_once], worth_trying)
                self._plan(untried[:at_once], _FIRST_LOOK, worth_trying)
            elif self.seconds < seconds and (hurried := self._worth_more_time()):
                self._plan(hurried[:at_once], 1, lambda fleet: self.seconds < seconds and self._in_doubt(fleet))
            else:
                return

    def plan(self, fleets: Iterable[Fleet]) -> None:
        """On every day, whether or not they can win."""
        self._plan(list(fleets), _FIRST_LOOK, lambda fleet: True)

    def polish(self, fleets: Iterable[Fleet], seconds: float) -> None:
        """Give more time to their unproven plans, until the workers have had so many seconds."""
        self._plan(list(fleets), 3 * _FIRST_LOOK, lambda fleet: self.seconds < seconds)

    def try_likeliest(self, fleets: Sequence[Fleet]) -> Fleet:
        """Plan the one with the lowest floor, and give the best of them that is planned."""
        self.bound(sorted(set(fleets) - self._bounded - set(self.scores), key=self.floor)[:_BOUNDED_AT_ONCE])
        self.plan([min(fleets, key=self.floor)])
        return min((fleet for fleet in fleets if fleet in self.scores), key=self.scores.__getitem__)

    def bound(self, fleets: list[Fleet]) -> None:
        """Solve their linear programmes, which raises the floors of all fleets."""

        def start(day: int, workers: Workers) -> Task:
            limits = int(self._counts.sum(axis=1).max()), self._most_brokered
            problem, seconds = self._one_of_each.apply(self.days[day]), 2 * _FIRST_LOOK * self._time_limit
            return workers.submit(bound_fleets, problem, seconds, fleets, *limits, self._columns.get(day))

        def ended(day: int, task: Task) -> None:
            bounds, seconds = task.result()
            self._columns[day] = bounds.trips
            self.seconds, self._bounding_seconds = self.seconds + seconds, self._bounding_seconds + seconds
            least = (bounds.fixed + self._counts @ bounds.per_truck.T).max(axis=1)
            # No total reaches a forfeit, so each whole forfeit in a bound is a car that is missed.
            missed, total = np.divmod(np.maximum(least - 1e-4, 0), bounds.forfeit)
            np.maximum(self._floors[:, day], MISSED * missed + total, out=self._floors[:, day])

        if fleets:
            self._work(Errand(partial(start, day), partial(ended, day)) for day in range(len(self.days)))
        self._bounded.update(fleets)

    def take(self, fleet: Fleet, day: int, result: Result) -> None:
        """Learn from a plan, and keep it unless the fleet has a better one."""
        self._raise_floor(fleet, day, result)
        known = self.results[fleet].get(day)
        if known is None or self._merit(result.figures) < self._merit(known.figures):
            self.results[fleet][day] = result
        if len(self.results[fleet]) == len(self.days):
            self.scores[fleet] = sum(self._score(each.figures) for each in self.results[fleet].values())

    def turning_percent(self, rival: Fleet, seconds: float) -> int | None:
        """The change in brokers' prices at which the rival, if larger or smaller, costs no more than the best.

        Each plan's total is a line in that change. Both fleets are planned again where their lowest lines cross,
        until the crossing stays put or the workers have had so many seconds.
        """
        best = self.best
        percents = np.arange(1, _MOST_RISE + 1) if sum(rival) > sum(best) else np.arange(-1, _MOST_FALL - 1, -1)
        priced: list[int] = []
        while True:
            turned = percents[self._totals(rival, percents) <= self._totals(best, percents) + HALF_CENT]
            percent = int(turned[0] if len(turned) else percents[-1])
            if percent in priced or len(priced) == _PRICING_ROUNDS or (priced and self.seconds > seconds):
                return percent if len(turned) else None
            priced.append(percent)
            dearer = Scenario(name="Other prices", broker_percent=percent)
            days = [(fleet, day) for day in range(len(self.days)) for fleet in (best, rival)]
            self._work(self._at_other_prices(fleet, day, dearer) for fleet, day in days)

    def _under_score(self, score: float) -> list[Fleet]:
        floors = self._floors.sum(axis=1)
        return [self.fleets[place] for place in np.argsort(floors, kind="stable")[: np.count_nonzero(floors < score)]]

    def _contenders(self) -> Iterator[Fleet]:
        best = self.best if self.scores else None
        for fleet in self._under_score(np.inf if best is None else self.scores[best] + HALF_CENT):
            if best is None or self._beats(fleet, best):
                yield fleet

    def _beats(self, fleet: Fleet, best: Fleet) -> bool:
        """Whether its floor does. A smaller fleet wins a tie."""
        return self.floor(fleet) < self.scores[best] + (HALF_CENT if sum(fleet) < sum(best) else -HALF_CENT)

    def _may_win(self, fleet: Fleet) -> bool:
        return not self.scores or self._beats(fleet, self.best)

    def _in_doubt(self, fleet: Fleet) -> bool:
        return fleet == self.best or self._may_win(fleet)

    def _worth_more_time(self) -> list[Fleet]:
        rivals = self.rivals()
        return list(filter(self._hurried, [self.best, *rivals])) if rivals else []

    def _hurried(self, fleet: Fleet) -> bool:
        return fleet in self.scores and any(self._needs(fleet, day, 1) for day in range(len(self.days)))

    def _needs(self, fleet: Fleet, day: int, share: float) -> bool:
        known = self.results[fleet].get(day)
        if known is None:
            return True
        settled = known.figures.proven and known.figures.keeps(self._rules)
        return not settled and self._time_given.get((fleet, day), _FIRST_LOOK) < share

    def _screen(self, fleets: Sequence[Fleet], go_on: Callable[[Fleet], bool]) -> None:
        """Plans that need not hold are proven in a fraction of the time, and their floors rule out most fleets."""

        def ended(fleet: Fleet, day: int, result: Result) -> None:
            self._screened[fleet, day] = result.routes
            self._raise_floor(fleet, day, result)
            self._planned(fleet, day)

        self._work(
            self._errand(fleet, day, BASE, _FIRST_LOOK, partial(ended, fleet, day), must_hold=False)
            for fleet in fleets
            for day in range(len(self.days))
            if self._rules.holds and (fleet, day) not in self._screened and go_on(fleet)
        )

    def _plan(self, fleets: Sequence[Fleet], share: float, go_on: Callable[[Fleet], bool]) -> None:
        made: list[tuple[Fleet, int]] = []

        def ended(fleet: Fleet, day: int, result: Result) -> None:
            self._time_given[fleet, day] = share
            self.take(fleet, day, result)
            made.append((fleet, day))
            self._planned(fleet, day)

        self._work(
            self._errand(fleet, day, BASE, share, partial(ended, fleet, day))
            for fleet in fleets
            for day in range(len(self.days))
            if self._needs(fleet, day, share) and go_on(fleet)
        )
        self._spare_brokers([(fleet, day) for fleet, day in made if self._excess(self.results[fleet][day].figures)])

    def _spare_brokers(self, crowded: list[tuple[Fleet, int]]) -> None:
        """Plan these days again with ever dearer brokers, until no more cars go to them than they can take."""

        def ended(fleet: Fleet, day: int, surcharge: int, result: Result) -> None:
            most, known = self._most_brokered or 0, self.results[fleet][day]
            # A plan within the limit pays the surcharge on no more cars than that.
            self._raise_floor(fleet, day, result, less=surcharge * most)
            plan = Plan.of_routes(self._problem(fleet, day), result.routes)
            if len(plan.uncollected) == known.figures.uncollected:
                proof = {"lower_bound": known.lower_bound, "fewest_uncollected": known.fewest_uncollected}
                self.take(fleet, day, Result.of(replace(plan, **proof)))  # type: ignore[arg-type]
                self._planned(fleet, day)
            is_first = surcharge == _SURCHARGES[0]
            if bool(self._excess(result.figures)) == is_first:
                crowded.remove((fleet, day))

        for surcharge in _SURCHARGES:
            dearer = Scenario(name="Dearer brokers", broker_dollars=surcharge)
            self._work([self._errand(*each, dearer, _FIRST_LOOK, partial(ended, *each, surcharge)) for each in crowded])

    def _at_other_prices(self, fleet: Fleet, day: int, prices: Scenario) -> Errand:
        def ended(result: Result) -> None:
            self._other_prices[fleet, day].append(Figures.of(Plan.of_routes(self._problem(fleet, day), result.routes)))

        return self._errand(fleet, day, prices, _FIRST_LOOK / 3, ended, must_hold=False)

    def _errand(
        self,
        fleet: Fleet,
        day: int,
        prices: Scenario,
        share: float,
        then: Callable[[Result], None],
        *,
        must_hold: bool = True,
    ) -> Errand:
        def start(workers: Workers) -> Task:
            problem = self._problem(fleet, day)
            if not must_hold:
                problem = replace(problem, settings=problem.settings.changed(rules=self._rules.changed(holds=0)))
            return workers.start(prices.apply(problem), share * self._time_limit, self._start(fleet, day, problem))

        def ended(task: Task) -> None:
            result: Result = task.result()
            self.seconds += result.solve_seconds
            then(result)

        return Errand(start, ended)

    def _problem(self, fleet: Fleet, day: int) -> Problem:
        return self._under.with_trucks(self.kinds.trucks_of(fleet)).apply(self.days[day])

    def _start(self, fleet: Fleet, day: int, problem: Problem) -> Routes | None:
        if known := self.results[fleet].get(day):
            return known.routes
        if (fleet, day) in self._screened or not self.scores:
            return self._screened.get((fleet, day))
        return carry_over(self.results[self.best][day].plan(self._problem(self.best, day)), problem).routes

    def _raise_floor(self, fleet: Fleet, day: int, result: Result, *, less: float = 0) -> None:
        """Whatever part of a fleet can do, all of it can, for no more than the other trucks' idle day."""
        total = (result.figures.total if result.figures.proven else result.lower_bound or 0) - less
        floor = MISSED * result.figures.uncollected * result.fewest_uncollected + min(total, MISSED)
        parts = (self._counts <= fleet).all(axis=1)
        lighter = self._idle[self._place[fleet]] - self._idle[parts]
        self._floors[parts, day] = np.maximum(self._floors[parts, day], floor - lighter)

    def _excess(self, figures: Figures) -> int:
        return figures.missed(self._most_brokered) - figures.uncollected

    def _score(self, figures: Figures) -> float:
        return MISSED * figures.missed(self._most_brokered) + figures.total

    def _merit(self, figures: Figures) -> tuple[int, bool, float, float]:
        return figures.missed(self._most_brokered), not figures.keeps(self._rules), round(figures.total, 4), figures.gap

    def _totals(self, fleet: Fleet, percents: NDArray[np.int64]) -> NDArray[np.float64]:
        """Over all days, each with its best known plan at each change in brokers' prices."""
        surcharge, totals = self.kinds.settings.rules.broker_surcharge, np.zeros(len(percents))
        for day, result in self.results[fleet].items():
            missed = result.figures.missed(self._most_brokered)
            plans = [result.figures, *self._other_prices[fleet, day]]
            totals += np.min(
                [
                    plan.total + percents / 100 * (plan.broker_cost - surcharge * plan.brokered)
                    for plan in plans
                    if plan.missed(self._most_brokered) <= missed
                ],
                axis=0,
            )
        return totals
