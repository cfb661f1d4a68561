import random
from dataclasses import replace

import pytest

from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.solvers.best.bound.relaxation import relax
from elv_core.solvers.best.incumbent import Columns
from elv_core.solvers.best.search.diving import dive
from elv_core.solvers.best.trips.routes import routes_of
from tests.days import random_day
from tests.solvers.best.days import incumbent_of, result_of, seeds


@pytest.mark.parametrize("seed", seeds(6))
def test_a_dive_alone_makes_a_valid_plan_that_wins_most_of_what_can_be_won(seed):
    problem = random_day(seed, most_cars=24, road_rules=seed % 2)
    trucks = [problem.settings.trucks[0].changed(name=f"T{number}", km_cost=0.5) for number in range(6)]
    cars = tuple(replace(car, broker_price=150.0) for car in problem.cars)
    problem = replace(problem, cars=cars, settings=problem.settings.changed(trucks=trucks))
    incumbent = incumbent_of(problem)
    incumbent.post_bound = lambda level, bound: None
    empty = incumbent.score
    master, duals = result_of(relax(incumbent, 0))
    list(dive(incumbent, Columns(master.grid, master.trips, duals), len(trucks), random.Random(seed)))
    plan = Plan.of_routes(problem, routes_of(incumbent.encoding, incumbent.trips))
    assert check_plan(plan) == []
    assert plan.cost.total == pytest.approx(incumbent.progress().total)
    assert empty - incumbent.score >= 0.9 * (empty - duals.value(incumbent.day))
