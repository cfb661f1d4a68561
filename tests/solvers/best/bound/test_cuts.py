import itertools

import numpy as np
import pytest

from elv_core.solvers.best.bound.cuts import FRACTIONS, rounding_cut, violated_cuts
from tests.days import car, tiny_day
from tests.solvers.best.days import every_packing, incumbent_of, trips_with

CARS = 7


def seven_cars():
    return incumbent_of(tiny_day([car()] * CARS)).day


@pytest.mark.parametrize("fraction", FRACTIONS)
def test_no_way_to_load_the_cars_breaks_a_cut_and_some_way_meets_it_exactly(fraction):
    cuts = [rounding_cut(list(range(size)), CARS, *fraction) for size in range(1, CARS + 1)]
    rows = cuts[0].joined(*cuts[1:])
    sums = np.array([rows.on_trips(trips_with(loads)).sum(axis=1) for loads in every_packing(range(CARS))])
    assert list(sums.min(axis=0)) == list(rows.terms["least"])


@pytest.mark.parametrize(
    ("loads", "share"),
    [(itertools.combinations(range(3), 2), 1 / 2), (itertools.combinations(range(4), 3), 1 / 3)],
    ids=["three pairs of three cars", "four triples of four cars"],
)
def test_a_mix_that_no_plan_has_is_cut_off(loads, share):
    trips = trips_with(loads)
    shares = np.full(len(trips), share)
    cuts = violated_cuts(seven_cars(), trips, shares, 10, np.random.default_rng(0))
    assert len(cuts.terms)
    assert all(cuts.on_trips(trips) @ shares < cuts.terms["least"])


def test_a_real_plan_is_not():
    cuts = violated_cuts(seven_cars(), trips_with([(0, 1, 2), (3, 4)]), np.ones(2), 10, np.random.default_rng(0))
    assert not len(cuts.terms)
