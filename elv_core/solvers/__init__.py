"""The one way to run a solver: whatever it finds is timetabled and checked here."""

import importlib
from collections.abc import Callable
from dataclasses import replace

from elv_core.errors import InputError, SolverError
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan, Routes
from elv_core.model.problem import Problem
from elv_core.solvers.contract import Method, Options, Outcome, Progress, Run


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
) -> Plan:
    """The best plan that the method finds in its time.

    `best` begins from whatever part of `start` is still valid, and keeps it unless it finds better.
    """
    options = options or Options()
    if problem.choices and options.method != "best":
        raise InputError("Only the default method can plan around the dispatcher's choices.")
    solve_with = load_method(options.method)
    run = Run(options, start, report, stop_requested)
    outcome = solve_with(problem, run)
    plan = Plan.of_routes(problem, outcome.routes)
    prices_moves = bool(problem.choices.sent and problem.settings.rules.move_price)
    plan = replace(
        plan,
        method=options.method,
        lower_bound=None if prices_moves else outcome.lower_bound,
        steady_bound=outcome.lower_bound if prices_moves else None,
        solve_seconds=run.seconds,
        fewest_uncollected=outcome.fewest_uncollected or not plan.uncollected,
    )
    if violations := check_plan(plan):
        raise SolverError(f"The solver's plan broke a rule, so it is not shown: {violations[0].message}.")
    return plan
