"""Seeded days of every sort, with their optimum in the solver's own terms."""

from dataclasses import replace
from functools import cache

from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.trips.encoding import encode
from elv_core.solvers.best.trips.routes import starting_trips
from elv_core.solvers.contract import Options, Run
from tests.days import random_day, with_random_choices
from tests.exhaustive import brute_force


@cache
def any_day(seed):
    """Two days in three have the road rules. Of four, one has choices, one is under way and one has no broker."""
    problem = random_day(seed, most_cars=7, road_rules=seed % 3 > 0)
    if seed % 4 == 3:
        return replace(problem, cars=tuple(replace(car, broker_price=None) for car in problem.cars))
    return with_random_choices(problem, seed, under_way=seed % 4 == 2) if seed % 4 else problem


@cache
def best_plan(seed):
    return brute_force(any_day(seed))


def with_a_truck(count):
    """The seed and a fresh incumbent of each of the first days on which a truck can still make a trip."""
    for seed in range(count):
        if len(encode(any_day(seed)).day.trucks):
            yield seed, incumbent_of(any_day(seed))


def incumbent_of(problem, routes=None):
    encoding = encode(problem)
    return Incumbent(encoding, Run(Options(time_limit=600)), starting_trips(encoding, routes or {}))


def score_of(plan, encoding, level=0):
    return plan.steady_total - encoding.offset + encoding.forfeit * max(level, len(plan.uncollected))
