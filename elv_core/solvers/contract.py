"""What every method is given, and what it hands back."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.plan import Routes

Method = Literal["best", "heuristic", "milp"]
LITTLE_TO_GAIN = 0.005  # of the total: not worth a dispatcher's wait


@dataclass(frozen=True)
class Options:
    method: Method = "best"
    time_limit: float = 10.0  # seconds of wall time
    seed: int = 0
    threads: int = 2  # 1 where several days are solved side by side
    good_enough: float = 0.0  # end early once the plan is proven within this share of the best, such as LITTLE_TO_GAIN

    def __post_init__(self) -> None:
        if not 0 < self.time_limit <= 86_400:
            raise InputError(_("The time limit must be above 0 seconds and at most a day."))


@dataclass(frozen=True)
class Progress:
    seconds: float
    total: float  # of the best plan so far
    lower_bound: float | None
    uncollected: int = 0


@dataclass(frozen=True)
class Run:
    """One solve in progress: its clock, and its line to whoever waits for it."""

    options: Options
    start: Routes | None = None
    report: Callable[[Progress], None] = lambda progress: None
    stop_requested: Callable[[], bool] = lambda: False
    began: float = field(default_factory=time.monotonic)
    patience: float = 0.5  # seconds before a good enough plan ends the solve. An easy day is proven by then

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.stop_requested() else max(0.0, self.options.time_limit - self.seconds)


@dataclass(frozen=True)
class Outcome:
    routes: Routes
    lower_bound: float | None = None  # on `Plan.steady_total`, which is the total unless cars were sent out
    fewest_uncollected: bool = False  # as `Plan.fewest_uncollected`; not read when every car is collected
