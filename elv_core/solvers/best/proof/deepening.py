"""Label within a growing budget of the bound. Each round that finds no plan raises the bound to its limit."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.kernels import Flags, Records
from elv_core.solvers.best.proof.labelling import TOLERANCE, label
from elv_core.solvers.best.proof.pool import Pool
from elv_core.solvers.best.trips.instance import Instance

GROWTH = 4.5  # labels grow as about this power of the budget


class Effort(NamedTuple):
    """Numbers of labels in a round."""

    always: int  # another round follows one of fewer
    forecast: float  # or if the whole gap should take fewer than this
    most: int
    gap_a_truck: float = math.inf  # dollars: a wider gap is put down to a poor incumbent, which labelling will mend


QUICK = Effort(1_000, 150_000, 200_000)
THOROUGH = Effort(30_000, 30_000_000, 10**9, 14)
LAST_RESORT = Effort(10**9, 0, 10**9)


class Round(NamedTuple):
    trips: Records  # of the best plan met
    bound: float


def deepen(
    day: Instance, duals: Duals, pool: Pool, bound: float, limit: Callable[[], float], effort: Effort, halt: Flags
) -> Iterator[Round]:
    """It starts above `bound`, which is known, and ends at the limit, at the best plan, or when the effort is spent."""
    floor, hopeful = duals.value(day), False
    budget = max(2.0, 1.3 * (bound - floor))
    pool.price(duals)
    while bound < limit() - TOLERANCE:
        gap = limit() - floor
        budget = gap if gap < 1.25 * budget else budget
        most = effort.most if hopeful else min(effort.most, 20 * effort.always)
        found = label(day, duals, pool.only(pool.trips["reduced_cost"] < budget), floor + budget, most, halt)
        bound = bound if found.bound is None else found.bound
        yield Round(found.trips, bound)
        hopeful = found.labels * (min(gap, effort.gap_a_truck * len(day.trucks)) / budget) ** GROWTH < effort.forecast
        if bound < floor + budget - TOLERANCE or not (hopeful or found.labels < effort.always):
            return
        budget *= 1.3 if found.labels > 1_000 else 2
