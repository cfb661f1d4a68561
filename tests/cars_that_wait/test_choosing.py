from dataclasses import replace

import pytest

from elv_core.exports.itinerary.sentences import quality
from elv_core.exports.plan.json_data import plan_json
from elv_core.exports.plan.report import report_html
from elv_core.exports.plan.terminal_text import summary
from elv_core.model.checker import check_plan
from elv_core.model.choices import Choices, Wait
from elv_core.model.plan import Plan
from elv_core.solvers.contract import Options
from elv_core.storage import codec
from elv_core.waiting.choosing import plan_with_waiting
from elv_core.waiting.forecast import Ahead
from elv_core.waiting.leeway import last_day, period
from tests.cars_that_wait.weeks import MONDAY, ONE_TRUCK, day
from tests.days import car, random_day, tiny_day, with_random_choices
from tests.exhaustive import brute_force

# With no places, a car of a later day stands at the dealer of today's that has its name.
TOMORROW = Ahead(booked=(car("A", date=day(1), place=None), car("A", date=day(1), place=None)))


def lone_car(choices=None, **details):
    """Alone it takes a trip of $70. Tomorrow a trip to its dealer has a place free."""
    problem = tiny_day([car("A", **{"date": MONDAY, "last_date": day(1), "place": None, **details})])
    return replace(problem, choices=Choices() if choices is None else choices)


def test_a_car_waits_for_a_trip_that_passes_by_and_says_why():
    plan = plan_with_waiting(lone_car(), MONDAY, TOMORROW)
    wait = plan.problem.choices.waiting[0]
    assert (plan.trips, plan.cost.total, plan.status) == ((), 0, "optimal")
    assert (wait.last_day, wait.cost_today) == (day(1), 70)
    assert wait.cost_later < 30
    assert quality(plan) == "Best possible plan, for the cars taken today"
    data = plan_json(plan)
    assert [(each["car"], each["dealer"], each["last_day"]) for each in data["waiting"]] == [(1, "A", "2027-03-02")]
    assert (data["brokered"], data["uncollected"], data["respects_choices"]) == ([], [], False)
    assert [(each["due"], each["booked_cars"]) for each in data["coming_days"]] == [([1], 2)]
    for text in (summary(plan), report_html(plan)):
        assert "Today it would add $70." in text
        assert "not proven to be the best choice" in text
    assert codec.plan_from_json(codec.plan_to_json(plan)).problem.choices == plan.problem.choices


@pytest.mark.parametrize(
    "problem",
    [
        lone_car(urgent=True),
        lone_car(last_date=MONDAY),
        lone_car(closed_weekdays=(1,)),
        lone_car(Choices(sent={0: "T1"})),
        lone_car(Choices(on_truck={0: "T1"})),
        lone_car(Choices(kept_today=frozenset({0}))),
        lone_car(Choices(waiting={0: Wait(day(1), by_dispatcher=True)}), last_date=MONDAY),
        replace(lone_car(), settings=lone_car().settings.changed(days_off=["Tuesday"])),
    ],
)
def test_a_car_that_may_not_wait_is_collected(problem):
    plan = plan_with_waiting(problem, MONDAY, TOMORROW)
    assert (list(plan.carried), plan.problem.choices.waiting) == ([0], {})


def test_with_nothing_to_gain_a_car_is_taken_today_unless_the_dispatcher_or_its_dealer_says_otherwise():
    def day_with(choices, **details):
        cars = [car("A", date=MONDAY, last_date=day(3), place=None, **details), car("B"), car("C")]
        return plan_with_waiting(replace(tiny_day(cars), choices=choices), MONDAY)

    assert len(day_with(Choices(waiting={0: Wait(day(3))})).carried) == 3
    assert list(day_with(Choices(waiting={0: Wait(day(3), by_dispatcher=True)})).problem.choices.waiting) == [0]
    assert plan_json(day_with(Choices(), closed_weekdays=(0,)))["waiting"][0]["reason"].startswith(
        "Its dealer is closed"
    )


def test_a_car_that_nobody_can_ever_fetch_is_pointed_out_at_once():
    plan = plan_with_waiting(lone_car(opens=60, closes=120, broker_price=None), MONDAY)
    assert plan.uncollected == (0,)


def test_the_checker_refuses_to_carry_a_waiting_car_or_to_leave_one_past_its_last_day():
    problem = replace(lone_car(Choices(waiting={0: Wait(day(1))})), date=MONDAY)
    assert not check_plan(Plan(problem))
    assert [fault.rule for fault in check_plan(Plan.of_routes(problem, {"T1": [(0,)]}))] == ["choice"]
    assert [fault.rule for fault in check_plan(Plan(replace(problem, date=day(1))))] == ["choice"]


@pytest.mark.parametrize("seed", range(25))
def test_on_any_day_the_proof_is_true_of_the_cars_taken(seed):
    problem = with_random_choices(random_day(seed, 5, road_rules=True), seed, under_way=seed % 2)
    cars = tuple(replace(own, date=MONDAY, last_date=day((seed + n) % 3)) for n, own in enumerate(problem.cars))
    plan = plan_with_waiting(replace(problem, cars=cars), MONDAY, options=Options(threads=1))
    choices, best = plan.problem.choices, brute_force(plan.problem)
    settled = {*choices.sent, *choices.on_truck, *choices.on_broker, *choices.cancelled}
    assert all(cars[waiting].last_date > MONDAY and waiting not in settled for waiting in choices.waiting)
    assert plan.rank == pytest.approx(best.rank, abs=0.01)


def test_the_last_day_is_one_on_which_both_sides_work():
    settings = ONE_TRUCK.changed(days_off=["Sunday", day(5)])
    until_sunday = car(date=MONDAY, last_date=day(6), closed_weekdays=(4,))
    assert last_day(until_sunday, MONDAY, settings) == day(3)
    assert last_day(until_sunday, day(3), settings) is None
    assert period([until_sunday, car(date=day(6))], settings) == [*map(day, range(5)), day(6)]
    assert period([replace(until_sunday, last_date=MONDAY.max)], settings)[-1] == day(14)


def test_with_no_truck_on_any_day_a_car_goes_to_its_broker_at_once():
    problem = lone_car()
    plan = plan_with_waiting(replace(problem, settings=problem.settings.changed(trucks=[])), MONDAY)
    assert list(plan.brokered) == [0]
