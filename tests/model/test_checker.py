import math
from dataclasses import replace

import pytest

from elv_core.model.cars import Size
from elv_core.model.checker import check_plan
from elv_core.model.choices import Choices
from elv_core.model.driving import drive
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from tests.days import car, tiny_day


def broken(problem, *loads):
    return [violation.rule for violation in check_plan(Plan.of_routes(problem, {"T1": loads}))]


@pytest.mark.parametrize(
    ("capacity", "details", "valid"),
    [
        (3, [{"four_wheel_drive": True}, {}], True),
        (3, [{}, {"four_wheel_drive": True}], False),
        (3, [{}, {"towable": False}], True),
        (3, [{}, {}, {"towable": False}], False),
        (2, [{}, {"towable": False}], False),
        (1, [{"towable": False}], True),
        (3, [{"size": Size.LARGE}, {"size": Size.MEDIUM}], False),
        (3, [{"size": Size.LARGE}, {}, {"size": Size.LARGE}], True),
        (3, [{"size": Size.MEDIUM}, {"size": Size.MEDIUM}], True),
        (2, [{"size": Size.LARGE}, {"size": Size.LARGE}], True),
        (2, [{}, {}, {}], False),
    ],
)
def test_loading_rules(capacity, details, valid):
    problem = tiny_day([car(**each) for each in details], [Truck(name="T1", capacity=capacity)])
    assert broken(problem, tuple(range(len(details)))) == ([] if valid else ["loading"])


def test_loading_may_start_on_the_last_minute_of_the_window():
    assert broken(tiny_day([car(closes=490)]), (0,)) == []
    assert broken(tiny_day([car(closes=489)]), (0,)) == ["window"]


def test_unloading_ends_inside_the_shift():
    assert broken(tiny_day(trucks=[Truck(name="T1", shift_end=530)]), (0,)) == []
    assert broken(tiny_day(trucks=[Truck(name="T1", shift_end=529)]), (0,)) == ["shift"]


def test_a_car_is_collected_once_and_trips_are_capped():
    assert broken(tiny_day(trucks=[Truck(name="T1", max_trips=1)]), (0,), (0,)) == ["once", "max_trips"]


def test_a_leg_with_no_road_cannot_be_driven():
    problem = tiny_day()
    problem.table.km[0, 1] = math.inf
    assert broken(problem, (0, 1)) == ["road"]
    assert broken(problem, (1, 0)) == []


def test_tampered_plans_are_named():
    problem = tiny_day()
    first, second = (drive(problem, problem.trucks["T1"], (car,), 480) for car in (0, 1))
    plans = {
        "overlap": Plan(problem, (first, second)),
        "figures": Plan(problem, (replace(first, km=1.0),)),
        "reference": Plan(problem, (replace(first, truck="T9"),)),
        "bound": Plan(problem, lower_bound=300.01),
    }
    for rule, plan in plans.items():
        assert [violation.rule for violation in check_plan(plan)] == [rule]


@pytest.mark.parametrize(
    "choices",
    [
        Choices(on_broker={0: None}),
        Choices(on_truck={0: "T2"}),
        Choices(cancelled=frozenset({0})),
        Choices(trucks_out=frozenset({"T1"})),
        Choices(now=481),
        Choices(locked=Plan.of_routes(tiny_day(), {"T1": [(1,)]}).trips),
    ],
)
def test_choices_are_enforced(choices):
    plan = Plan.of_routes(tiny_day(), {"T1": [(0,)]})
    plan = replace(plan, problem=replace(plan.problem, choices=choices))
    assert [violation.rule for violation in check_plan(plan)] == ["choice"]
