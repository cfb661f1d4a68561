import itertools
from dataclasses import replace

import numpy as np
import pytest

from elv_core.errors import InputError
from elv_core.model.cars import Size
from elv_core.model.settings import Truck
from elv_core.model.travel import TravelTable
from elv_core.solvers import solve
from elv_core.solvers.contract import Options
from elv_core.solvers.milp.network import Network
from tests.days import brute_force, car, random_day, tiny_day

MILP = Options("milp", time_limit=300)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_it_proves_the_optimum_of_brute_force(seed):
    problem = random_day(seed)
    plan, best = solve(problem, MILP), brute_force(problem)
    assert plan.rank == pytest.approx(best.rank, abs=1e-3)
    assert plan.status == "optimal"
    for truck in problem.trucks.values():
        assert Network(problem, truck).most_trips >= len(best.trips_of(truck.name))


@pytest.mark.slow
def test_dealers_zero_minutes_apart_cannot_form_a_loop_without_the_yard():
    problem = tiny_day([car(name, loading_minutes=0) for name in "ABCD"], unloading_minutes_per_car=0)
    km = problem.table.km.copy()
    km[:4, :4] = 0
    plan = solve(replace(problem, table=TravelTable(km, np.zeros_like(km), "matrix")), MILP)
    assert (len(plan.trips), plan.cost.total, plan.status) == (2, 140, "optimal")


@pytest.mark.slow
def test_the_number_of_trips_is_not_capped():
    plan = solve(tiny_day([car(name, four_wheel_drive=True) for name in "ABCDEF"]), MILP)
    assert (len(plan.trips), plan.status) == (6, "optimal")


@pytest.mark.slow
def test_a_large_and_a_medium_car_share_a_trip_only_on_a_2_car_truck():
    cars = [car("A", size=Size.LARGE), car("B", size=Size.MEDIUM)]
    trucks = ([Truck(name="T1", capacity=capacity, trip_cost=50, km_cost=1)] for capacity in (2, 3))
    assert [len(solve(tiny_day(cars, fleet), MILP).trips) for fleet in trucks] == [1, 2]


def test_a_car_with_no_price_comes_before_any_saving():
    cars = [car("A", broker_price=1_000_000), car("B", broker_price=None)]
    plan = solve(tiny_day(cars, [Truck(name="T1", capacity=1, max_trips=1)]), MILP)
    assert (list(plan.carried), plan.status) == ([1], "optimal")


@pytest.mark.slow
@pytest.mark.parametrize("checks_before_stop", [0, 5, 20, 40, 80])
def test_a_stopped_solve_claims_no_more_than_it_proved(checks_before_stop):
    problem, checks = random_day(3, most_cars=7), itertools.count()
    plan = solve(problem, MILP, stop_requested=lambda: next(checks) >= checks_before_stop)
    best = brute_force(problem)
    assert plan.lower_bound is None or plan.lower_bound <= best.cost.total + 1e-3
    assert plan.status == "feasible" or plan.rank == pytest.approx(best.rank)


def test_with_no_time_all_goes_to_brokers_and_nothing_is_claimed():
    plan = solve(tiny_day(), Options("milp", time_limit=1e-9))
    assert (len(plan.brokered), plan.lower_bound, plan.status) == (3, None, "feasible")


@pytest.mark.parametrize("problem", [tiny_day(cars=[]), tiny_day(trucks=[]), tiny_day([car(opens=0, closes=60)])])
def test_a_day_with_no_trip_to_make_is_proven(problem):
    plan = solve(problem, MILP)
    assert (plan.trips, plan.status) == ((), "optimal")


@pytest.mark.slow
def test_a_day_too_large_is_refused():
    with pytest.raises(InputError, match="200 cars and 1 truck is too large"):
        solve(tiny_day([car()] * 200), MILP)
