import numpy as np
import pytest

from elv_core.solvers.best.proof.branching import Count, allows, totals
from tests.days import random_day
from tests.solvers.best.days import every_packing, incumbent_of, seeds, trips_with


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(1, 4))
def test_every_plan_is_on_one_side_of_a_branch_and_keeps_its_trips_there(seed):
    day, rng = incumbent_of(random_day(seed, most_cars=5)).day, np.random.default_rng(seed)
    cars = range(len(day.cars))
    counts = [*totals(day), Count((0, 1), 2), Count((0,), 1), Count((1,), 1, 0)]
    splits = [count.sides(day, value) for count in counts for value in (0.4, 1.0, 1.5)]
    for loads in every_packing(cars):
        trips = trips_with(loads)
        trips["kind"] = rng.integers(len(day.kinds), size=len(trips))
        left = ~np.isin(cars, trips["cars"])
        for sides in splits:
            (side,) = (
                each
                for each in sides
                if each.on_trips(trips).sum() + each.on_cars_left()[0] @ left >= each.terms["least"]
            )
            assert allows(side, trips).all()
