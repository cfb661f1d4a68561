import pytest

from elv_core.dispatch import decisions, events
from elv_core.dispatch.differences import news_for_drivers
from elv_core.dispatch.placings import Mover
from elv_core.dispatch.reasons import needs_a_call, reason
from elv_core.dispatch.replan import replan, replan_both
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.settings import Break
from tests.days import car, tiny_day


@pytest.mark.parametrize(("broker_price", "moves"), [(20, False), (30, True)])
def test_a_sent_car_moves_only_to_save_the_price_and_the_cheapest_plan_stands_beside(broker_price, moves):
    """B would add $10 to A's trip."""
    sent = Plan.of_routes(tiny_day([car("A"), car("B", broker_price=broker_price)]), {"T1": [(0,)]})
    both = replan_both(sent, events.as_sent(sent, sent))
    assert (both.steady.moved, both.steady.lower_bound) == ((1,) if moves else (), pytest.approx(80, abs=0.005))
    assert both.steady.steady_gap == pytest.approx(0, abs=0.005)
    if moves:
        assert (both.cheapest, both.steady.status, both.steady.cost.total) == (None, "optimal", 80)
        assert check_plan(decisions.lock(both.steady, both.steady.trips[0])) == []
    else:
        assert (both.steady.status, both.steady.trips, both.cheapest.cost.total) == ("feasible", sent.trips, 80)
        assert reason(both.steady, 1).startswith("It stays with the broker, as sent")


def test_a_car_that_closes_inside_the_notice_is_flagged_and_not_brokered_until_agreed():
    cars = [car("Soon", 540, 600), car("Later", 540, 700), car("Ordered", 540, 600)]
    sent = Plan.of_routes(tiny_day(cars), {"T1": [(0, 1)]})
    after = replan(sent, events.take_truck_out(events.set_time(events.as_sent(sent, sent), 520), "T1"))
    assert (after.uncollected, list(after.brokered), needs_a_call(after, 0)) == ((0,), [1, 2], True)
    assert "Brokers need 1 h 30 of notice" in reason(after, 0)
    agreed = Mover(after, 0).to_broker(decisions.broker_offers(after, 0)[0]).made()
    assert (agreed.uncollected, check_plan(agreed)) == ((), [])


@pytest.mark.parametrize(("now", "next_start"), [(485, 500), (500, 510)])
def test_a_car_cancelled_on_the_way_or_at_the_door_still_costs_its_km(now, next_start):
    before = Plan.of_routes(tiny_day([car("A"), car("B")]), {"T1": [(0, 1)]})
    after = replan(before, events.cancel_car(events.set_time(before, now), 0))
    (trip,) = after.trips
    assert (trip.load, trip.path, trip.stops[0].start, after.cost.cash) == ((1,), (0, 1), next_start, 80)
    assert news_for_drivers(before, after)["T1"][0] == "No longer collects A (car 1): cancelled."


def test_a_trip_whose_only_car_is_cancelled_comes_home_empty_and_is_paid_for():
    before = Plan.of_routes(tiny_day([car("A"), car("B", opens=600)]), {"T1": [(0,), (1,)]})
    after = replan(before, events.cancel_car(events.set_time(before, 485), 0))
    assert (after.routes, after.cost.cash, after.trips[1]) == ({"T1": [(), (1,)]}, 140, before.trips[1])


def test_a_break_that_has_begun_is_finished_and_not_taken_again():
    day = tiny_day([car("A"), car("B")], breaks=[Break(earliest="08:30", latest="09:00")])
    resting = events.set_time(Plan.of_routes(day, {"T1": [(0,)]}), 540)
    after = replan(resting, decisions.keep_off_brokers(resting, 1))
    assert ([rest.start for rest in after.breaks_of("T1")], after.carried[1].depart) == ([530], 560)
