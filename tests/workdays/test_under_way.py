import datetime
from dataclasses import replace

import pytest

from elv_core.model.plan import Plan
from elv_core.workdays import DayKey, Workdays, under_way
from elv_core.workdays.news import news_between, told_before
from elv_core.workdays.under_way import as_things_stand, is_overtaken
from elv_core.workdays.versions import Planned
from tests.days import car, tiny_day

CARS = [car("Early", closes=9 * 60), car("Brokered"), car("Late", opens=15 * 60)]


def plan_of(*loads, cars=CARS):
    return Plan.of_routes(tiny_day(cars), {"T1": loads})


@pytest.fixture
def workdays():
    return Workdays()


@pytest.fixture
def sent(workdays):
    day = workdays.day(DayKey(datetime.date.today() + datetime.timedelta(days=1)))
    return workdays.send(workdays.save_version(day, plan_of((0,), (2,)), "Planned"))


def test_the_clock_has_no_say_before_the_day(sent):
    assert as_things_stand(sent, sent.current.plan) is sent.current.plan


def test_at_noon_the_morning_is_fast_and_each_car_knows_its_carrier(sent):
    choices = as_things_stand(sent, sent.current.plan, 12 * 60).problem.choices
    assert ([trip.load for trip in choices.locked], choices.on_broker) == ([(0,)], {1: None})
    assert choices.sent == {0: "T1", 1: None, 2: "T1"}


def test_a_draft_is_overtaken_once_a_trip_that_it_changes_is_due(workdays, sent, monkeypatch):
    day = workdays.save_version(sent, plan_of((0,), (1, 2)), "Changed")
    for hour, overtaken in ((12, False), (16, True)):
        monkeypatch.setattr(under_way, "minute_now", lambda day, hour=hour: hour * 60)
        assert is_overtaken(day) is overtaken


def test_a_list_in_another_order_is_no_news_and_a_new_car_is(workdays, sent):
    cars = [replace(CARS[2], notes="Ring first"), car("New"), CARS[0], CARS[1]]
    day = workdays.save_version(sent, Planned(plan_of((2,), (0,), cars=cars), listed=4), "Planned again")
    for state in (day, workdays.send(day)):
        news = news_between(told_before(state), state.current)
        assert (news.drivers, news.brokers) == ({"T1": []}, ["Book New (car 2), at $100.00."])
