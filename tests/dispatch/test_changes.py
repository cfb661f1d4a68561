from dataclasses import replace

import pytest

from elv_core.dispatch import decisions
from elv_core.dispatch.differences import cost_of_change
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
from elv_core.model.settings import Truck
from tests.days import car, tiny_day

TWINS = [Truck(name=name, trip_cost=50, km_cost=1) for name in ("T1", "T2")]


def planned(cars=None, trucks=TWINS, **routes):
    """By default T1 leaves at 08:00, and starts loading A, B and C at 08:10, 08:40 and 09:10."""
    return Plan.of_routes(tiny_day(cars, trucks), routes or {"T1": [(0, 1, 2)]})


def test_a_pin_moves_the_trip():
    before = planned()
    after = replan(before, decisions.give_to_truck(before, 1, "T2"))
    assert (after.routes, after.status) == ({"T1": [], "T2": [after.trips[0].load]}, "optimal")
    assert cost_of_change(before, after) == "$0.00 to pay"


def test_a_car_goes_to_the_chosen_broker_at_that_brokers_price():
    rates = RateCard((Rate("Cheap", "", 20), Rate("Dear", "", 150)))
    before = Plan.of_routes(replace(tiny_day(), rates=rates), {"T1": [(0, 1, 2)]})
    assert [offer.broker for offer in decisions.broker_offers(before, 2)] == ["Cheap", None, "Dear"]
    after = replan(before, decisions.give_to_broker(before, 2, "Dear"))
    assert after.brokered == {2: Offer("Dear", 150)}
    assert cost_of_change(before, after) == "+$140.00 to pay"
    assert replan(after, decisions.release(after, 2)).cost == before.cost


def test_a_pin_with_no_room_is_refused():
    before = planned([car("A", closes=490), car("B", closes=490, broker_price=None)], TWINS[:1], T1=[(1,)])
    with pytest.raises(InputError, match=r"no room .*A \(car 1\)|A \(car 1\).* no room"):
        replan(before, decisions.give_to_truck(before, 0, "T1"))


FULL = planned([car("A"), car("B"), car("C"), car("D")])
AT_8_45 = draft(FULL, now=525, locked=FULL.trips, on_broker={3: None}, ordered=FULL.brokered)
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
        (lambda: decisions.give_to_broker(AT_8_45, 2), "has already left"),
        (lambda: decisions.unlock(AT_8_45, AT_8_45.trips[0]), "has already left"),
        (lambda: decisions.give_to_truck(AT_8_45, 3, "T2"), "already ordered"),
        (lambda: decisions.call_off(AT_8_45, 0), "No broker has an open order for A"),
        (
            lambda: decisions.give_to_truck(draft(planned(), trucks_out=frozenset({"T2"})), 0, "T2"),
            "T2 is out of service.",
        ),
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
