"""When each of a truck's trips leaves, given their order, so that its breaks fit between them.

A trip and a break are each a table of when it is done, by when the truck is ready for it. No such table falls, so one
pass from the end of the day finds how late the truck may be ready for each, and one from the start picks the times.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from elv_core.model.driving import Profile, drive, profile
from elv_core.model.problem import Problem
from elv_core.model.settings import Break, Truck
from elv_core.model.shifts import shift_left
from elv_core.model.timing import EVERY_MINUTE, NEVER, Times
from elv_core.model.trips import Load, Trip
from elv_core.model.units import MINUTES_A_DAY

__all__ = ["Departures", "Timetabler", "departures", "drive", "timetable"]


def timetable(problem: Problem, truck: Truck, loads: Iterable[Load]) -> list[Trip]:
    return Timetabler(problem, truck).trips(loads)


class Timetabler:
    """One truck's timetables. It remembers each trip that it has timed, so that many orders are quick to try."""

    def __init__(self, problem: Problem, truck: Truck) -> None:
        self._problem, self._truck, self._left = problem, truck, shift_left(problem, truck)
        choices = problem.choices
        gone = (trip for trip in choices.locked if trip.truck == truck.name and choices.has_left(trip))
        self._gone = sorted(gone, key=lambda trip: trip.depart)
        self._locked = {trip.load: trip for trip in self._left.locked}
        self._breaks = [_break_done(rule) for rule in self._left.breaks]
        self._profiles = {load: _only_at(trip.depart, trip.done) for load, trip in self._locked.items()}

    def spare_minutes(self, loads: Iterable[Load]) -> int:
        """How much later the truck could be free with these trips still in time. Negative if they cannot be."""
        return self._deadlines([self._profile(load) for load in self._ahead(loads)])[0][0] - self._left.free

    def trips(self, loads: Iterable[Load], keep: Mapping[Load, int] | None = None) -> list[Trip]:
        """The trips in this order: each as soon as it can be, yet leaving late enough not to wait.

        Those in `keep` leave at the time given if the rest allow. Locked trips keep their times, and those that have
        yet to leave must be among `loads`. Where no timetable exists, the checker says why.
        """
        ahead = self._ahead(loads)
        profiles = [self._profile(load) for load in ahead]
        if not self._fit(profiles):
            return [*self._gone, *self._back_to_back(ahead)]
        for number, load in enumerate(ahead):
            if keep and load in keep and load not in self._locked:
                kept = profiles.copy()
                kept[number] = _only_at(keep[load], int(profiles[number].done[min(keep[load], NEVER)]))
                profiles = kept if self._fit(kept) else profiles
        return [*self._gone, *map(self._trip, ahead, self._departures(profiles))]

    def _ahead(self, loads: Iterable[Load]) -> list[Load]:
        gone = {trip.load for trip in self._gone}
        return [load for load in loads if load not in gone]

    def _profile(self, load: Load) -> Profile:
        if load not in self._profiles:
            self._profiles[load] = profile(self._problem, self._truck, load)
        return self._profiles[load]

    def _trip(self, load: Load, depart: int) -> Trip:
        return self._locked.get(load) or drive(self._problem, self._truck, load, depart)

    def _fit(self, profiles: Sequence[Profile]) -> bool:
        return self._left.free <= self._deadlines(profiles)[0][0]

    def _deadlines(self, profiles: Sequence[Profile]) -> list[list[int]]:
        """By the number of trips made and of breaks taken, the last minute at which the truck must be free."""
        trips, breaks = len(profiles), len(self._breaks)
        due = [[-1] * (breaks + 2) for _ in range(trips + 2)]
        due[trips][breaks] = MINUTES_A_DAY
        for made in reversed(range(trips + 1)):
            for taken in reversed(range(breaks + 1)):
                if made < trips:
                    due[made][taken] = _ready_by(profiles[made].done, due[made + 1][taken])
                if taken < breaks:
                    due[made][taken] = max(due[made][taken], _ready_by(self._breaks[taken], due[made][taken + 1]))
        return due

    def _departures(self, profiles: Sequence[Profile]) -> Iterable[int]:
        due, free, taken = self._deadlines(profiles), self._left.free, 0
        for made, trip in enumerate(profiles):
            while True:
                latest = _ready_by(trip.done, due[made + 1][taken])
                depart = free + int(trip.waiting[free : latest + 1].argmin()) if free <= latest else NEVER
                if taken == len(self._breaks):
                    break
                rested = int(self._breaks[taken][free])
                if rested > due[made][taken + 1] or depart < self._left.breaks[taken].earliest:
                    break
                free, taken = rested, taken + 1
            yield depart
            free = int(trip.done[depart])

    def _back_to_back(self, loads: Sequence[Load]) -> Iterable[Trip]:
        free = self._left.free
        for load in loads:
            trip = self._trip(load, free)
            yield trip
            free = max(free, trip.done)


def _ready_by(done: Times, due: int) -> int:
    return int(done.searchsorted(np.int16(due), "right")) - 1


def _break_done(rule: Break) -> Times:
    done = np.minimum(np.maximum(EVERY_MINUTE, rule.earliest) + rule.minutes, MINUTES_A_DAY)
    done[rule.latest + 1 :] = NEVER
    return done


def _only_at(depart: int, done: int) -> Profile:
    """A trip whose time is fixed. To be ready sooner is to wait for it."""
    return Profile(np.where(depart >= EVERY_MINUTE, min(done, NEVER), NEVER).astype(np.int16), depart - EVERY_MINUTE)


@dataclass(frozen=True)
class Departures:
    """Leaving from `earliest` to `latest`, a trip takes `minutes`. Leaving sooner only adds waiting."""

    earliest: int
    latest: int
    minutes: int


def departures(problem: Problem, truck: Truck, load: Load) -> Departures | None:
    """When the trip may leave so as to meet its windows inside the shift, or None if it cannot."""
    trip = profile(problem, truck, load)
    latest = _ready_by(trip.done, MINUTES_A_DAY)
    if latest < truck.shift_start:
        return None
    earliest = truck.shift_start + int(trip.waiting[truck.shift_start : latest + 1].argmin())
    return Departures(earliest, latest, int(trip.done[earliest]) - earliest)
