"""The one way to run a solver: whatever it finds is timetabled and checked here."""

import importlib
from collections.abc import Callable, Iterable
from dataclasses import replace

from elv_core.errors import InputError, SolverError
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.checker import check_plan, in_sentences
from elv_core.model.plan import Plan, Routes
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.model.timing import windows
from elv_core.solvers.arranging import with_most_slack
from elv_core.solvers.contract import Method, Options, Outcome, Progress, Run
from elv_core.solvers.holding import solve_to_hold

_ARRANGING_SHARE_OF_TIME = 0.03


def load_method(method: Method) -> Callable[[Problem, Run], Outcome]:
    """Import, and the first time compile, a method. That takes seconds, which no page or time limit should pay."""
    solve_with: Callable[[Problem, Run], Outcome] = importlib.import_module(f"{__name__}.{method}").solve
    return solve_with


def solve(
    problem: Problem,
    options: Options | None = None,
    *,
    start: Routes | None = None,
    report: Callable[[Progress], None] = lambda progress: None,
    stop_requested: Callable[[], bool] = lambda: False,
    most_slack: bool = True,
) -> Plan:
    """The best plan that the method finds in its time.

    `best` begins from whatever part of `start` is still valid, and keeps it unless it finds better. With
    `most_slack`, its trips are then rearranged at no cost. The thesis's methods are shown as they come.
    Under the rule `holds`, the plan is the best found that holds, or else the cheapest.
    """
    options = options or Options()
    if options.method != "best":
        _require_thesis_rules(problem)
    solve_with, arranges = load_method(options.method), most_slack and options.method == "best"
    kept_back = _ARRANGING_SHARE_OF_TIME * options.time_limit if arranges else 0
    run = Run(replace(options, time_limit=options.time_limit - kept_back), start, report, stop_requested)

    def timetabled(routes: Routes) -> Plan:
        plan, deadline = Plan.of_routes(problem, routes), run.seconds + kept_back
        return with_most_slack(plan, lambda: run.seconds < deadline) if arranges and not check_plan(plan) else plan

    if problem.settings.rules.holds:
        plan, outcome = solve_to_hold(problem, run, solve_with, timetabled)
    else:
        outcome = solve_with(problem, run)
        plan = timetabled(outcome.routes)
    plan = replace(
        plan,
        method=options.method,
        lower_bound=None if problem.prices_moves else outcome.lower_bound,
        steady_bound=outcome.lower_bound if problem.prices_moves else None,
        solve_seconds=run.seconds,
        fewest_uncollected=outcome.fewest_uncollected or not plan.uncollected,
    )
    if violations := check_plan(plan):
        broken = in_sentences(violations[:1])
        raise SolverError(_("The solver's plan broke a rule, so it is not shown: {rule}", rule=broken))
    return plan


def _require_thesis_rules(problem: Problem) -> None:
    """The thesis's methods keep the margin, but rest on a trip taking as long whenever it leaves, with no pause."""
    if problem.choices:
        raise InputError(_("Only the default method can plan around the dispatcher's choices."))
    if rules := rules_beyond_the_thesis(problem.settings, problem.cars):
        raise InputError(
            _(
                "The thesis's methods cannot plan with {rules:or}. Use the default method, or plan without them.",
                rules=rules,
            )
        )


def rules_beyond_the_thesis(settings: Settings, cars: Iterable[Car]) -> tuple[str, ...]:
    """Those in force that its methods cannot state, by name."""
    in_force = (
        (_("breaks"), any(map(settings.breaks_of, settings.working_trucks))),
        (_("rush hours"), any(rush.factor > 1 for rush in settings.travel.rush_hours)),
        (_("a dealer's closed hours"), any(len(windows(car)) != 1 for car in cars)),
        (_("the rule that plans must hold"), bool(settings.rules.holds)),
    )
    return tuple(rule for rule, applies in in_force if applies)
