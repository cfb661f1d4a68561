import pytest

from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.solvers.arranging import with_most_slack
from tests.days import car, random_day, tiny_day, with_random_choices
from tests.exhaustive import brute_force


def test_like_trucks_share_the_work_and_an_unlike_one_gets_none():
    trucks = [Truck(name="T1"), Truck(name="T2"), Truck(name="Dear", trip_cost=99)]
    plan = with_most_slack(Plan.of_routes(tiny_day([car()] * 4, trucks), {"T1": [(0,), (1,), (2,), (3,)]}))
    assert [len(loads) for loads in plan.routes.values()] == [2, 2, 0]


@pytest.mark.parametrize(("loads", "better"), [([(0,), (1,)], [(1,), (0,)]), ([(0, 1)], [(1, 0)])])
def test_the_window_that_closes_first_is_served_first_where_that_costs_nothing(loads, better):
    plan = Plan.of_routes(tiny_day([car("A"), car("B", closes=540)]), {"T1": loads})
    assert with_most_slack(plan).routes == {"T1": better}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_rearranging_keeps_a_plan_valid_and_its_cost(seed):
    day = random_day(seed, most_cars=4, road_rules=True)
    best = brute_force(with_random_choices(day, seed, under_way=True) if seed % 2 else day)
    plan = with_most_slack(best)
    assert check_plan(plan) == []
    assert (plan.rank, plan.cost.cash) == (pytest.approx(best.rank), pytest.approx(best.cost.cash))
