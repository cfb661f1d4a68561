import itertools
from collections import defaultdict

import numpy as np
import pytest

from elv_core.model.driving import drive, profile
from elv_core.model.loading import loading_faults
from elv_core.solvers.best.bound.cuts import FRACTIONS, rounding_cut
from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.pricing import cheapest_trips, improving_trips
from elv_core.solvers.best.trips.instance import MINUTES
from elv_core.solvers.best.trips.trip import NO_CAR
from tests.days import random_day
from tests.solvers.best.days import incumbent_of, seeds


def random_duals(day, rng):
    cars, shape = len(day.cars), (len(day.stages), MINUTES)
    cuts = [rounding_cut(list(rng.permutation(cars)[:4]), cars, *fraction) for fraction in FRACTIONS]
    rent = np.cumsum(rng.uniform(0, 9, shape) * (rng.random(shape) < 0.1), axis=1)
    fees = rng.uniform(0, 9, len(day.kinds))
    return Duals(rng.uniform(0, 150, cars), rent, fees, cuts[0].joined(*cuts[1:]), rng.uniform(0, 20, 3))


def reduced_costs(problem, day, duals):
    """By stage and set of cars, the least over every order and minute, by the model's own rules."""
    least = defaultdict(lambda: np.inf)
    for stage, (kind, start, end) in enumerate(day.stages.tolist()):
        truck, rent = problem.settings.trucks[day.trucks["number"][day.trucks["kind"] == kind][0]], duals.rent[stage]
        for size in range(1, truck.capacity + 1):
            for load in itertools.permutations(range(len(problem.cars)), size):
                done = profile(problem, truck, load).done
                departs = start + np.flatnonzero(done[start:] <= end)
                if len(departs) and not loading_faults([problem.cars[car] for car in load], truck.capacity):
                    trip = drive(problem, truck, load, int(departs[0]))
                    counts = duals.rows.members[:, load].sum(axis=1)
                    cost = trip.cost - day.idle_penalty * trip.busy_minutes + duals.trip_fee[kind]
                    cost -= duals.multipliers @ duals.rows.terms["by_count"][range(3), counts]
                    cost += (rent[done[departs]] - rent[departs]).min() - duals.worth[list(load)].sum()
                    least[stage, frozenset(load)] = min(least[stage, frozenset(load)], cost)
    return least


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(30))
def test_pricing_misses_no_trip(seed):
    problem = random_day(seed, road_rules=seed % 3 > 0)
    incumbent = incumbent_of(problem)
    day, duals = incumbent.day, random_duals(incumbent.day, np.random.default_rng(seed))
    expected = reduced_costs(problem, day, duals)
    for most in (5, 1000):
        trips, ceiling = cheapest_trips(day, duals, 60.0, most, incumbent.halt)
        found = defaultdict(lambda: np.inf)
        for trip in trips:
            key = trip["stage"], frozenset(trip["cars"].tolist()) - {NO_CAR}
            found[key] = min(found[key], trip["reduced_cost"])
        missed = {key: cost for key, cost in expected.items() if cost < min(ceiling, found[key]) - 1e-6}
        assert not missed
        assert all(cost > expected[key] - 1e-6 for key, cost in found.items())
    repaired = duals.repaired(improving_trips(day, duals, incumbent.halt))
    assert min(reduced_costs(problem, day, repaired).values(), default=0) > -1e-6
