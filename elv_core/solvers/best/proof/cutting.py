"""Solve the programme, add the cuts that it violates, and again while that pays."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from elv_core.solvers.best.bound.column_generation import generate_columns
from elv_core.solvers.best.bound.cuts import violated_cuts
from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.incumbent import PROVEN_WITHIN
from elv_core.solvers.best.kernels import Records

SETS, FEWER_SETS = 100, 25  # grown in a round; fewer where there is only one
WORTH_A_ROUND = 0.01  # of the gap, over two rounds


def cut_in_rounds(
    master: Master, price: Callable[[Duals], Records], rounds: int, limit: Callable[[], float], rng: np.random.Generator
) -> Iterator[Duals]:
    """Duals that hold for the trips that `price` looks at. It ends early if they reach the limit."""
    day, bounds = master.day, [-math.inf] * 2

    def near_enough(bound: float, value: float) -> bool:
        return bound > limit() - PROVEN_WITHIN / 2 or value - bound < 0.02 * (limit() - value)

    for rounds_left in range(rounds, -1, -1):
        for duals in generate_columns(master, price, near_enough):
            yield duals
        bounds.append(duals.value(day))
        gap = limit() - bounds[-1]
        if not rounds_left or gap < PROVEN_WITHIN / 2 or bounds[-1] - bounds[-3] < WORTH_A_ROUND * gap:
            return
        cuts = violated_cuts(day, *master.solution()[:2], SETS if rounds > 1 else FEWER_SETS, rng)
        if not len(cuts.terms):
            return
        master.drop_slack_cuts()
        master.add_rows(cuts)
