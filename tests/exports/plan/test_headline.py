from dataclasses import replace

import pytest

from elv_core.exports.itinerary.sentences import dialled, quality, travel_note
from elv_core.exports.plan.headline import all_to_brokers, comparison, headline_figures
from elv_core.exports.plan.json_data import plan_json
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Travel
from elv_core.planning import build_problem
from tests.days import car, tiny_day
from tests.exports.plans import small_plan

ONE_TRIP = {"T1": [(0, 1, 2)]}


def test_cash_and_idle_cost_are_shown_apart():
    figures = {figure.label: figure.value for figure in headline_figures(small_plan(idle_penalty=0.5))}
    assert figures == {"Paid": "$123.00", "Idle cost": "$295.00", "Total": "$418.00", "Cars on our trucks": "3 of 6"}


def test_brokers_are_compared_on_cash_and_on_a_total_with_the_same_trucks_idle():
    assert comparison(small_plan(idle_penalty=0.5)) == (
        "Brokers would take all these cars for $333.00, and this plan pays $123.00. "
        "With your trucks and drivers standing idle, a day of brokers costs $693.00 in total, and this plan $418.00."
    )


def test_with_no_penalty_only_cash_is_compared():
    assert comparison(small_plan()) == "Brokers would take all these cars for $333.00, and this plan pays $123.00."


def test_no_saving_is_claimed_when_brokers_would_leave_cars_behind():
    text = comparison(Plan.of_routes(tiny_day([car(), car(), car(broker_price=None)]), ONE_TRIP))
    assert "only 2 cars, at $200.00" in text
    assert "1 more, so the two are not like for like" in text


def test_the_brokers_figure_covers_just_the_cars_that_the_plan_collects():
    choices = Choices(on_truck={0: "T1"}, off_brokers=frozenset({1, 3}), cancelled=frozenset({4}))
    plan = Plan.of_routes(replace(tiny_day([car()] * 5), choices=choices), ONE_TRIP)
    assert plan.uncollected == (3,)
    assert set(all_to_brokers(plan).brokered) == {0, 1, 2}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lower_bound": 123}, "Best possible plan"),
        ({"lower_bound": 110.999}, "At most $12.01 above the best possible plan"),
        ({"lower_bound": None}, "Valid plan, not proven to be the best"),
        (
            {"lower_bound": 123, "fewest_uncollected": False},
            "Cheapest plan for this many cars; a plan that collects more cars may exist",
        ),
    ],
)
def test_quality_claims_only_what_is_proven(changes, words):
    assert quality(replace(small_plan(), **changes)) == words


def test_a_bound_under_choices_says_so():
    plan = Plan.of_routes(replace(tiny_day(), choices=Choices(now=500)), ONE_TRIP)
    assert quality(replace(plan, lower_bound=90)) == "Best possible plan that respects your choices"


def test_the_source_is_named_with_any_calibration():
    note = travel_note(build_problem([], Settings(travel=Travel(time_factor=1.2))))
    assert "estimated" in note
    assert "adjusted for traffic" in note


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("(450) 555-0100 ext. 4", "4505550100"),
        ("+1 514.555.0100", "+15145550100"),
        ("514-555-0100 - 450-555-0199", "5145550100"),
        ("ask Marc", ""),
    ],
)
def test_a_phone_link_dials_the_first_number_alone(typed, number):
    assert dialled(typed) == number


def test_cash_and_idle_cost_add_up_to_the_total_as_written():
    plan = Plan(tiny_day([car(broker_price=100.004)], idle_penalty=0.004 / 720))
    written = plan_json(plan)["cost"]
    assert (written["cash"], written["idle_cost"], written["total"]) == (100.0, 0.01, 100.01)
