from dataclasses import replace
from types import SimpleNamespace

import pytest

from elv_core.model.brokers import Rate, RateCard
from elv_core.model.choices import Choices
from elv_core.model.driving import drive
from elv_core.model.plan import Plan
from elv_core.office.days.news import news_between, told_before
from tests.days import car, tiny_day
from tests.office.tracking.tiny import TWINS
from tests.office.working import MONDAY, send


def version(*trips, dealers="ABC", **changes):
    """Each trip is a truck, its cars and its departure. A car's id is its letter."""
    problem = replace(tiny_day([car(dealer) for dealer in dealers], TWINS), **changes)
    driven = [drive(problem, problem.trucks[truck], tuple(map(dealers.index, cars)), at) for truck, cars, at in trips]
    return SimpleNamespace(plan=Plan(problem, tuple(driven)), car_ids=dealers, busy_trucks=[trip[0] for trip in trips])


BEFORE = version(("T1", "AB", 600))


@pytest.mark.parametrize(
    ("after", "lines"),
    [
        (version(("T1", "AB", 600), dealers="CBA"), []),
        (version(("T1", "AB", 591)), []),
        (version(("T1", "AB", 609)), []),
        (version(("T1", "AB", 610)), ["The 10:00 trip now leaves at 10:10."]),
        (version(("T1", "ABC", 599)), ["Added: C, at 11:09."]),
        (version(("T1", "B", 630)), ["Removed: A, which was at 10:10."]),
        (version(("T1", "BA", 600)), ["B is now at 10:10, not 10:40.", "A is now at 10:40, not 10:10."]),
        (version(("T1", "AB", 640), choices=Choices(now=650)), []),
        (
            version(("T1", "AB", 600), cars=(car("A", notes="Gate"), car("B"), car("C"))),
            ["The details of A have changed."],
        ),
    ],
)
def test_a_driver_is_told_what_changed_and_no_small_shift(after, lines):
    assert news_between(BEFORE, after).drivers == {"T1": lines, "T2": []}


def test_each_broker_has_his_own_news():
    cars = tuple(car(dealer, broker_price=None) for dealer in "ABC")
    before = version(("T1", "AB", 600), cars=cars, rates=RateCard((Rate("Nord", "", 20),)))
    after = version(("T1", "AB", 600), cars=cars, rates=RateCard((Rate("Sud", "", 30),)))
    assert news_between(before, after).by_broker == {
        "Nord": ["Call off C (car 3) with Nord, at $20.00."],
        "Sud": ["Book C (car 3) with Sud, at $30.00."],
    }
    dearer = version(("T1", "AB", 600), cars=cars, rates=RateCard((Rate("Nord", "", 25),)))
    assert news_between(before, dearer).brokers == ["C (car 3) is now at $25.00, not $20.00."]


def test_a_driver_is_not_told_of_what_he_reported(tiny):
    today = tiny("ABC", {"T1": "ABC"})
    today.taps("08:15 failed A")
    today.at("08:30").office.out_of_service(MONDAY, "T1")
    day = send(today.office)
    assert news_between(told_before(day), day.sent, day).drivers == {
        "T1": ["Your truck is out of service.", "Removed: C, which was at 09:10."],
        "T2": ["Added: C, at 08:40."],
    }
