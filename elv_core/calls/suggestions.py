"""The changes of window that save the most. The duals give leads, and a real plan bears each one out."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from elv_core.calls.usual_windows import routes_without, usual_variants, with_car
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan, Routes
from elv_core.model.problem import Problem
from elv_core.model.units import clock, dollars, to_cents
from elv_core.solvers import solve
from elv_core.solvers.contract import Run

WORTH_A_CALL = 10.0  # dollars
NO_CALL = _("No call was found that would save {amount}.", amount=dollars(WORTH_A_CALL, cents=False))
SEARCH_SECONDS = 12.0
_MOST_CALLS = 4
_MOST_LEADS = 12
_SHARE_FOR_THE_DAY_AS_IT_IS = 0.2  # of the time
_SHARE_FOR_FIRST_TRIALS = 0.5  # the rest goes to bettering the most promising


@dataclass(frozen=True, eq=False)
class Call:
    car: int
    plan: Plan  # with this one change
    saving: float  # on the total

    @property
    def asked(self) -> Car:
        return self.plan.problem.cars[self.car]

    @property
    def words(self) -> str:
        return _(
            "Ask {dealer} for {opens}–{closes} (car {number}): saves {amount}",
            dealer=self.asked.dealer_label,
            opens=clock(self.asked.opens),
            closes=clock(self.asked.closes),
            number=self.car + 1,
            amount=dollars(int(self.saving), cents=False),
        )


def calls_worth_making(plan: Plan, run: Run, report: Callable[[list[Call]], None] = lambda calls: None) -> list[Call]:
    """The largest saving first, one call a car. `report` hears of the list after each trial."""
    plan = _without_a_call(plan, run)
    trials = _Trials(plan, run)
    for number, asked in _leads(plan, run):
        problem, seconds = with_car(plan.problem, number, asked), run.options.time_limit / _MOST_LEADS
        trials.make(number, problem, routes_without(plan, number), _SHARE_FOR_FIRST_TRIALS * seconds)
        report(trials.calls())
    unproven = [call for call in trials.best() if call.plan.status != "optimal"]
    for done, call in enumerate(unproven):
        trials.make(call.car, call.plan.problem, call.plan.routes, run.seconds_left / (len(unproven) - done))
        report(trials.calls())
    return trials.calls()


def _without_a_call(plan: Plan, run: Run) -> Plan:
    """What planning again would give anyway. After a change by hand that may be much, and no call earns it."""
    seconds = min(_SHARE_FOR_THE_DAY_AS_IT_IS * run.options.time_limit, run.seconds_left)
    if plan.status == "optimal" or seconds <= 0:
        return plan
    options = replace(run.options, time_limit=seconds)
    again = solve(plan.problem, options, start=plan.routes, stop_requested=run.stop_requested)
    return min(plan, again, key=lambda own: own.rank)


def _leads(plan: Plan, run: Run) -> list[tuple[int, Car]]:
    from elv_core.solvers.best.window_leads import window_leads  # a page must not load the solver

    problem, choices = plan.problem, plan.problem.choices
    settled = {*choices.set_aside, *choices.on_broker, *(car for trip in choices.locked for car in trip.load)}
    changes = [
        (number, asked)
        for number, car in enumerate(problem.cars)
        for asked in usual_variants(car)
        if number not in settled and not car.opens <= asked.opens < asked.closes <= car.closes
    ]
    leads = dict(zip(changes, window_leads(problem, changes, replace(run, start=plan.routes)), strict=True))
    return sorted(changes, key=lambda change: -leads[change])[:_MOST_LEADS]


class _Trials:
    """The day planned again, with one car's window changed each time."""

    def __init__(self, plan: Plan, run: Run) -> None:
        self._plan, self._run = plan, run
        self._unchanged_total = plan.cost.total
        self._best_by_car: dict[int, Plan] = {}

    def make(self, number: int, problem: Problem, start: Routes, seconds: float) -> None:
        if min(seconds, self._run.seconds_left) <= 0:
            return
        changed = self._solved(problem, start, seconds)
        if len(changed.uncollected) == len(self._plan.uncollected):
            self._best_by_car[number] = min(changed, self._best_by_car.get(number, changed), key=lambda plan: plan.rank)
            self._discount_luck(changed.routes)
            self._discount_luck(routes_without(changed, number))

    def best(self) -> list[Call]:
        totals = self._best_by_car.items()
        calls = [Call(car, plan, to_cents(self._unchanged_total - plan.cost.total)) for car, plan in totals]
        return sorted(calls, key=lambda call: -call.saving)[:_MOST_CALLS]

    def calls(self) -> list[Call]:
        return [call for call in self.best() if call.saving >= WORTH_A_CALL]

    def _solved(self, problem: Problem, start: Routes, seconds: float) -> Plan:
        """Ends as soon as its bound shows that the change cannot save enough."""
        bounds, to_beat = [0.0], self._unchanged_total - WORTH_A_CALL
        return solve(
            problem,
            replace(self._run.options, time_limit=seconds),
            start=start,
            report=lambda progress: bounds.append(progress.lower_bound or 0.0),
            stop_requested=lambda: self._run.seconds_left <= 0 or bounds[-1] > to_beat,
        )

    def _discount_luck(self, routes: Routes) -> None:
        """A trial may better an unproven plan in a way that needs no change of window, which no call earns."""
        unchanged = Plan.of_routes(self._plan.problem, routes)
        if len(unchanged.uncollected) == len(self._plan.uncollected) and not check_plan(unchanged):
            self._unchanged_total = min(self._unchanged_total, unchanged.cost.total)
