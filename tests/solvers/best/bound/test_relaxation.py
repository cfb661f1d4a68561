"""Each bound alone, with no search or exact finish to hide one that overshoots."""

import itertools
from functools import partial

import numpy as np
import pytest

from elv_core.model.settings import Truck
from elv_core.solvers.best.bound.aggregation import aggregated
from elv_core.solvers.best.bound.column_generation import generate_columns
from elv_core.solvers.best.bound.grid import Grid
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.bound.pricing import improving_trips
from elv_core.solvers.best.bound.relaxation import count_uncollected, relax
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.trips.trip import no_trips
from tests.days import car, tiny_day
from tests.solvers.best.days import any_day, best_plan, incumbent_of, score_of, seeds


def bounds_on(day, grid, incumbent, level):
    forfeits = Rows.one(incumbent.encoding.unpriced, (0, 0, 0), level, if_left=1)
    master = Master(day, grid, no_trips(), forfeits, incumbent.encoding.forfeit, incumbent.halt)
    rounds = generate_columns(master, partial(improving_trips, day, halt=incumbent.halt), lambda bound, value: False)
    return [duals.value(day) for duals in itertools.islice(rounds, 30)]


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(36))
def test_every_round_gives_a_true_bound_on_any_grid_and_level_aggregated_or_not(seed):
    incumbent, best = incumbent_of(any_day(seed)), best_plan(seed)
    level = max(0, len(best.uncollected) - seed // 4 % 2)
    for day in (incumbent.day, aggregated(incumbent.day)[0]):
        uneven = Grid(day, np.random.default_rng(seed).random(Grid.even(day, 1).knots.shape) < 0.2)
        for grid in (uneven, Grid.even(day, 240)):
            assert max(bounds_on(day, grid, incumbent, level)) <= score_of(best, incumbent.encoding) + 1e-6


@pytest.mark.parametrize("seed", seeds(36))
def test_the_bound_is_true_however_wrong_the_lp_solver_is(seed, monkeypatch):
    incumbent, rng, duals_of = incumbent_of(any_day(seed)), np.random.default_rng(seed), Master._row_duals
    monkeypatch.setattr(Master, "_row_duals", lambda master: rng.normal(duals_of(master), 2.0))
    best = best_plan(seed)
    bounds = bounds_on(incumbent.day, Grid.even(incumbent.day, 30), incumbent, len(best.uncollected))
    assert max(bounds) <= score_of(best, incumbent.encoding) + 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(3, 80, 4))
def test_the_count_of_uncollected_cars_is_true(seed):
    incumbent = incumbent_of(any_day(seed))
    incumbent.post_least_uncollected = (counts := []).append
    list(count_uncollected(incumbent))
    assert max(counts) <= len(best_plan(seed).uncollected)


def test_a_fraction_of_a_car_does_not_swamp_the_bound():
    # A trip takes 50 minutes, so the shift holds two and a bit.
    truck = Truck(name="T1", capacity=1, trip_cost=50, km_cost=1, shift_start=480, shift_end=600)
    incumbent = incumbent_of(tiny_day([car(broker_price=None)] * 4, [truck]), {"T1": [(0,), (1,)]})
    list(count_uncollected(incumbent))
    assert incumbent.leaves_fewest_cars()
    incumbent.post_bound = lambda level, bound: incumbent.bounds.update({level: bound})
    list(relax(incumbent, 2))
    assert incumbent.progress().lower_bound == pytest.approx(2 * 70, abs=0.1)
