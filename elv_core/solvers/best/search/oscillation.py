"""Annealing for a day that leaves cars uncollected.

A whole forfeit is a wall that no heat can cross. So the price of leaving a car rises while too many are left and falls
otherwise, and the search keeps passing through plans that leave just as many as it aims for (strategic oscillation).
"""

import random
from collections.abc import Iterator

import numpy as np

from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.search.cooling import COLD, HOT
from elv_core.solvers.best.search.ruin_and_recreate import anneal
from elv_core.solvers.best.search.solution import NO_TRUCK, solution_of, trips_of

STEPS, CHANGE = 2_000, 1.03  # between two changes of the price, and by how much


def oscillate(incumbent: Incumbent, aim: int, seconds: float, rng: random.Random) -> Iterator[None]:
    run, unpriced, forfeit = incumbent.run, incumbent.encoding.unpriced, incumbent.encoding.forfeit
    trips, price, began, spent = incumbent.trips, incumbent.candidates.scale, run.seconds, 0.0
    while spent < 1:
        day = incumbent.day._replace(prices=incumbent.day.prices + (price - forfeit) * unpriced)
        current, best = solution_of(day, trips), solution_of(day, trips)
        anneal(day, incumbent.candidates, current, best, STEPS, HOT * (COLD / HOT) ** spent, rng.getrandbits(31))
        for plan in (best, current):
            left = np.count_nonzero(unpriced & (plan.truck_of == NO_TRUCK))
            if plan.score[0] + (forfeit - price) * left < incumbent.score - 1e-6:
                incumbent.post_plan(trips_of(plan))
        trips, aim = trips_of(current), min(aim, incumbent.uncollected)
        price = min(forfeit, price * CHANGE) if left > aim else price / CHANGE
        yield
        spent = (run.seconds - began) / max(seconds, 1e-3)
