"""What the two halves of the solver tell each other: the best plan, the best bound and the latest duals."""

import math
import threading
from collections.abc import Callable

import numpy as np

from elv_core.solvers.best.bound.master import Duals
from elv_core.solvers.best.kernels import Records
from elv_core.solvers.best.search.candidates import Guide
from elv_core.solvers.best.search.solution import NO_SPAN, Fleet, fleet_of, trips_of
from elv_core.solvers.best.trips.instance import Encoding
from elv_core.solvers.contract import Progress, Run

PROVEN_WITHIN = 0.002  # dollars


class Board:
    def __init__(self, encoding: Encoding, run: Run, start: Records) -> None:
        self.encoding, self.day, self.run = encoding, encoding.day, run
        self.best = fleet_of(self.day, start)
        self.bound = -math.inf  # on the score
        self.bounds_at_forfeits: list[tuple[float, float]] = []  # a lower forfeit, and the bound that it gives
        self.least_uncollected = 0
        self.duals: Duals | None = None
        self.guide: Guide | None = None
        self.halt = np.zeros(1, bool)  # an array, so that kernels see it change
        self.interrupt: Callable[[], None] = lambda: None  # stops a library that cannot watch `halt`
        self._lock = threading.Lock()

    @property
    def score(self) -> float:
        return float(self.best.score[0])

    @property
    def trips(self) -> Records:
        return trips_of(self.best)

    @property
    def over(self) -> bool:
        return bool(self.halt[0])

    def progress(self) -> Progress:
        """The best plan's total, and a bound on the total of any plan that leaves no more cars uncollected."""
        best, encoding = self.best, self.encoding
        uncollected = self._uncollected(best)
        bounds = [
            bound + encoding.offset - forfeit * uncollected
            for forfeit, bound in [(encoding.forfeit, self.bound), *self.bounds_at_forfeits]
        ]
        total = encoding.total(best.score[0], uncollected)
        return Progress(self.run.seconds, total, max(encoding.plain_bound, *bounds), uncollected)

    def leaves_fewest_cars(self) -> bool:
        uncollected = self._uncollected(self.best)
        # No total is negative, so only a plan that forfeits fewer cars can hold the bound below zero.
        return uncollected <= self.least_uncollected or self.encoding.total(self.bound, uncollected) > -1

    def post_plan(self, trips: Records) -> None:
        """Rebuild the plan from its cars alone, and keep it if it is better. A tie keeps the older plan."""
        fleet = fleet_of(self.day, trips)
        with self._lock:
            if fleet.score[0] < self.score - 1e-6:
                self.best = fleet
            self._halt_if_proven()

    def post_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
            self._halt_if_proven()

    def _uncollected(self, fleet: Fleet) -> int:
        return int((self.encoding.unpriced & (fleet.span_of == NO_SPAN)).sum())

    def _halt_if_proven(self) -> None:
        if self.score - self.bound < PROVEN_WITHIN:
            self.halt[0] = True
