from dataclasses import replace

import pytest

from elv_core.dispatch import decisions, events
from elv_core.dispatch.differences import cost_of_change, news_for_brokers, news_for_drivers
from elv_core.dispatch.drafts import draft
from elv_core.dispatch.least_change import least_change
from elv_core.dispatch.own_truck_verdict import verdict
from elv_core.dispatch.placings import Mover, best_of
from elv_core.dispatch.replan import replan
from elv_core.errors import InputError
from elv_core.model.brokers import Offer, Rate, RateCard
from elv_core.model.checker import check_plan
from elv_core.model.driving import drive
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck
from elv_core.model.units import clock
from elv_core.planning import build_problem
from tests.days import car, tiny_day

TWINS = [Truck(name=name, trip_cost=50, km_cost=1) for name in ("T1", "T2")]


def planned(cars=None, trucks=TWINS, **routes):
    """By default T1 leaves at 08:00, and starts loading A, B and C at 08:10, 08:40 and 09:10."""
    return Plan.of_routes(tiny_day(cars, trucks), routes or {"T1": [(0, 1, 2)]})


def test_a_pin_moves_the_trip_and_tells_both_drivers():
    before = planned()
    after = replan(before, decisions.give_to_truck(before, 1, "T2"))
    assert (after.routes, after.status) == ({"T1": [], "T2": [after.trips[0].load]}, "optimal")
    assert cost_of_change(before, after) == "$0.00 to pay"
    news = news_for_drivers(before, after)
    assert news["T1"][0] == "No longer collects A (car 1), B (car 2), C (car 3): now on T2."
    assert news["T2"][0].startswith("New trip at 08:00: ")


def test_a_driver_is_told_of_a_trip_that_is_merged_into_another():
    before = planned(T1=[(0, 1), (2,)])
    assert news_for_drivers(before, planned())["T1"] == [
        f"The {clock(before.trips[1].depart)} trip is called off.",
        "The 08:00 trip now collects, in this order: A (car 1), B (car 2), C (car 3).",
    ]


def test_a_car_goes_to_the_chosen_broker_at_that_brokers_price():
    rates = RateCard((Rate("Cheap", "", 20), Rate("Dear", "", 150)))
    before = Plan.of_routes(replace(tiny_day(), rates=rates), {"T1": [(0, 1, 2)]})
    assert [offer.broker for offer in decisions.broker_offers(before, 2)] == ["Cheap", None, "Dear"]
    after = replan(before, decisions.give_to_broker(before, 2, "Dear"))
    assert after.brokered == {2: Offer("Dear", 150)}
    assert cost_of_change(before, after) == "+$140.00 to pay"
    assert news_for_brokers(before, after) == ["Book C (car 3) with Dear, at $150.00."]
    assert replan(after, decisions.release(after, 2)).cost == before.cost


def test_a_pin_with_no_room_is_refused():
    before = planned([car("A", closes=490), car("B", closes=490, broker_price=None)], TWINS[:1], T1=[(1,)])
    with pytest.raises(InputError, match=r"no room .*A \(car 1\)|A \(car 1\).* no room"):
        replan(before, decisions.give_to_truck(before, 0, "T1"))


FULL = planned([car("A"), car("B"), car("C"), car("D")])
AT_8_45 = events.set_time(FULL, 525, ordered=[3])
LOCKED = decisions.lock(planned(), planned().trips[0])
AWKWARD = planned([car("A"), car("B", four_wheel_drive=True), car("C", closes=485, broker_price=None)], T1=[(0,)])


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        (lambda: Mover(AWKWARD, 1).join(AWKWARD.trips[0], 1).made(), "B's 4x4 must be loaded first."),
        (lambda: best_of(Mover(AWKWARD, 2).new_trips("T2")).made(), "C closes at 08:05, and T2 arrives at 08:10."),
        (lambda: Mover(FULL, 3).join(FULL.trips[0], 0).made(), "08:00 trip is full"),
        (lambda: decisions.keep_off_brokers(AWKWARD, 2), "No truck can reach it in its window"),
        (lambda: decisions.give_to_broker(AWKWARD, 2), "No broker has a price for C"),
        (lambda: decisions.give_to_truck(LOCKED, 0, "T2"), "T1's 08:00 trip is locked."),
        (lambda: events.cancel_car(LOCKED, 0), "T1's 08:00 trip is locked."),
        (lambda: decisions.give_to_broker(AT_8_45, 2), "has already left"),
        (lambda: decisions.unlock(AT_8_45, AT_8_45.trips[0]), "has already left"),
        (lambda: decisions.give_to_truck(AT_8_45, 3, "T2"), "already ordered"),
        (lambda: events.cancel_car(AT_8_45, 0), "it was loaded by 08:30"),
        (lambda: events.set_time(AT_8_45, 500), "already at 08:45"),
        (lambda: decisions.give_to_truck(events.take_truck_out(planned(), "T2"), 0, "T2"), "T2 is out of service."),
        (lambda: events.add_cars(planned(), [car()]), "your own travel table"),
    ],
)
def test_a_refusal_names_its_rule(change, rule):
    with pytest.raises(InputError, match=rule):
        change()


def test_a_move_by_hand_is_priced_pinned_and_keeps_the_bound():
    before = replace(planned(), lower_bound=90)
    after = best_of(Mover(before, 2).new_trips("T2")).made()
    assert after.routes == {"T1": [(0, 1)], "T2": [(2,)]}
    assert (after.gap, after.problem.choices.on_truck) == (60, {2: "T2"})
    back = Mover(after, 2).join(after.trips[0], 0).made()
    assert (back.routes["T1"], back.lower_bound) == ([(2, 0, 1)], None)


def test_a_move_by_hand_leaves_other_trips_at_their_times():
    before = planned(T1=[(0,), (1,)])
    assert before.trips[1] in best_of(Mover(before, 0).new_trips("T2")).made().trips


def test_a_truck_that_goes_out_keeps_only_the_cars_whose_loading_began():
    before = decisions.give_to_truck(planned(), 2, "T1")
    after = replan(before, events.take_truck_out(events.set_time(before, 525), "T1"))
    assert after.routes == {"T1": [(0, 1)], "T2": [(2,)]}
    assert after.trips_of("T1")[0].stops == before.trips[0].stops[:2]
    assert after.trips_of("T2")[0].depart == 525
    assert news_for_drivers(before, after)["T1"][:2] == [
        "Out of service.",
        "No longer collects C (car 3): now on T2.",
    ]


def test_a_car_further_down_a_trip_under_way_can_be_cancelled():
    after = replan(AT_8_45, events.cancel_car(AT_8_45, 2))
    assert (after.routes["T1"], list(after.brokered), after.uncollected) == ([(0, 1)], [3], ())


def test_an_added_car_is_planned_on_the_old_roads_and_prices():
    problem = build_problem([car("A", broker_price=500), car("B", broker_price=7)], Settings())
    problem.table.km[-1, 0] += 1  # as if the road service has since changed its mind
    before = Plan.of_routes(problem, {"T1": [(0,)]})
    after = replan(before, events.add_cars(events.set_time(before, 600, [1]), [car("New", broker_price=None)]))
    assert before.trips[0] in after.trips
    assert after.brokered == {1: Offer(None, 7)}
    assert after.carried[2].depart >= 600


def test_of_equal_plans_the_one_with_the_old_trucks_and_times_is_chosen():
    problem = tiny_day([car(name) for name in "ABC"], [truck.changed(capacity=1) for truck in TWINS])
    first, second = TWINS
    old = Plan(problem, (drive(problem, first, (0,), 600), drive(problem, second, (1,), 700)))
    shuffled = Plan.of_routes(problem, {"T1": [(1,)], "T2": [(2,), (0,)]})
    settled = least_change(old, shuffled)
    assert set(old.trips) < set(settled.trips)
    assert (settled.cost, check_plan(settled)) == (shuffled.cost, [])


def test_identical_trucks_get_their_own_days_back():
    old, swapped = planned(T1=[(0, 1)], T2=[(2,)]), planned(T1=[(2,)], T2=[(1, 0)])
    assert least_change(old, swapped).routes == {"T1": [(0, 1)], "T2": [(2,)]}


def test_a_cheaper_plan_is_not_given_up_for_a_smaller_change():
    before = planned(T1=[(0,), (1,)], T2=[(2,)])
    assert replan(before, draft(before)).cost.total == 90


@pytest.mark.parametrize(
    ("gaps", "words"),
    [
        ((0, 0), "this is exact"),
        ((2, 3), "surely dearer: between the best possible plans, it is from +$3.00 to +$8.00"),
        ((2, 9), "Too close to call: between the best possible plans, it is from $0.00 to +$8.00"),
    ],
)
def test_taking_a_car_ourselves_is_judged_against_both_gaps(gaps, words):
    before = planned([car("A"), car("B", broker_price=4)], T1=[(0,)])
    after = replan(before, decisions.keep_off_brokers(before, 1))
    bounded = [
        replace(plan, lower_bound=plan.cost.total - gap) for plan, gap in zip((before, after), gaps, strict=True)
    ]
    assert "+$6.00 to pay" in verdict(*bounded, 1)
    assert words in verdict(*bounded, 1)
    assert "only a guide" in verdict(before, after, 1)
