"""What the two halves of the solver tell each other: the best plan, the best bounds and the loads worth trying.

A linear programme collects a fraction of a car more than any plan can, and that fraction of a forfeit would swamp its
bound. So bounds have a level: at level k, a plan that leaves fewer than k cars uncollected still pays k forfeits.
"""

import math
import threading
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.grid import Grid
from elv_core.solvers.best.kernels import Records
from elv_core.solvers.best.proof.pool import Pool
from elv_core.solvers.best.search.candidates import neighbours
from elv_core.solvers.best.search.solution import NO_TRUCK, Solution, solution_of, trips_of
from elv_core.solvers.best.trips.encoding import Encoding
from elv_core.solvers.contract import Progress, Run

PROVEN_WITHIN = 0.002  # dollars


class Columns(NamedTuple):
    """What a solved programme leaves for the next to start from."""

    grid: Grid
    trips: Records
    duals: Duals


@dataclass
class Lead:
    """A node of the tree, for the search to look into. Its plans score from `floor` to `ceiling`."""

    duals: Duals
    pool: Pool  # priced by the duals
    floor: float
    ceiling: float
    tries: int = 0


class Incumbent:
    def __init__(self, encoding: Encoding, run: Run, start: Records) -> None:
        self.encoding, self.day, self.run = encoding, encoding.day, run
        self.best = solution_of(self.day, start)
        self.bounds = {0: -math.inf}  # on the score, by level
        self.least_uncollected = 0
        self.candidates = neighbours(self.day)
        self.columns: Columns | None = None  # where there are trucks enough to dive
        self.leads: dict[int, Lead] = {}  # the latest, by level
        self.halt = np.zeros(1, bool)  # an array, so that kernels see it change
        self._lock = threading.RLock()

    @property
    def score(self) -> float:
        return float(self.best.score[0])

    @property
    def trips(self) -> Records:
        return trips_of(self.best)

    @property
    def uncollected(self) -> int:
        return self._uncollected(self.best)

    @property
    def over(self) -> bool:
        return bool(self.halt[0])

    @property
    def good_enough(self) -> bool:
        progress, share = self.progress(), self.run.options.good_enough
        near = progress.total - (progress.lower_bound or 0) < share * progress.total
        return near and progress.seconds >= self.run.patience and self.leaves_fewest_cars()

    def progress(self) -> Progress:
        """The best plan's total, and a bound on the total of any plan that leaves no more cars uncollected."""
        with self._lock:
            encoding, uncollected = self.encoding, self.uncollected
            bounds = (encoding.total(bound, max(level, uncollected)) for level, bound in self.bounds.items())
            total = encoding.total(self.score, uncollected)
            return Progress(self.run.seconds, total, min(total, max(encoding.plain_bound, *bounds)), uncollected)

    def leaves_fewest_cars(self) -> bool:
        with self._lock:
            uncollected = self.uncollected
            lower = max((bound for level, bound in self.bounds.items() if level < uncollected), default=-math.inf)
            # No total is negative, so only a plan that forfeits fewer cars can hold such a bound below zero.
            return uncollected <= self.least_uncollected or self.encoding.total(lower, uncollected) > -1

    def post_plan(self, trips: Records) -> None:
        """Rebuild the plan from its cars alone, and keep it if it is better. A tie keeps the older plan."""
        plan = solution_of(self.day, trips)
        with self._lock:
            if plan.score[0] < self.score - 1e-6:
                self.best = plan
            self._halt_if_proven()

    def post_bound(self, level: int, bound: float) -> None:
        with self._lock:
            self.bounds[level] = max(self.bounds.get(level, bound), bound)
            self._halt_if_proven()

    def post_least_uncollected(self, cars: int) -> None:
        with self._lock:
            self.least_uncollected = max(self.least_uncollected, cars)
            self._halt_if_proven()

    def _uncollected(self, plan: Solution) -> int:
        return int((self.encoding.unpriced & (plan.truck_of == NO_TRUCK)).sum())

    def _halt_if_proven(self) -> None:
        progress = self.progress()
        if progress.total - (progress.lower_bound or 0) < PROVEN_WITHIN and self.leaves_fewest_cars():
            self.halt[0] = True
