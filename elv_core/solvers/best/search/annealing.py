"""The search's schedule. Each function yields between steps, so that it can share a core."""

import random
from collections.abc import Iterator

from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.search.beam import open_leads, search_by_beam
from elv_core.solvers.best.search.cooling import HOT, WARM, cool_and_post
from elv_core.solvers.best.search.diving import FINISHED_EXACTLY, MANY_TRUCKS, dive
from elv_core.solvers.best.search.oscillation import oscillate

MOST_DIVING = 6  # trucks at a time
BEAM_FIRST = 0.95  # the chance, where a dive could be made instead


def improve(incumbent: Incumbent, rng: random.Random) -> Iterator[None]:
    """Anneal again and again from the best plan, each time for twice as long, and follow the duals between times."""
    seconds = max(0.05, (len(incumbent.day.cars) / 90) ** 2)
    while not _only_polishes(incumbent):
        left = incumbent.run.seconds_left
        yield from cool_and_post(incumbent, incumbent.trips, HOT, seconds if left > 2 * seconds else left, rng)
        if incumbent.uncollected > incumbent.least_uncollected:
            yield from oscillate(incumbent, incumbent.uncollected - 1, seconds, rng)
        for _ in range(2 * bool(incumbent.uncollected)):
            yield from oscillate(incumbent, incumbent.uncollected, seconds, rng)
        yield from _follow_duals(incumbent, rng, 4 * seconds)
        seconds *= 1.3 if incumbent.uncollected else 2
    while True:
        yield from cool_and_post(incumbent, incumbent.trips, WARM, len(incumbent.day.cars) / 400, rng)
        yield from _follow_duals(incumbent, rng, len(incumbent.day.cars) / 100)


def _only_polishes(incumbent: Incumbent) -> bool:
    """Whether heat would now melt what a dive has built."""
    return incumbent.columns is not None and len(incumbent.day.trucks) > MANY_TRUCKS


def _follow_duals(incumbent: Incumbent, rng: random.Random, seconds: float) -> Iterator[None]:
    until, most = incumbent.run.seconds + seconds, min(MOST_DIVING, len(incumbent.day.trucks))
    while incumbent.run.seconds < until:
        leads, columns = open_leads(incumbent), incumbent.columns
        if leads and (not columns or rng.random() < BEAM_FIRST):
            yield from search_by_beam(incumbent, rng.choice(leads), rng)
        elif columns:
            yield from dive(incumbent, columns, rng.randint(FINISHED_EXACTLY, most), rng)
        else:
            return
