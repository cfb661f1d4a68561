"""Seeded days of every sort, with their optimum in the solver's own terms."""

import itertools
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.trips.encoding import encode
from elv_core.solvers.best.trips.routes import starting_trips
from elv_core.solvers.best.trips.trip import NO_CAR, TRIP
from elv_core.solvers.contract import Options, Run
from tests.days import random_day, with_random_choices
from tests.exhaustive import brute_force


def seeds(*limits):
    """A range of seeds, of which the quick run takes the first two."""
    return [pytest.param(seed, marks=[pytest.mark.slow] * (place > 1)) for place, seed in enumerate(range(*limits))]


@cache
def any_day(seed):
    """Two days in three have the road rules. Of four, one has choices, one is under way and one has no broker."""
    problem = random_day(seed, most_cars=7, road_rules=seed % 3 > 0)
    if seed % 4 == 3:
        return replace(problem, cars=tuple(replace(car, broker_price=None) for car in problem.cars))
    chosen = with_random_choices(problem, seed, under_way=seed % 4 == 2) if seed % 4 else problem
    return chosen if len(encode(chosen).day.trucks) else problem


@cache
def best_plan(seed):
    return brute_force(any_day(seed))


def incumbent_of(problem, routes=None):
    encoding = encode(problem)
    return Incumbent(encoding, Run(Options(time_limit=600)), starting_trips(encoding, routes or {}))


def result_of(steps):
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def score_of(plan, encoding):
    return plan.steady_total - encoding.offset + encoding.forfeit * len(plan.uncollected)


def trips_with(loads):
    loads = [[*load, NO_CAR, NO_CAR][:3] for load in loads]
    trips = np.zeros(len(loads), TRIP)
    trips["cars"] = np.reshape(loads, (-1, 3))
    return trips


def every_packing(cars):
    """Each way to put some of the cars in loads of up to three."""
    if not cars:
        yield []
        return
    first, *others = cars
    yield from every_packing(others)
    for size in range(3):
        for mates in itertools.combinations(others, size):
            for rest in every_packing([car for car in others if car not in mates]):
                yield [(first, *mates), *rest]
