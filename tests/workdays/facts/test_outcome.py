from dataclasses import replace
from types import SimpleNamespace

from elv_core.model.brokers import Offer
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.workdays.facts.outcome import read_outcome
from elv_core.workdays.facts.reports import Kind, Reason, Report
from tests.days import car, tiny_day

TRUCKS = [Truck(name="T1"), Truck(name="T2")]


def plan_of(dealers="ABCD", **routes):
    return Plan.of_routes(tiny_day([car(dealer) for dealer in dealers], TRUCKS), routes)


def tap(kind, minute, trip=0, car=None, version=1, truck="T1", **details):
    return Report(kind, version, minute, truck, trip, car, by_phone=True, **details)


def read_later(plan, reports):
    """Version 1 is PLAN and version 2 is `plan`. A car's id is its dealer's letter."""
    versions = {
        number: SimpleNamespace(plan=own, car_ids=[ord(car.dealer) for car in own.problem.cars])
        for number, own in ((1, PLAN), (2, plan))
    }
    return read_outcome(plan, reports, versions, versions[2].car_ids)


PLAN = plan_of(T1=[(0, 1), (2,)])


def test_what_nobody_reported_is_only_planned():
    outcome = read_outcome(PLAN, [])
    assert [(car.status, car.loaded) for car in outcome.cars] == [("planned", None)] * 4
    assert not outcome.reported
    assert [(trip.left, trip.back) for trip in outcome.trips] == [(None, None)] * 2


def test_loaded_alone_collects_the_car_and_invents_no_other_time():
    outcome = read_outcome(PLAN, [tap(Kind.LOADED, 520, car=1)])
    loaded, trip = outcome.cars[1], outcome.trips[0]
    assert (loaded.status, loaded.truck, loaded.arrived, loaded.loaded) == ("collected", "T1", None, 520)
    assert (trip.begun, trip.cars, trip.left, trip.back) == (True, (1,), None, None)
    assert outcome.cars[0].status == "planned"


def test_an_undo_counts_even_if_it_comes_first_but_not_from_another_truck():
    slip = tap(Kind.LOADED, 520, car=0)
    assert read_outcome(PLAN, [slip.undoing(), slip]).cars[0].status == "planned"
    assert read_outcome(PLAN, [slip, replace(slip.undoing(), truck="T2")]).cars[0].status == "collected"


def test_a_failed_car_keeps_its_reason_and_note():
    failed = read_outcome(PLAN, [tap(Kind.FAILED, 500, car=0, reason=Reason.CLOSED, note="Gate locked")]).cars[0]
    assert (failed.status, failed.failed_at, failed.loaded) == ("failed", 500, None)
    assert (failed.reason, failed.notes) == (Reason.CLOSED, ("Gate locked",))


def test_a_brokers_car_keeps_the_price_agreed_when_it_was_collected():
    dearer = Plan.of_routes(tiny_day([car(dealer, broker_price=130.0) for dealer in "ABCD"], TRUCKS), {})
    collected = read_later(dearer, [Report(Kind.LOADED, 1, car=3)]).cars[3]
    assert (collected.status, collected.offer, collected.loaded) == ("collected", Offer(None, 100.0), None)


def test_the_drivers_time_wins_over_the_offices():
    reports = [Report(Kind.LOADED, 1, 560, "T1", 0, 0), tap(Kind.LOADED, 515, car=0)]
    assert read_outcome(PLAN, reports).cars[0].loaded == 515


def test_facts_follow_their_cars_into_a_reordered_list_and_outlive_a_shorter_one():
    later = plan_of("DCB", T1=[(2,), (1,)])
    reports = [tap(Kind.LOADED, 510, car=0), tap(Kind.LOADED, 540, car=1), tap(Kind.BACK, 550, version=2)]
    outcome = read_later(later, reports)
    assert [(car.car.dealer, car.number, car.status) for car in outcome.cars] == [
        ("D", 0, "planned"),
        ("C", 1, "planned"),
        ("B", 2, "collected"),
        ("A", None, "collected"),
    ]
    assert [(trip.cars, trip.back) for trip in outcome.trips] == [((3, 2), 550), ((), None)]


def test_a_late_tap_stands_though_the_car_has_since_gone_to_another_truck():
    moved = plan_of(T1=[(2,)], T2=[(0, 1)])
    outcome = read_later(moved, [tap(Kind.LOADED, 510, car=0)])
    assert outcome.cars[0].truck == "T1"
    assert [outcome.is_sent_for_in_vain(car) for car in outcome.cars] == [True, False, False, False]
    assert [(trip.planned, trip.cars) for trip in outcome.trips_of("T1")] == [(None, (0,)), (moved.trips[0], ())]


def test_two_trips_driven_stay_two_though_a_later_version_joins_them():
    joined = plan_of(T1=[(0, 1, 2)])
    reports = [tap(Kind.LOADED, 510, car=0), tap(Kind.BACK, 550), tap(Kind.LOADED, 600, trip=1, car=2)]
    assert [trip.cars for trip in read_later(joined, reports).trips] == [(0,), (2,)]
