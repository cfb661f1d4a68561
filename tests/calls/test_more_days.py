from dataclasses import replace

import pytest

from elv_core.calls.more_days import calls_to_wait, leeway_worth
from elv_core.calls.quotes import quote_day
from elv_core.model.cars import Place
from elv_core.planning import build_problem
from elv_core.solvers import solve
from elv_core.solvers.contract import Options, Run
from elv_core.waiting.forecast import Ahead
from tests.cars_that_wait.weeks import MONDAY, ONE_TRUCK, day
from tests.days import car

NEAR, FAR = car("Near", place=Place(45.61, -73.7)), car("Far", place=Place(45.8, -74.0), broker_price=150.0)
TOMORROW = Ahead(booked=(replace(FAR, dealer="Next door", date=day(1), broker_price=None),), typical=((),))


def planned(*cars):
    return solve(build_problem(cars, ONE_TRUCK))


@pytest.mark.parametrize("price", [150.0, None])
def test_a_far_car_is_worth_asking_to_wait_for_a_trip_that_goes_there_tomorrow(price):
    plan = planned(NEAR, replace(FAR, broker_price=price))
    call = calls_to_wait(plan, MONDAY, TOMORROW, Run(Options()))[0]
    together, alone = planned(*TOMORROW.booked, FAR), planned(*TOMORROW.booked)
    real = plan.cost.total + alone.cost.total - planned(NEAR).cost.total - together.cost.total
    assert (call.car, call.asked.last_date) == (1, day(1))
    assert real - 6 < call.saving < real  # the forecast charges a few dollars for the delay
    assert "until Tuesday: should save about" in call.words


def test_nobody_is_asked_about_an_urgent_car_or_a_day_on_which_its_dealer_is_closed():
    for far in (replace(FAR, urgent=True), replace(FAR, closed_weekdays=(1,))):
        assert 1 not in [call.car for call in calls_to_wait(planned(NEAR, far), MONDAY, TOMORROW, Run(Options()))]


def test_a_quote_says_what_leeway_is_worth():
    plan = planned(NEAR)
    quoted = quote_day(plan, FAR, 3)
    leeway = leeway_worth(plan, MONDAY, FAR, quoted, TOMORROW, Run(Options()))
    assert (leeway.last_date, leeway.saving > 50) == (day(2), True)
    assert leeway_worth(plan, MONDAY, replace(FAR, urgent=True), quoted, TOMORROW, Run(Options())) is None
