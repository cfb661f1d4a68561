import datetime
import random
from dataclasses import replace

import pytest

from elv_core.dispatch.decisions import release
from elv_core.errors import InputError
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.web.driver.steps import steps_of
from elv_core.workdays import DayKey, Workdays
from elv_core.workdays.facts.carrying_over import carry_over
from elv_core.workdays.facts.recording import outcome, record
from elv_core.workdays.facts.reports import Kind, Reason, Report
from elv_core.workdays.facts.so_far import forecasts, from_facts, progress_of
from elv_core.workdays.facts.ticking import trips_to_tick
from tests.days import brute_force, random_day
from tests.web.driver.sent_day import CARS, send


@pytest.fixture
def workdays():
    return Workdays()


def told(workdays, day, *reports):
    record(workdays, day, reports)
    return workdays.day(day.key)


def sent_again(workdays, day, plan):
    return workdays.send(workdays.save_version(day, plan, "Planned again"))


def t1(kind, minute, trip=0, car=None, version=1, **details):
    return Report(kind, version, minute, "T1", trip, car, **details)


def test_with_no_report_nothing_is_fixed_forecast_or_done(workdays):
    day = send(workdays)
    assert from_facts(day, day.sent.plan, 600) is day.sent.plan
    assert progress_of(day, day.sent, 600).cars == {}


def test_a_late_start_moves_the_rest_and_flags_the_window_that_it_will_miss(workdays):
    day = send(workdays, cars=[*CARS[:2], replace(CARS[2], closes=600), *CARS[3:]])
    day = told(workdays, day, t1(Kind.LEFT, 510), t1(Kind.LOADED, 540, car=0))
    expected = forecasts(outcome(day), 541)
    assert {car: (own.arrive, own.will_miss) for car, own in expected.items()} == {1: (550, False), 2: (610, True)}
    progress = progress_of(day, day.sent, 541).cars
    assert [(progress[car].state, progress[car].minute) for car in (0, 1)] == [("loaded", 540), ("expected", 550)]
    assert forecasts(outcome(day), None) == {}


def test_a_re_plan_starts_from_what_each_truck_carries_and_what_brokers_did(workdays):
    failed = t1(Kind.FAILED, 560, car=1, reason=Reason.NOT_THERE)
    day = told(workdays, send(workdays), t1(Kind.LOADED, 540, car=0), failed, Report(Kind.LOADED, 1, car=4))
    draft = from_facts(day, day.sent.plan, 565)
    gone, choices = draft.trips_of("T1")[0], draft.problem.choices
    assert (gone.load, gone.path, gone.km, gone in choices.locked) == ((0,), (0, 1), 30, True)
    assert (choices.cancelled, choices.on_broker) == ({1}, {4: "Nord"})
    after = outcome(sent_again(workdays, day, draft))
    assert [car.status for car in after.cars] == ["collected", "failed", "planned", "planned", "collected"]


def test_a_car_that_failed_can_be_put_back_and_collected_on_a_second_visit(workdays):
    failed = t1(Kind.FAILED, 525, car=1, reason=Reason.CLOSED)
    day = told(workdays, send(workdays), t1(Kind.LOADED, 510, car=0), failed, t1(Kind.BACK, 535))
    again = release(from_facts(day, day.sent.plan, 540), 1)
    day = sent_again(workdays, day, Plan.of_routes(again.problem, {**again.routes, "T1": [(0,), (2, 1)]}))
    assert outcome(day).cars[1].status == "planned"
    visits = [step for step in steps_of(outcome(day), 2, "T1") if step.name == "Bravo"]
    assert [([fact.reason for fact in step.facts], step.off) for step in visits] == [(["closed"], ""), ([], "")]
    assert 1 not in from_facts(day, day.sent.plan, 545).problem.choices.cancelled
    day = told(workdays, day, t1(Kind.LOADED, 620, trip=1, car=1, version=2))
    assert (outcome(day).cars[1].loaded, [trip.cars for trip in outcome(day).trips_of("T1")]) == (620, [(0, 1), (1,)])


def test_a_failed_car_is_carried_over_once(workdays):
    failed = t1(Kind.FAILED, 500, car=0, reason=Reason.CLOSED)
    day = told(workdays, send(workdays), failed)
    tomorrow = day.key.date + datetime.timedelta(days=1)
    carry_over(workdays, day.key, failed, tomorrow)
    with pytest.raises(InputError, match="already on the list"):
        carry_over(workdays, day.key, failed, tomorrow)
    assert workdays.day(DayKey(tomorrow)).carried_over == (CARS[0],)
    assert outcome(workdays.day(day.key)).cars[0].carried_to == tomorrow


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_no_re_plan_loses_a_fact_however_little_and_late_drivers_report(workdays, seed):
    rng, now, loaded = random.Random(seed), 500, {}
    day = sent_again(workdays, workdays.day(DayKey(datetime.date.today())), brute_force(random_day(seed)))
    for _round in range(4):
        for truck in day.sent.plan.problem.trucks:
            for report in _some_taps(rng, day, truck, now):
                day = told(workdays, day, report)
                if report.kind is Kind.LOADED:
                    loaded[report.car] = truck
                now = report.minute
        draft = from_facts(day, day.sent.plan, now)
        assert not check_plan(draft)
        assert {car: draft.carried[car].truck for car in loaded} == loaded
        before, day = outcome(day), sent_again(workdays, day, draft)
        assert _facts(outcome(day)) == _facts(before)
        assert all(trip.planned for trip in outcome(day).trips)


def _some_taps(rng, day, truck, now):
    trips = trips_to_tick(outcome(day), day.sent.number, truck)
    steps = [
        step
        for trip in trips
        if not trip.outcome.returning
        for step in (
            *([(Kind.LEFT, trip.about)] * (not trip.outcome.begun)),
            *((kind, car.about) for car in trip.cars if not car.outcome.ending for kind in (Kind.ARRIVED, None)),
            (Kind.BACK, trip.about),
        )
    ]
    for kind, about in steps[: rng.randrange(5)]:
        now += rng.randrange(40)
        if kind is None or rng.random() < 0.6:
            made = kind or rng.choice([Kind.LOADED, Kind.LOADED, Kind.FAILED])
            yield Report(made, about.version, now, truck, about.trip, about.car)


def _facts(read):
    cars = [(car.status, car.arrived, car.loaded, car.failed_at) for car in read.cars]
    return cars, [(trip.truck, trip.cars, trip.left, trip.back) for trip in read.trips if trip.begun]
