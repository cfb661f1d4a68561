import math
from dataclasses import replace
from statistics import NormalDist

import pytest

from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.risk import Risk, risk_basis, risk_of, risk_sentence
from elv_core.model.settings import Break, RushHour, Settings, Truck
from tests.days import car, random_day, tiny_day
from tests.exhaustive import brute_force


def share_over(ratio, spread=0.19):
    return 1 - NormalDist(-(spread**2) / 2, spread).cdf(math.log(ratio))


def risk(cars, loads=((0,),), **day):
    return risk_of(Plan.of_routes(tiny_day(cars, **day), {"T1": loads}))


def test_a_stop_is_late_as_often_as_the_lognormal_says():
    found = risk([car(closes=492)])
    assert found.late[0] == found.any_late == found.any_trouble == pytest.approx(share_over(1.2), abs=0.01)
    assert found == risk([car(closes=492)])


def test_a_rush_hour_stretches_the_draw():
    found = risk([car(closes=504)], rush_hours=[RushHour(start="07:00", end="09:00", factor=2)])
    assert found.any_late == pytest.approx(share_over(1.2), abs=0.01)


def test_missing_the_morning_is_not_late_where_the_dealer_reopens_but_may_bring_overtime():
    found = risk([car(closed=((492, 1190),))])
    assert (found.any_late, found.overtime["T1"]) == (0, pytest.approx(share_over(1.2), abs=0.01))


def test_a_break_passes_a_delay_on():
    cars, trucks = [car(), car(closes=572)], [Truck(name="T1")]
    rested = risk(cars, ((0,), (1,)), trucks=trucks, breaks=[Break(earliest="08:50", latest="09:00")])
    assert rested.late[1] > share_over(1.2) + 0.1


def test_what_is_past_has_no_risk():
    plan = Plan.of_routes(tiny_day([car(closes=490)]), {"T1": [(0,)]})
    later = Plan(replace(plan.problem, choices=Choices(now=500, locked=plan.trips)), plan.trips)
    assert risk_of(later).any_late == 0 < risk_of(plan).any_late


@pytest.mark.parametrize("seed", range(8))
def test_with_no_spread_a_valid_plan_always_holds(seed):
    day = random_day(seed, most_cars=4, road_rules=True)
    day = replace(day, settings=day.settings.changed(travel=day.settings.travel.changed(spread=0)))
    assert risk_of(brute_force(day)).any_trouble == 0


def test_the_words_never_promise_every_day_where_trouble_was_seen():
    assert risk_sentence(Risk(0.001, 0, 0.001, {}, {})) == (
        "On 99 days in 100, every car is loaded in its window. On 100 days in 100, no driver works overtime."
    )
    assert "off by 15% on average" in risk_basis(Settings())
