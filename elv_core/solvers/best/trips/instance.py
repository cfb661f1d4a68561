"""The day as the kernels read it. Trucks that are alike in every way are of one kind."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from elv_core.model import timing
from elv_core.solvers.best.kernels import Flags, Floats, Records

TOO_LATE = timing.NEVER
TOO_EARLY = -1
MINUTES = TOO_LATE + 1  # the width of a table by minute


def _record(whole: str, real: str = "") -> np.dtype[np.void]:
    return np.dtype([*((name, "i8") for name in whole.split()), *((name, "f8") for name in real.split())], align=True)


# Loading may start no sooner than `opens` and no later than `closes`. `step` is the car's row of `forward`.
# A trip is done before its kind's `end` by the least `margin` of its cars, which is 0 unless some are waived.
CAR = _record("opens closes loading size step margin")
# A kind is `steady` where no trip's length depends on when it leaves.
KIND = _record(
    "capacity yard start end most_trips unloading double_deck steady first_stage last_stage first_pause pauses",
    "trip_cost km_cost",
)
TRUCK = _record("kind number start end most_trips")  # `number` is its place among the problem's trucks
STAGE = _record("kind start end")
PAUSE = _record("before after earliest latest minutes")  # it leads from one stage to another


class Instance(NamedTuple):
    cars: Records
    kinds: Records
    trucks: Records
    stages: Records  # a pause leads to a later one
    pauses: Records  # in order of `before`
    km: Floats
    minutes: NDArray[np.int32]
    # By step and the minute at which it begins, when it ends. A step is a leg of so many minutes, or a car's loading.
    forward: NDArray[np.int16]
    backward: NDArray[np.int16]  # by step and the minute by which it must end, the last at which it may begin
    fits: Flags  # by kind, place on the truck and car
    deck_fits: Flags  # by the sizes of two cars
    stop_costs: Floats  # by kind and car: the price of moving it there, less the idle penalty that its handling saves
    prices: Floats  # of leaving each car off the trucks
    idle_penalty: float

    def restricted(self, trucks: list[int], is_open: Flags) -> "Instance":
        """These trucks alone, and the open cars. The others keep their numbers, but fit nowhere and cost nothing."""
        has_trucks = np.isin(np.arange(len(self.kinds)), self.trucks["kind"][trucks])
        fits = self.fits & is_open & has_trucks[:, None, None]
        return self._replace(trucks=self.trucks[trucks], fits=fits, prices=self.prices * is_open)
