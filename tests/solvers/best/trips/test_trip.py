import itertools

import numpy as np
import pytest

from elv_core.model.loading import loading_faults
from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.proof.pool import pool_under
from elv_core.solvers.best.trips.instance import MINUTES
from elv_core.solvers.best.trips.trip import NO_CAR
from tests.days import random_day
from tests.exhaustive import ticked_trip
from tests.solvers.best.days import incumbent_of, seeds


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(20))
def test_the_kernels_time_and_cost_a_trip_as_a_ticking_clock_does(seed):
    problem = random_day(seed, road_rules=seed % 4 > 0)
    incumbent = incumbent_of(problem)
    day, cars, checked = incumbent.day, len(problem.cars), 0
    free = Duals(
        np.zeros(cars), np.zeros((len(day.stages), MINUTES)), np.zeros(len(day.kinds)), Rows.none(cars), np.zeros(0)
    )
    pool, _ = pool_under(day, free, 1e6, 2000, incumbent.halt)
    for trip in pool.trips:
        truck = problem.settings.trucks[day.trucks["number"][day.trucks["kind"] == trip["kind"]][0]]
        load = tuple(car for car in trip["cars"].tolist() if car != NO_CAR)
        assert not loading_faults([problem.cars[car] for car in load], truck.capacity)
        for depart in itertools.chain(range(trip["earliest"], trip["latest"], 11), [int(trip["latest"])]):
            ticked = ticked_trip(problem, truck, load, depart)
            assert pool.dones[trip["offset"] + depart] == ticked.done
            assert trip["cost"] == pytest.approx(ticked.cost - day.idle_penalty * ticked.busy_minutes)
            checked += 1
        too_late = ticked_trip(problem, truck, load, int(trip["latest"]) + 1)
        assert too_late is None or too_late.done > day.stages["end"][trip["stage"]]
    assert checked >= len(pool.trips)
