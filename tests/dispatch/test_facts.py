import random
from dataclasses import replace

import pytest

from elv_core.dispatch import events
from elv_core.dispatch.facts import Facts, Run, Visit, expected, from_facts
from elv_core.dispatch.replan import replan
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.risk import risk_of
from elv_core.model.settings import Break, Truck
from elv_core.planning import plan_warnings
from tests.days import car, random_day, tiny_day
from tests.exhaustive import brute_force

TWINS = [Truck(name=name, trip_cost=50, km_cost=1) for name in ("T1", "T2")]
# T1 leaves at 08:00, loads A at 08:10 and B at 08:40, and leaves again at 09:30 for C, who closes at 10:00.
PLAN = Plan.of_routes(tiny_day([car("A"), car("B"), car("C", closes=600)], TWINS), {"T1": [(0, 1), (2,)]})
FIRST, SECOND = PLAN.trips


def run(*visits, left=480, back=None, truck="T1", planned=FIRST):
    return Run(truck, left, visits, back, planned)


def test_with_no_report_the_day_goes_as_planned():
    assert expected(PLAN, Facts(500)).trips == {FIRST: FIRST, SECOND: SECOND}
    assert from_facts(PLAN, Facts(500)).problem.choices == events.set_time(PLAN, 500).problem.choices


def test_a_delay_flags_a_later_window_and_the_replan_sends_another_truck():
    facts = Facts(545, (run(Visit(0, 490, 540, loaded=True)),))
    ahead = expected(PLAN, facts)
    assert (ahead.trips[FIRST].done, ahead.trips[SECOND].stops[0].arrive, ahead.late) == (600, 610, {2})
    after = replan(PLAN, from_facts(PLAN, facts))
    assert (after.routes, after.cost) == ({"T1": [(0, 1)], "T2": [(2,)]}, PLAN.cost)


def test_loaded_alone_is_enough():
    trip = expected(PLAN, Facts(550, (run(Visit(0, None, 530, loaded=True), left=None),))).trips[FIRST]
    assert (trip.depart, [stop.start for stop in trip.stops]) == (500, [510, 540])


def test_a_car_that_failed_is_cancelled_and_its_km_still_count():
    changed = from_facts(PLAN, Facts(500, (run(Visit(0, 490, 495)),)))
    trip = changed.trips[0]
    assert (trip.load, trip.path, trip.km, changed.problem.choices.cancelled) == ((1,), (0, 1), 30, {0})


def test_a_window_that_reality_broke_is_accepted_and_one_about_to_be_is_warned_of():
    first = run(Visit(0, None, 510, loaded=True), Visit(1, None, 540, loaded=True), back=550)
    changed = from_facts(PLAN, Facts(605, (first, run(left=600, planned=SECOND))))
    assert check_plan(changed) == []
    assert "T1 is expected at C at 10:10, after it closes at 10:00. Phone the dealer." in plan_warnings(changed)


def test_a_car_that_another_truck_took_leaves_its_planned_trip():
    changed = from_facts(PLAN, Facts(520, (run(Visit(1, None, 515, loaded=True), truck="T2", planned=None),)))
    assert (changed.routes, check_plan(changed)) == ({"T1": [(0,), (2,)], "T2": [(1,)]}, [])


def test_a_break_that_a_delay_overtook_is_still_owed():
    lunch = Break(earliest="09:00", latest="09:40", minutes=30)
    plan = Plan.of_routes(tiny_day(trucks=TWINS[:1], breaks=[lunch]), {"T1": [(0, 1), (2,)]})
    changed = from_facts(plan, Facts(570, (run(Visit(0, 490, 570, loaded=True), planned=plan.trips[0]),)))
    assert (changed.trips[0].done, changed.breaks_of("T1")[0].start, changed.trips[1].depart) == (630, 630, 660)


def random_facts(rng, plan):
    now, runs = rng.randrange(480, 900), []
    for name in plan.problem.trucks:
        time = 470

        def tap():
            nonlocal time
            time = min(now, time + rng.randrange(45))
            return time

        for trip in (trip for trip in plan.trips_of(name) if rng.random() < 0.8):
            left, cars = rng.choice([tap(), None]), [car for car in trip.load if rng.random() < 0.8]
            cars += [rng.randrange(len(plan.problem.cars))] * (rng.random() < 0.2)
            visits = tuple(
                Visit(car, rng.choice([tap(), None]), tap(), rng.random() < 0.8)
                if rng.random() < 0.8
                else Visit(car, tap())
                for car in rng.sample(sorted(set(cars)), len(set(cars)))
            )
            runs.append(Run(name, left if visits else tap(), visits, rng.choice([tap(), None]), trip))
    return Facts(now, tuple(runs), {car: None for car in range(len(plan.problem.cars)) if rng.random() < 0.1})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(50))
def test_whatever_is_reported_gives_a_valid_draft_that_keeps_the_loaded_cars(seed):
    rng, plan = random.Random(seed), brute_force(random_day(seed, most_cars=4, road_rules=True))
    facts = random_facts(rng, plan)
    changed = from_facts(plan, facts)
    again = from_facts(changed, replace(facts, now=facts.now + 20))
    for one in (changed, again):
        assert check_plan(one) == []
        assert {visit.car for run in facts.runs for visit in run.visits if visit.loaded} <= set(one.carried)
        assert 0 <= risk_of(one).any_trouble <= 1
    for trip in expected(plan, facts).trips.values():
        times = [trip.depart, *(t for stop in trip.visits for t in (stop.arrive, stop.start, stop.leave)), trip.back]
        assert times == sorted(times)
