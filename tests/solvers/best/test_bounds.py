"""Each bound alone, with no search or exact finish to hide one that overshoots."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from elv_core.model.loading import loading_faults
from elv_core.model.settings import Truck
from elv_core.model.timetable import drive
from elv_core.model.units import MINUTES_A_DAY
from elv_core.solvers.best.bound.aggregation import pooled
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.bound.pricing import cheapest_trips
from elv_core.solvers.best.bound.uncollected import bound_shortfall
from elv_core.solvers.best.incumbent import Board
from elv_core.solvers.best.trips.instance import encode
from elv_core.solvers.best.trips.routes import starting_trips
from elv_core.solvers.best.trips.trip import NO_CAR, no_trips
from elv_core.solvers.contract import Options, Run
from tests.days import brute_force, car, random_day, tiny_day, with_random_choices


def board_holding_the_optimum(problem):
    encoding = encode(problem)
    return Board(encoding, Run(Options(time_limit=600)), starting_trips(encoding, brute_force(problem).routes))


def least_reduced_cost(problem, truck, first, worth, rent):
    """Over every load that starts with this car and every minute, by the model's own rules."""
    others, least = set(range(len(problem.cars))) - {first}, 1e6
    for rest in itertools.chain.from_iterable(itertools.permutations(others, size) for size in range(truck.capacity)):
        load = (first, *rest)
        if loading_faults([problem.cars[car] for car in load], truck.capacity):
            continue
        for depart in range(truck.shift_start, truck.shift_end):
            trip = drive(problem, truck, load, depart)
            if trip.done > truck.shift_end or any(stop.start > problem.cars[stop.car].closes for stop in trip.stops):
                break
            cost = trip.cost - problem.settings.rules.idle_penalty * trip.busy_minutes
            least = min(least, cost - worth[list(load)].sum() + rent[trip.done] - rent[depart])
    return least


@pytest.mark.parametrize("seed", range(25))
def test_pricing_misses_no_trip(seed):
    problem, rng = random_day(seed), np.random.default_rng(seed)
    day, truck = encode(problem).day, problem.settings.trucks[0]
    worth = rng.uniform(0, 150, len(day.cars))
    rent = np.cumsum(rng.uniform(0, 9, MINUTES_A_DAY + 1) * (rng.random(MINUTES_A_DAY + 1) < 0.1))
    found = cheapest_trips(day, 0, worth, rent, 1e6, 1, np.zeros(1, bool))[:, 0]
    expected = [least_reduced_cost(problem, truck, first, worth, rent) for first in range(len(day.cars))]
    assert found["reduced_cost"] == pytest.approx(expected)
    assert list(found["cars"][:, 0] == NO_CAR) == [least == 1e6 for least in expected]


@pytest.mark.parametrize("seed", range(60))
def test_every_round_gives_a_true_bound_at_any_spacing_pooled_or_not(seed):
    problem = with_random_choices(random_day(seed), seed) if seed % 2 else random_day(seed)
    encoding, best = encode(problem), brute_force(problem)
    optimum = best.cost.total - encoding.offset + encoding.forfeit * len(best.uncollected)
    days = (encoding.day, pooled(encoding.day)[0]) if len(encoding.day.spans) else ()
    for day, spacing in itertools.product(days, (1, 7, 240)):
        rounds = Master(day, spacing, no_trips()).generate_columns(Run(Options()), np.zeros(1, bool), lambda value: 0)
        assert max(duals.value(day) for duals in rounds) <= optimum + 1e-6


@pytest.mark.parametrize("seed", range(40))
def test_the_bounds_of_a_day_that_leaves_cars_are_true(seed):
    problem = random_day(seed)
    problem = replace(problem, cars=tuple(replace(car, broker_price=None) for car in problem.cars))
    board, best = board_holding_the_optimum(problem), brute_force(problem)
    list(bound_shortfall(board))
    assert board.least_uncollected <= len(best.uncollected)
    assert board.progress().lower_bound <= best.cost.total + 1e-6


def test_a_fraction_of_a_car_does_not_swamp_the_bound():
    # A trip takes 50 minutes, so the shift holds two and a bit.
    truck = Truck(name="T1", capacity=1, trip_cost=50, km_cost=1, shift_start=480, shift_end=600)
    board = board_holding_the_optimum(tiny_day([car(broker_price=None)] * 4, [truck]))
    list(bound_shortfall(board))
    assert board.leaves_fewest_cars()
    assert board.progress().lower_bound == pytest.approx(2 * 70, abs=2)
