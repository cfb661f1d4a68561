import itertools
import random
from dataclasses import replace

import pytest

from elv_core.dispatch.reach import why_out_of_reach
from elv_core.dispatch.reasons import reason
from elv_core.model.checker import check_plan
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.model.travel import TravelTable
from tests.days import car, random_day, tiny_day
from tests.exhaustive import brute_force


def with_slow_leg(problem, leg, minutes):
    table = problem.table.exact_minutes.copy()
    table[leg] = minutes
    return replace(problem, table=TravelTable(problem.table.km, table, "matrix"))


def test_a_cheaper_broker_is_set_against_our_cheapest_way():
    plan = Plan.of_routes(tiny_day([car("A"), car("B", broker_price=5)]), {"T1": [(0,)]})
    assert reason(plan, 1) == "The broker is cheaper: $5.00 against our $10.00. It would fit on T1's 08:00 trip."


def test_a_dearer_broker_is_not_called_cheaper():
    assert reason(Plan(tiny_day()), 0).startswith("We could take it for $70.00, less than the broker's $100.00")


def test_a_window_that_closes_before_any_truck_arrives():
    plan = Plan(tiny_day([car(opens=420, closes=485, broker_price=None)]))
    assert reason(plan, 0) == (
        "No truck can reach it in its window: it closes at 08:05, and the drive ends at 08:10. "
        "No broker has a price for it."
    )


def test_a_car_within_reach_only_by_way_of_another_is_not_out_of_reach():
    problem = with_slow_leg(tiny_day([car("A"), car("B", closes=540)]), (2, 1), 200)
    assert "only on a shared trip, as with A" in reason(Plan(problem), 1)
    four_by_four = replace(problem, cars=(car("A"), car("B", closes=540, four_wheel_drive=True)))
    assert reason(Plan(four_by_four), 1).startswith("No truck can reach it")


def test_full_trucks_are_told_from_a_limit_on_trips():
    cars = [car("A", closes=490), car("B", closes=490)]
    assert reason(Plan.of_routes(tiny_day(cars), {"T1": [(0,)]}), 1).startswith("The trucks are full then")
    one_trip = tiny_day(trucks=[Truck(name="T1", capacity=1, max_trips=1)])
    assert "most trips" in reason(Plan.of_routes(one_trip, {"T1": [(0,)]}), 1)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        (Choices(on_broker={0: None}), "You gave it to a broker."),
        (Choices(trucks_out=frozenset({"T1"})), "No truck can make another trip today."),
        (Choices(now=1201), "Its window closed at 20:00."),
        (Choices(now=1180), "be unloaded by the end of the shift"),
        (Choices(now=1201, off_brokers=frozenset({0})), "You kept it off brokers."),
        (Choices(now=1195, on_truck={0: "T1"}), "T1 cannot reach it"),
    ],
)
def test_the_dispatchers_choices_are_named(choices, words):
    assert words in reason(Plan(replace(tiny_day(), choices=choices)), 0)


def valid_plans_with_one_more(plan, car):
    for truck, loads in plan.routes.items():
        days = [[*loads[:at], (car,), *loads[at:]] for at in range(len(loads) + 1)]
        days += [
            [*loads[:at], longer, *loads[at + 1 :]]
            for at, load in enumerate(loads)
            for longer in itertools.permutations((*load, car))
        ]
        plans = (Plan.of_routes(plan.problem, {**plan.routes, truck: day}) for day in days)
        yield from (other for other in plans if not check_plan(other))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_reasons_agree_with_trying_everything(seed):
    problem = replace(
        random_day(seed, road_rules=seed % 2), choices=Choices(now=random.Random(seed).choice([0, 0, 560, 640]))
    )
    plan, cars = brute_force(problem), range(len(problem.cars))
    loads = [load for size in (1, 2, 3) for load in itertools.permutations(cars, size)]
    trips = itertools.product(problem.trucks, loads)
    reachable = {k for truck, load in trips if not check_plan(Plan.of_routes(problem, {truck: [load]})) for k in load}
    for left in (*plan.brokered, *plan.uncollected):
        assert (why_out_of_reach(problem, left) is None) == (left in reachable)
        fits = any(valid_plans_with_one_more(plan, left))
        assert reason(plan, left).startswith("The broker") == fits
