"""The search's schedule. Each function yields between steps, so that it can share a core."""

import random
from collections.abc import Iterator

from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.search.ruin_and_recreate import anneal
from elv_core.solvers.best.search.solution import solution_of, trips_of

HOT, COLD = 0.04, 0.002  # the worsening that is often accepted, as a share of a trip's cost
STEPS = 10_000  # between two looks at the clock


def improve(incumbent: Incumbent, rng: random.Random) -> Iterator[None]:
    """Anneal again and again from the best plan, each time for twice as long."""
    seconds = max(0.05, (len(incumbent.day.cars) / 90) ** 2)
    while True:
        left = incumbent.run.seconds_left
        yield from _cool(incumbent, rng, seconds if left > 2 * seconds else left)
        seconds *= 2


def _cool(incumbent: Incumbent, rng: random.Random, seconds: float) -> Iterator[None]:
    day, began = incumbent.day, incumbent.run.seconds
    current, best = solution_of(day, incumbent.trips), solution_of(day, incumbent.trips)
    spent = 0.0
    while spent < 1:
        heat = HOT * (COLD / HOT) ** spent
        anneal(day, incumbent.candidates, current, best, STEPS, heat, rng.getrandbits(31))
        if best.score[0] < incumbent.score:
            incumbent.post_plan(trips_of(best))
        yield
        spent = (incumbent.run.seconds - began) / max(seconds, 1e-3)
