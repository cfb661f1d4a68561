"""One trip against the clock: leaving at a given minute, or at every minute at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timing import EVERY_MINUTE, NEVER, Times, later, windows
from elv_core.model.trips import Load, Stop, Trip

_WORSE_THAN_WAITING = 4
_IN_HAND_MINUTES = 30  # kept by a trip that waits whenever it leaves, rather than cut that wait short
# By minutes in hand, in tenths of a minute of waiting. Each 15 more leave a third of the risk, and 30 are worth a wait.
_TIGHTNESS = (1000 * np.exp(-EVERY_MINUTE / 15)).astype(np.int32)


def drive(problem: Problem, truck: Truck, load: Load, depart: int) -> Trip:
    """The trip that leaves at `depart` and waits only for windows to open. It may break rules: see the checker."""
    legs = problem.legs(truck, load)
    stops, now = [], depart
    for leg, car in zip(legs, load, strict=False):
        arrive = arrival(problem, leg, now)
        start = loading_start(problem, car, arrive)
        now = start + problem.loading_minutes(car)
        stops.append(Stop(car, arrive, start, now))
    back = arrival(problem, legs[-1], now)
    done = back + problem.unloading_minutes(load)
    km = sum(float(problem.table.km[leg]) for leg in legs)
    on_the_road = back - depart - sum(stop.leave - stop.arrive for stop in stops)
    lost = on_the_road - sum(int(problem.table.minutes[leg]) for leg in legs)
    return Trip(truck.name, depart, tuple(stops), back, done, km, truck.trip_price(km), lost)


def arrival(problem: Problem, leg: tuple[int, int], leave: int) -> int:
    """Past midnight, where the table ends, the leg takes its plain minutes."""
    arrive = int(problem.timing.arrive[problem.timing.legs[leg], min(leave, NEVER)])
    return arrive if arrive < NEVER else max(NEVER, leave + int(problem.table.minutes[leg]))


def loading_start(problem: Problem, car: int, arrive: int) -> int:
    """A truck that is too late to keep the margin loads as soon as the dealer lets it, and else on arrival."""
    start = int(problem.timing.start[car, min(arrive, NEVER)])
    if start < NEVER:
        return start
    return next((max(arrive, opens) for opens, closes in windows(problem.cars[car]) if arrive <= closes), arrive)


def due_back(problem: Problem, truck: Truck, load: Load) -> int:
    """The last minute at which the trip's unloading may end."""
    return truck.shift_end - min((int(problem.timing.margins[car]) for car in load), default=0)


@dataclass(frozen=True, eq=False)
class Profile:
    """A trip, by the minute at which it leaves."""

    done: Times  # NEVER where it would miss a window, a margin or the end of the shift
    drawback: Times  # the minutes of waiting, and far dearer, those by which it has too little in hand
    tightness: NDArray[np.int32] | int = 0  # how near it runs to each closing time. Only where plans must hold

    @property
    def strain(self) -> NDArray[np.int32]:
        return 10 * self.drawback.astype(np.int32) + self.tightness


def profile(problem: Problem, truck: Truck, load: Load) -> Profile:
    timing, legs = problem.timing, problem.legs(truck, load)
    now, drawback, arrivals = EVERY_MINUTE, np.zeros_like(EVERY_MINUTE), []
    for leg, car in zip(legs, load, strict=False):
        arrivals.append(timing.arrive[timing.legs[leg]].take(now))
        start = timing.start[car].take(arrivals[-1])
        now, drawback = later(start, problem.loading_minutes(car)), drawback + start - arrivals[-1]
    done = later(timing.arrive[timing.legs[legs[-1]]].take(now), problem.unloading_minutes(load))
    done[done > due_back(problem, truck, load)] = NEVER
    in_hand = _IN_HAND_MINUTES if drawback[done < NEVER].all() else 0
    for car, arrive in zip(load, arrivals, strict=True):
        opens, closes = problem.cars[car].opens, problem.cars[car].closes
        in_good_time = min(closes - problem.settings.rules.margin_minutes, max(opens, closes - in_hand))
        drawback += _WORSE_THAN_WAITING * np.maximum(arrive - in_good_time, 0)
    if not problem.settings.rules.holds:
        return Profile(done, drawback)
    tightness = _TIGHTNESS.take(truck.shift_end - done, mode="clip")
    for car, arrive in zip(load, arrivals, strict=True):
        closings = np.array([closes for _, closes in windows(problem.cars[car])] or [0])
        closes_at = closings.take(closings.searchsorted(timing.start[car].take(arrive)), mode="clip")
        tightness += _TIGHTNESS.take(closes_at - arrive, mode="clip")
    return Profile(done, drawback, tightness)
