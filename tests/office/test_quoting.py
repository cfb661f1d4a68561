from dataclasses import replace

from elv_core.jobs.job import run_here
from elv_core.office.days.quoting import Unplanned, quote_days
from elv_core.office.days.standing import on_the_board
from tests.office.working import MONDAY, TUESDAY, fate, upload


def test_a_car_is_priced_on_a_day_that_has_a_plan_and_on_one_that_has_none(sent):
    upload(sent, "New", key=TUESDAY)
    neighbour, tuesday, stamp = fate(sent, "New", TUESDAY).car, sent.day(TUESDAY), sent.stamp()
    days = {MONDAY: on_the_board(sent.day(MONDAY)), TUESDAY: Unplanned((neighbour,), tuesday.settings, tuesday.rates)}
    car = replace(neighbour, dealer="Next door", reference="", date=None, opens=0, closes=1439)
    quoted = run_here(quote_days, days, car, sent.ahead(MONDAY)).result()
    assert [(key, day.broker.price) for key, day in quoted.items()] == [(MONDAY, 300), (TUESDAY, 300)]
    paid = {key: day.cheapest_on_our_trucks.paid for key, day in quoted.items()}
    assert paid[TUESDAY] == 0 < paid[MONDAY] < 300, "on Tuesday it shares its neighbour's trip"
    assert (quoted[TUESDAY].leeway, sent.stamp()) == (None, stamp)
