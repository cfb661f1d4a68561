"""The half of the solver that raises the bound. Each function yields between steps, so that it can share a core."""

from collections.abc import Iterator

from elv_core.solvers.best.bound.relaxation import count_uncollected, relax
from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.proof.pool import pool_under
from elv_core.solvers.best.proof.tree import Tree

POOL_SIZES = (10_000, 40_000, 160_000)


def prove(incumbent: Incumbent) -> Iterator[None]:
    """First the best total for as many cars uncollected as the incumbent leaves, then that no plan leaves fewer."""
    if incumbent.uncollected:
        yield from relax(incumbent, 0)
        if incumbent.uncollected:
            yield from count_uncollected(incumbent)
    uncollected = None
    while uncollected != (uncollected := incumbent.uncollected):
        for level in (uncollected, uncollected - 1):
            if level == uncollected or not incumbent.leaves_fewest_cars():
                for _ in _close_gap(incumbent, level):
                    yield
                    if incumbent.uncollected < uncollected:
                        break
            if incumbent.uncollected < uncollected:
                break


def _close_gap(incumbent: Incumbent, level: int) -> Iterator[None]:
    master, duals = yield from relax(incumbent, level)
    day, root, floor = incumbent.day, master.snapshot(), duals.value(incumbent.day)
    for size in POOL_SIZES:
        pool, budget = pool_under(day, duals, incumbent.score - floor, size, incumbent.halt)
        master.restore(root)
        yield from Tree(incumbent, level, master, pool, floor + budget).search()
        if floor + budget > incumbent.score - 1e-6:
            return
