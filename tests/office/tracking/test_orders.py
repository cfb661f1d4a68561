"""Brokers who say no, and orders that are called off."""

import pytest

from elv_core.dispatch import decisions
from elv_core.dispatch.placings import Mover
from elv_core.dispatch.reasons import reason
from elv_core.errors import InputError
from elv_core.model.brokers import Rate, RateCard
from elv_core.office.days.news import news_between
from tests.office.working import MONDAY, QUICK, carriers, plan, send

CARD = RateCard((Rate("Nord", "", 20), Rate("Sud", "", 30), Rate("Est", "", 40)))
BROKERED = ["A,08:00,20:00,", "B,14:00,20:00,"]


def call_off(today, number):
    return today.office.decide(today.day, lambda now: decisions.release(now, number), "Called off", QUICK).result()


def test_a_whole_order_that_is_refused_goes_to_the_next_cheapest_and_never_back(tiny):
    today = tiny(BROKERED, {}, rates=CARD).at("09:00")
    day = today.office.pass_on(today.day, today.day.outcome.order_of("Nord"), options=QUICK).result()
    assert carriers(day.current) == {"A": "Sud", "B": "Sud"}
    assert list(news_between(day.sent, day.current, day).by_broker) == ["Sud"], "Nord knows"
    today.office.send(day)
    assert (carriers(send(today.office).sent), today.alerts()) == ({"A": "Sud", "B": "Sud"}, [])


def test_the_dispatcher_can_choose_the_next_broker_but_not_the_same(tiny):
    today = tiny(BROKERED, {}, rates=CARD).at("09:00")
    with pytest.raises(InputError, match="Nord has no price"):
        today.office.pass_on(today.day, [today.fate("A").id], "Nord", QUICK)
    assert today.day.reports == []
    day = today.office.pass_on(today.day, [today.fate("A").id], "Est", QUICK).result()
    assert carriers(day.current) == {"A": "Est", "B": "Nord"}


def test_an_order_is_called_off_once_its_window_is_open_and_undo_restores_it(tiny):
    today = tiny(BROKERED, {}, rates=CARD).at("09:00")
    day = call_off(today, 0)
    assert news_between(day.sent, day.current, day).called_off == ["Call off A (car 1) with Nord, at $20.00."]
    assert today.office.alerts(day)[0].text.endswith("This one calls off 1 order.")
    today.office.undo(day)
    assert carriers(plan(today.office).current)["A"] == "Nord"
    today.office.send(call_off(today, 0))
    assert carriers(send(today.office).sent)["A"] == "Sud"


@pytest.mark.parametrize(("price", "broker"), [(10, "Nord"), (2, "Sud")])
def test_an_order_goes_to_a_cheaper_broker_only_if_the_saving_pays_for_it(tiny, price, broker):
    today = tiny(BROKERED, {}, rates=CARD).at("09:00")
    today.office.store.save_rates(CARD.adjusted("Sud", price - 30), today.office.store.load_rates().version)
    assert carriers(plan(today.office).current) == {"A": "Nord", "B": broker}


@pytest.mark.parametrize(("price", "moves"), [(20, False), (30, True)])
def test_an_order_goes_to_a_truck_only_if_the_saving_pays_for_it(tiny, price, moves):
    """B would add $10 to A's trip."""
    today = tiny(["A", f"B,08:00,20:00,{price}"], {"T1": "A"})
    version = plan(today.office).current
    assert (version.plan.moved, version.plan.lower_bound) == ((1,) * moves, pytest.approx(80, abs=0.005))
    assert len(news_between(today.day.sent, version).called_off) == moves
    if not moves:
        assert (version.plan.status, version.cheapest.cost.total) == ("feasible", 80)
        assert reason(version.plan, 1).startswith("It stays with the broker, as sent")


def test_a_car_that_closes_inside_the_notice_is_not_brokered_until_agreed(tiny):
    today = tiny(["Soon,09:00,10:00,100", "L,09:00,11:40,100", "Ordered,09:00,10:00,100"], {}).at("07:00")
    today.office.send(today.office.decide(today.day, lambda now: decisions.give_to_truck(now, 0, "T1"), "").result())
    today.at("08:40").office.set_working(MONDAY, {"T2": False})
    today.office.out_of_service(MONDAY, "T1")
    assert "Brokers need 1 h 30 of notice" in reason(plan(today.office).current.plan, 0)
    assert ("uncollected", "call_broker") in today.alerts()

    def agreed(now):
        return Mover(now, 0).to_broker(decisions.broker_offers(now, 0)[0]).made()

    assert 0 in today.office.arrange(today.day, agreed, "Agreed").result().current.plan.brokered
