import sys
from dataclasses import replace

import numpy as np
import pytest

from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.model.travel import TravelTable
from elv_core.solvers import solve
from elv_core.solvers.best.proof import tree
from elv_core.solvers.best.search import cooling, oscillation
from elv_core.solvers.contract import Options
from tests.days import brute_force, car, random_day, tiny_day
from tests.solvers.best.days import any_day, best_plan, seeds

PATIENT = Options(time_limit=120)


def assert_proven_best(seed, options=PATIENT):
    best, reports = best_plan(seed), []
    plan = solve(any_day(seed), options, report=reports.append)
    assert (len(plan.uncollected), plan.fewest_uncollected) == (len(best.uncollected), True)
    assert plan.steady_total == pytest.approx(best.steady_total, abs=0.005)
    assert (plan.steady_gap if plan.gap is None else plan.gap) < 0.005
    assert all(report.lower_bound <= best.steady_total + 1e-4 for report in reports)


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(144))
def test_agrees_with_brute_force(seed):
    assert_proven_best(seed, replace(PATIENT, threads=1 + seed % 5 % 2))


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(48))
@pytest.mark.parametrize("labelled_trucks", [8, 0], ids=["labelling", "branching"])
def test_each_exact_finish_alone_finds_and_proves_the_optimum(seed, labelled_trucks, monkeypatch):
    # With no search to find the optimum first, a bound that overshoots would show as a dearer "optimal" plan.
    for search in (cooling, oscillation):
        monkeypatch.setattr(search, "anneal", lambda *arguments: None)
    monkeypatch.setattr(tree, "LABELLED_TRUCKS", labelled_trucks)
    assert_proven_best(seed, replace(PATIENT, threads=1))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(302, 306))
def test_agrees_with_the_thesis_milp(seed):
    problem = random_day(seed, most_cars=9)
    ours, theirs = solve(problem, PATIENT), solve(problem, Options("milp", time_limit=600))
    assert (ours.status, theirs.status, len(ours.uncollected)) == ("optimal", "optimal", len(theirs.uncollected))
    assert ours.cost.total == pytest.approx(theirs.cost.total, abs=0.005)


@pytest.mark.parametrize(
    ("problem", "total", "uncollected"),
    [
        (tiny_day(cars=[]), 0, 0),
        (tiny_day(trucks=[]), 300, 0),
        (tiny_day([car()]), 70, 0),
        (tiny_day([car(opens=0, closes=60), car(opens=0, closes=60, broker_price=None)]), 100, 1),
        (tiny_day(trucks=[Truck(name="T1", max_trips=0)]), 300, 0),
    ],
)
def test_bare_days(problem, total, uncollected):
    plan = solve(problem, PATIENT)
    assert (plan.status, plan.cost.total, len(plan.uncollected)) == ("optimal", total, uncollected)


def test_trips_that_take_no_time():
    problem = tiny_day([car() for _ in range(7)], loading_minutes=0, unloading_minutes_per_car=0)
    plan = solve(replace(problem, table=TravelTable(problem.table.km, np.zeros((8, 8)), "matrix")), PATIENT)
    assert (plan.status, plan.cost.total) == ("optimal", 3 * 50 + 100)


def test_a_start_that_is_as_good_as_any_is_kept():
    assert solve(tiny_day(), PATIENT, start={"T1": [(2, 0, 1)]}).routes == {"T1": [(2, 0, 1)]}


def test_a_start_that_breaks_rules_is_mended():
    plan = solve(tiny_day(), PATIENT, start={"T1": [(0, 0), (0, 9), (1, 2, 0, 1)], "Gone": [(1,)]})
    assert plan.cost.total == 90


def test_stopping_at_once_keeps_a_valid_plan_and_a_true_bound():
    problem = random_day(3, most_cars=8)
    plan = solve(problem, PATIENT, stop_requested=lambda: True)
    assert plan.rank <= Plan(problem).rank
    assert plan.lower_bound <= brute_force(problem).cost.total


@pytest.mark.slow
def test_no_solve_compiles_anything():
    for seed in range(10):
        solve(random_day(seed), PATIENT)
    modules = [module for name, module in sys.modules.items() if name.startswith("elv_core.solvers.best.")]
    kernels = [
        each for module in modules for each in vars(module).values() if getattr(each, "targetoptions", {}).get("nogil")
    ]
    assert {len(kernel.signatures) for kernel in kernels} == {1}
