"""Label within a growing budget of the bound. Each round that finds no plan raises the bound to its limit."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.kernels import Records
from elv_core.solvers.best.proof.labelling import TOLERANCE, label
from elv_core.solvers.best.proof.pool import Pool
from elv_core.solvers.best.trips.instance import Instance

GROWTH = 4.5  # labels grow as about this power of the budget
GROWTH_OF_TIME = 6.5  # and the time of a long round as this one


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
    incumbent: Incumbent,
    day: Instance,
    duals: Duals,
    pool: Pool,
    bound: float,
    limit: Callable[[], float],
    effort: Effort,
) -> Iterator[Round]:
    """It starts above `bound`, which is known, and ends at the limit, at the best plan, or when the effort is spent."""
    run, floor, hopeful, in_time = incumbent.run, duals.value(day), False, math.inf
    budget = max(2.0, 1.3 * (bound - floor))
    pool.price(duals)
    while bound < limit() - TOLERANCE:
        gap = limit() - floor
        began, budget = run.seconds, min(in_time, gap if gap < 1.25 * budget else budget)
        most = effort.most if hopeful else min(effort.most, 20 * effort.always)
        affordable = pool.only(pool.trips["reduced_cost"] < budget)
        found = label(day, duals, affordable, floor + budget, most, incumbent.halt)
        # A round that the clock cuts short proves nothing, so the next is no larger than should end in time.
        rounds_left = run.seconds_left / max(1e-3, run.seconds - began)
        in_time = budget * max(1.05, rounds_left ** (1 / GROWTH_OF_TIME))
        bound = bound if found.bound is None else found.bound
        yield Round(found.trips, bound)
        hopeful = found.labels * (min(gap, effort.gap_a_truck * len(day.trucks)) / budget) ** GROWTH < effort.forecast
        if bound < floor + budget - TOLERANCE or not (hopeful or found.labels < effort.always):
            return
        budget *= 1.3 if found.labels > 1_000 else 2
