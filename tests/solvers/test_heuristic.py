from dataclasses import replace

import numpy as np
import pytest

from elv_core.model.cars import Size
from elv_core.model.settings import Truck
from elv_core.model.travel import TravelTable
from elv_core.solvers import solve
from elv_core.solvers.contract import Options, Run
from elv_core.solvers.heuristic.assignment import fill_day, rank_trips
from elv_core.solvers.heuristic.construction import build_pool, extensions
from elv_core.solvers.heuristic.improvement import improve_pool
from elv_core.solvers.heuristic.trip_rules import TripRules
from tests.days import brute_force, car, random_day, tiny_day

HEURISTIC = Options("heuristic", time_limit=300)


def on_a_line(cars, kms):
    """Dealers along one road, so many km from the yard."""
    legs = np.abs(np.subtract.outer([*kms, 0.0], [*kms, 0.0]))
    problem = replace(tiny_day(cars), table=TravelTable(legs, legs, "matrix"))
    return TripRules(problem, problem.trucks["T1"])


def in_time():
    return True


def test_construction_takes_the_earliest_window_then_the_least_added_distance():
    rules = on_a_line([car("A"), car("late", opens=600), car("far"), car("near")], [5, 5, 30, 10])
    assert list(extensions(rules, (0,))) == [(0, 3), (0, 2), (0, 1)]


def test_construction_keeps_the_loading_rules():
    cars = [car("A", size=Size.LARGE), car(size=Size.MEDIUM), car(four_wheel_drive=True), car(towable=False), car()]
    rules = on_a_line(cars, [1, 2, 3, 4, 5])
    assert list(extensions(rules, (0,))) == [(0, 3), (0, 4)]
    assert list(extensions(rules, (0, 4))) == [(0, 4, 1)]


def test_the_pool_is_capped_overlaps_and_gives_every_car_a_turn():
    pool = build_pool(on_a_line([car()] * 6, range(1, 7)), 12, in_time)
    assert len(set(pool)) == len(pool) == 12
    assert {load[0] for load in pool if len(load) == 3} == set(range(6))


def test_improvement_reorders_a_trip():
    rules = on_a_line([car()] * 3, [30, 10, 20])
    assert [rules.trip_km(load) for load in improve_pool(rules, [(0, 1, 2)], in_time)] == [60]


def test_improvement_swaps_cars_between_trips_unless_a_rule_forbids_it():
    kms, pool = [10, 50, 11, 51], [(0, 1), (2, 3)]
    assert sorted(map(sorted, improve_pool(on_a_line([car()] * 4, kms), pool, in_time))) == [[0, 2], [1, 3]]
    large = car(size=Size.LARGE)
    assert improve_pool(on_a_line([large, car(), large, car()], kms), pool, in_time) == pool


@pytest.mark.parametrize("seed", range(15))
def test_improvement_leaves_feasible_distinct_trips_that_are_no_longer(seed):
    problem = random_day(seed, most_cars=12)
    rules = TripRules(problem, problem.trucks["T0"])
    pool = build_pool(rules, 30, in_time)
    improved = improve_pool(rules, pool, in_time)
    assert len(set(improved)) == len(pool)
    assert all(map(rules.departures, improved))
    assert sum(map(rules.trip_km, improved)) <= sum(map(rules.trip_km, pool))


def test_trips_rank_by_loss_a_minute_after_those_with_unpriced_cars():
    slow = car(broker_price=200, loading_minutes=200)
    problem = tiny_day([slow, car(broker_price=120), car(broker_price=None), car(broker_price=10)])
    ranked = rank_trips(problem, problem.trucks["T1"], [(0,), (1,), (2,), (3,)])
    assert [(trip.load, trip.loss) for trip in ranked] == [((2,), 70), ((1,), -50), ((0,), -130), ((3,), 60)]


def test_the_slot_model_beats_taking_trips_by_rank():
    problem = tiny_day([car(broker_price=120), car(broker_price=200, loading_minutes=200)])
    truck = problem.trucks["T1"].changed(max_trips=1)
    ranked = rank_trips(problem, truck, [(0,), (1,)])
    assert fill_day(truck, ranked, 0, Run(HEURISTIC), seconds=0) == [(0,)]
    assert fill_day(truck, ranked, 0, Run(HEURISTIC), seconds=300) == [(1,)]


def test_idle_time_cannot_hide_between_slots():
    problem = tiny_day([car(broker_price=60), car(broker_price=40, loading_minutes=200)])
    truck = problem.trucks["T1"].changed(max_trips=1)
    ranked = rank_trips(problem, truck, [(0,), (1,)])
    assert [fill_day(truck, ranked, penalty, Run(HEURISTIC), 300) for penalty in (0, 1)] == [[], [(1,)]]


def test_the_truck_with_the_dearest_trip_is_filled_first():
    trucks = [Truck(name="cheap", trip_cost=10, km_cost=1), Truck(name="dear", trip_cost=50, km_cost=1)]
    assert {trip.truck for trip in solve(tiny_day(trucks=trucks), HEURISTIC).trips} == {"dear"}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_any_day_gets_a_valid_plan_and_no_claim(seed):
    problem = random_day(seed)
    plan = solve(problem, HEURISTIC)
    assert (plan.status, plan.lower_bound) == ("feasible", None)
    assert (len(plan.uncollected), plan.cost.total + 1e-6) >= brute_force(problem).rank


@pytest.mark.parametrize("problem", [tiny_day(cars=[]), tiny_day(trucks=[]), tiny_day([car(opens=0, closes=60)])])
def test_a_day_with_no_trip_to_make(problem):
    assert solve(problem, HEURISTIC).trips == ()
