"""The half of the solver that raises the bound. Each function yields between steps, so that it can share a core."""

import random
from collections.abc import Generator, Iterator
from functools import partial
from itertools import takewhile

import numpy as np

from elv_core.solvers.best.bound.duals import Duals, better
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.bound.pricing import improving_trips
from elv_core.solvers.best.bound.relaxation import count_uncollected, relax
from elv_core.solvers.best.incumbent import Columns, Incumbent
from elv_core.solvers.best.proof.cutting import cut_in_rounds
from elv_core.solvers.best.proof.pool import pool_under
from elv_core.solvers.best.proof.tree import LABELLED_TRUCKS, ROOT_CUT_ROUNDS, Tree
from elv_core.solvers.best.search.diving import FINISHED_EXACTLY, MANY_TRUCKS, dive
from elv_core.solvers.best.turns import in_turns

POOL_SIZES = (10_000, 40_000, 160_000)
BENDS = 60
LEAST_REACH = 0.1  # of the gap. With a pool that covers less, a large day's core is better spent on plans


def prove(incumbent: Incumbent, rng: random.Random) -> Iterator[None]:
    """Move down a level whenever a plan is found that leaves fewer cars uncollected."""
    if incumbent.uncollected:
        yield from takewhile(lambda _: incumbent.uncollected, count_uncollected(incumbent))
    under_way: dict[int, Iterator[None]] = {}

    def work_at(level: int) -> Iterator[None]:
        yield from _close_gap(incumbent, level, rng)
        del under_way[level]

    uncollected = None
    while uncollected != (uncollected := incumbent.uncollected):
        # The least total that leaves no more cars, and beside it a plan that leaves fewer or the proof of none.
        levels = (uncollected,) if incumbent.leaves_fewest_cars() else (uncollected - 1, uncollected)
        under_way = {level: under_way.get(level) or work_at(level) for level in levels}
        for _ in in_turns(dict.fromkeys(under_way.values(), 1)):
            yield
            if incumbent.uncollected < uncollected:
                break


def _close_gap(incumbent: Incumbent, level: int, rng: random.Random) -> Iterator[None]:
    day = incumbent.day
    master, duals = yield from relax(incumbent, level)
    master = master.regridded(master.grid.simplified(duals.rent, max(BENDS, len(day.cars) // 2)))
    if len(day.trucks) > FINISHED_EXACTLY:
        if not duals.time_is_free:
            columns = Columns(master.grid, master.trips, duals)
            if len(day.trucks) > MANY_TRUCKS:
                yield from dive(incumbent, columns, len(day.trucks), rng)
            incumbent.columns = columns
        duals = yield from _cut_all_trips(incumbent, level, master, duals)
    floor, root = duals.value(day), master.snapshot()
    for size in POOL_SIZES:
        pool, budget = pool_under(day, duals, incumbent.score - floor, size, incumbent.halt)
        if len(day.trucks) > LABELLED_TRUCKS and budget < LEAST_REACH * (incumbent.score - floor):
            return
        master.restore(root)
        yield from Tree(incumbent, level, master, pool, floor + budget).search(duals)
        if floor + budget > incumbent.score - 1e-6:
            return


def _cut_all_trips(incumbent: Incumbent, level: int, master: Master, best: Duals) -> Generator[None, None, Duals]:
    """Cuts come before the pool, which is far smaller for them. With few trucks, labelling is quicker than either."""
    day, rng = incumbent.day, np.random.default_rng(0)
    price, until = partial(improving_trips, day, halt=incumbent.halt), incumbent.run.seconds_left / 2
    for duals in cut_in_rounds(master, price, ROOT_CUT_ROUNDS, lambda: incumbent.score, rng):
        best = better(day, duals, best)
        incumbent.post_bound(level, best.value(day))
        yield
        if len(day.trucks) > MANY_TRUCKS and incumbent.columns and incumbent.run.seconds_left < until:
            break  # the dive's plan has more to gain
    return best
