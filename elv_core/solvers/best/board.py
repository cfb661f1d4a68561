"""What the two halves of the solver tell each other: the best plan, the best bound and the latest duals."""

import threading
from collections.abc import Callable

import numpy as np

from elv_core.solvers.best.day import Day
from elv_core.solvers.best.fleet import fleet_of, trips_of
from elv_core.solvers.best.guide import Guide
from elv_core.solvers.best.kernels import Records
from elv_core.solvers.best.relaxation import Duals
from elv_core.solvers.contract import Run

PROVEN_WITHIN = 0.002  # dollars


class Board:
    def __init__(self, day: Day, run: Run, start: Records, bound: float) -> None:
        self.day, self.run = day, run
        self.best = fleet_of(day, start)
        self.bound = bound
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

    def _halt_if_proven(self) -> None:
        if self.score - self.bound < PROVEN_WITHIN:
            self.halt[0] = True
