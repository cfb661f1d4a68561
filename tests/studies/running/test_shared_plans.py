import random
from dataclasses import replace

import pytest

from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.studies.findings.changed_hands import Handover, changed_hands
from elv_core.studies.running.shared_plans import SharedPlans, carry_over
from elv_core.studies.scenarios.scenario import BASE, Scenario
from tests.days import car, random_day, tiny_day
from tests.exhaustive import brute_force

SIX_CARS = [car(name) for name in "ABCDEF"]


def test_a_smaller_fleet_takes_over_the_busiest_truck_s_day():
    plan = Plan.of_routes(tiny_day(SIX_CARS, [Truck(name="T1"), Truck(name="T2")]), {"T1": [(0,)], "T2": [(1, 2, 3)]})
    assert carry_over(plan, tiny_day(SIX_CARS, [Truck(name="T1")])).routes == {"T1": [(1, 2, 3)]}


def test_a_truck_s_day_goes_to_one_of_its_size_whatever_the_name():
    plan = Plan.of_routes(tiny_day(), {"T1": [(0, 1, 2)]})
    other = tiny_day(trucks=[Truck(name="T1", capacity=2), Truck(name="T9")])
    assert carry_over(plan, other).routes == {"T1": [], "T9": [(0, 1, 2)]}


def test_only_the_trips_that_still_fit_are_carried_over():
    day = tiny_day(SIX_CARS)
    plan = Plan.of_routes(day, {"T1": [(0, 1, 2), (3, 4), (5,)]})
    assert carry_over(plan, Scenario(name="Short", shift_hours=3).apply(day)).routes == {"T1": [(0, 1, 2), (5,)]}


def test_a_carried_plan_obeys_the_other_scenario_s_margin_and_rush_hours():
    day = tiny_day([car(name, closes=9 * 60 + 10) for name in "ABC"])
    rush = day.settings.travel.changed(rush_hours=[{"start": "08:00", "end": "10:00", "factor": 1}])
    day = replace(day, settings=day.settings.changed(travel=rush))
    plan = Plan.of_routes(day, {"T1": [(0, 1, 2)]})
    assert carry_over(plan, day).routes == plan.routes
    for change in ({"margin_minutes": 5}, {"rush_factors": 1.5}):
        assert carry_over(plan, Scenario(name="X", **change).apply(day)).routes == {"T1": []}


def test_a_carried_plan_leaves_room_for_a_break():
    day = tiny_day(SIX_CARS, [Truck(name="T1", shift_end=12 * 60 + 30)])
    plan = Plan.of_routes(day, {"T1": [(0, 1, 2), (3, 4, 5)]})
    with_break = day.settings.changed(breaks=[{"earliest": "10:00", "latest": "11:00", "minutes": 30}])
    assert not check_plan(plan)
    assert carry_over(plan, replace(day, settings=with_break)).routes == {"T1": [(0, 1, 2)]}


def test_a_scenario_that_takes_another_s_plan_keeps_its_own_costs_and_bound():
    day, shared = tiny_day(), SharedPlans()
    shared.add(0, Plan(Scenario(name="Cheap", trip_dollars=-20).apply(day), lower_bound=65))
    shared.add(1, replace(Plan.of_routes(day, {"T1": [(0, 1, 2)]}), lower_bound=90))
    assert [(plan.cost.total, plan.lower_bound) for plan in shared.best.values()] == [(70, 65), (90, 90)]


def test_a_bound_that_another_plan_refutes_is_dropped():
    day, shared = tiny_day(), SharedPlans()
    shared.add(0, Plan(day, lower_bound=200))
    shared.add(1, brute_force(day))
    assert (shared.best[0].cost.total, shared.best[0].lower_bound) == (90, None)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_a_cheaper_price_never_shows_a_dearer_total_however_erratic_the_solver(seed):
    rng, day = random.Random(seed), random_day(seed, most_cars=5)
    ladder = [
        Scenario(name="Cheapest", broker_dollars=-30, km_dollars=-0.4),
        Scenario(name="Cheaper", broker_dollars=-30),
        BASE,
        Scenario(name="Dearer", trip_dollars=25),
    ]
    others = [Scenario(name="Fleet", three_car_trucks=1, two_car_trucks=1), Scenario(name="Fast", speed_percent=60)]
    problems, shared = [scenario.apply(day) for scenario in ladder + others], SharedPlans()
    for number in rng.sample(range(len(problems)), len(problems)):
        misled = Scenario(name="Noise", broker_dollars=rng.uniform(-90, 90)).apply(problems[number])
        shared.add(number, Plan.of_routes(problems[number], brute_force(misled).routes))
    ranks = [shared.best[number].rank for number in range(len(ladder))]
    assert ranks == sorted(ranks)
    assert all(plan.problem is problems[number] and not check_plan(plan) for number, plan in shared.best.items())


def test_a_plan_that_holds_is_not_given_up_for_a_cheaper_one_that_does_not():
    cars = [car("A", closes=8 * 60 + 10, broker_price=500.0)]  # it is reached on the minute
    risky = Plan.of_routes(tiny_day(cars), {"T1": [(0,)]})
    shared = SharedPlans({0: Plan(tiny_day(cars, holds=0.95))})
    assert shared.add(1, risky) == {1}
    assert not shared.best[0].trips


def test_a_car_changes_hands_between_fleet_and_broker_but_not_between_trucks():
    day = tiny_day([car("A"), car("B"), car("C", broker_price=None)], [Truck(name="T1"), Truck(name="T2")])
    before, after = Plan.of_routes(day, {"T1": [(0, 1)]}), Plan.of_routes(day, {"T2": [(0, 2)]})
    assert changed_hands(before, after) == [Handover(1, "Truck T1", "Broker"), Handover(2, "Uncollected", "Truck T2")]
