"""The search's schedule. Each function yields between steps, so that it can share a core."""

import random
from collections.abc import Iterator

from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.search.diving import FINISHED_EXACTLY, MANY_TRUCKS, dive
from elv_core.solvers.best.search.ruin_and_recreate import anneal
from elv_core.solvers.best.search.solution import solution_of, trips_of

HOT, WARM, COLD = 0.04, 0.008, 0.002  # the worsening that is often accepted, as a share of a trip's cost
STEPS = 10_000  # between two looks at the clock
MOST_DIVING = 6  # trucks at a time


def improve(incumbent: Incumbent, rng: random.Random) -> Iterator[None]:
    """Anneal again and again from the best plan, each time for twice as long, and dive between times."""
    seconds = max(0.05, (len(incumbent.day.cars) / 90) ** 2)
    while not _only_polishes(incumbent):
        left = incumbent.run.seconds_left
        for _ in _cool(incumbent, rng, HOT, seconds if left > 2 * seconds else left):
            yield
            if _only_polishes(incumbent):
                break
        yield from _dive_for(incumbent, rng, min(seconds, 2))
        seconds *= 2
    while True:
        yield from _cool(incumbent, rng, WARM, len(incumbent.day.cars) / 400)
        yield from _dive_for(incumbent, rng, len(incumbent.day.cars) / 100)


def _only_polishes(incumbent: Incumbent) -> bool:
    """Whether heat would now melt what a dive has built."""
    return incumbent.columns is not None and len(incumbent.day.trucks) > MANY_TRUCKS


def _cool(incumbent: Incumbent, rng: random.Random, first_heat: float, seconds: float) -> Iterator[None]:
    day, began = incumbent.day, incumbent.run.seconds
    current, best = solution_of(day, incumbent.trips), solution_of(day, incumbent.trips)
    spent = 0.0
    while spent < 1:
        heat = first_heat * (COLD / first_heat) ** spent
        anneal(day, incumbent.candidates, current, best, STEPS, heat, rng.getrandbits(31))
        if best.score[0] < incumbent.score:
            incumbent.post_plan(trips_of(best))
        yield
        spent = (incumbent.run.seconds - began) / max(seconds, 1e-3)


def _dive_for(incumbent: Incumbent, rng: random.Random, seconds: float) -> Iterator[None]:
    until, most = incumbent.run.seconds + seconds, min(MOST_DIVING, len(incumbent.day.trucks))
    while incumbent.columns and incumbent.run.seconds < until:
        yield from dive(incumbent, incumbent.columns, rng.randint(FINISHED_EXACTLY, most), rng)
