"""When each of a truck's trips leaves, given their order, so that its breaks fit between them.

A trip and a break are each a table of when it is done, by when the truck is ready for it. No such table falls, so one
pass from the end of the day finds how late the truck may be ready for each, and one from the start picks the times.
"""

import itertools
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from elv_core.model.driving import Profile, profile
from elv_core.model.driving import drive as drive
from elv_core.model.problem import Problem
from elv_core.model.settings import Break, Truck
from elv_core.model.shifts import shift_left
from elv_core.model.timing import EVERY_MINUTE, NEVER, Times
from elv_core.model.trips import Load, Trip
from elv_core.model.units import MINUTES_A_DAY

Gap = tuple[int, int]  # from when a truck is free, until it is due elsewhere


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
        self._driven: dict[tuple[Load, int], Trip] = {}
        self._breaks = [_break_done(rule) for rule in self._left.breaks]
        self._profiles = {load: _only_at(trip.depart, trip.done) for load, trip in self._locked.items()}

    def fits(self, loads: Iterable[Load]) -> bool:
        """Whether the trips have a timetable in this order."""
        profiles, free = [self._profile(load) for load in self.ahead(loads)], min(self._left.free, NEVER)
        for trip in profiles:  # most that fail do so even with no breaks, which is quicker to see
            free = trip.done[free]
        return not profiles or (free < NEVER and self._fit(profiles))

    def gaps(self, loads: Sequence[Load]) -> Callable[[int, int], list[Gap]]:
        """For trips still ahead, the room that `loads[first:last]` would leave: one gap for each side of a break."""
        profiles = [self._profile(load) for load in loads]
        due, free = self._deadlines(profiles), self._soonest(profiles)
        return lambda first, last: [gap for gap in zip(free[first], due[last], strict=False) if gap[0] <= gap[1]]

    def trips(self, loads: Iterable[Load], keep: Sequence[Trip] = ()) -> list[Trip]:
        """The trips in this order: each as soon as it can be, yet leaving late enough not to wait.

        Those in `keep` leave as they did, if the rest allow. Locked trips keep their times, and those that have
        yet to leave must be among `loads`. Where no timetable exists, the checker says why.
        """
        ahead = self.ahead(loads)
        profiles = [self._profile(load) for load in ahead]
        if not self._fit(profiles):
            return [*self._gone, *self._back_to_back(ahead)]
        # A trip that gains or loses a later car keeps its time too, and so does its first dealer.
        departs = {trip.load[:1]: min(trip.depart, NEVER) for trip in keep if trip.truck == self._truck.name}
        whole = {trip.load for trip in keep}
        for number, load in sorted(enumerate(ahead), key=lambda numbered: numbered[1] not in whole):
            if (depart := departs.get(load[:1])) is None or load in self._locked:
                continue
            if load in whole or profiles[number].drawback[depart] == 0:
                kept = profiles.copy()
                kept[number] = _only_at(depart, int(profiles[number].done[depart]))
                profiles = kept if self._fit(kept) else profiles
        departures = self._safest_departures if self._problem.settings.rules.holds else self._departures
        return [*self._gone, *map(self._trip, ahead, departures(profiles))]

    def ahead(self, loads: Iterable[Load]) -> list[Load]:
        """Without those of the trips that have left."""
        gone = {trip.load for trip in self._gone}
        return [load for load in loads if load not in gone]

    def _profile(self, load: Load) -> Profile:
        if load not in self._profiles:
            self._profiles[load] = profile(self._problem, self._truck, load)
        return self._profiles[load]

    def _trip(self, load: Load, depart: int) -> Trip:
        if (load, depart) not in self._driven:
            self._driven[load, depart] = self._locked.get(load) or drive(self._problem, self._truck, load, depart)
        return self._driven[load, depart]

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

    def _soonest(self, profiles: Sequence[Profile]) -> list[list[int]]:
        """As `_deadlines`, the first minute at which the truck can be free."""
        rows = [[min(self._left.free, NEVER), *[NEVER] * len(self._breaks)]]
        for made in range(len(profiles) + 1):
            for taken, rest in enumerate(self._breaks):
                rows[made][taken + 1] = min(rows[made][taken + 1], int(rest[rows[made][taken]]))
            if made < len(profiles):
                rows.append([int(profiles[made].done[free]) for free in rows[made]])
        return rows

    def _departures(self, profiles: Sequence[Profile]) -> Iterable[int]:
        due, free, taken = self._deadlines(profiles), self._left.free, 0
        for made, trip in enumerate(profiles):
            while True:
                latest = _ready_by(trip.done, due[made + 1][taken])
                depart = free + int(trip.drawback[free : latest + 1].argmin()) if free <= latest else NEVER
                if taken == len(self._breaks):
                    break
                rested = int(self._breaks[taken][free])
                if rested > due[made][taken + 1] or depart < self._left.breaks[taken].earliest:
                    break
                free, taken = rested, taken + 1
            yield depart
            free = int(trip.done[depart])

    def _safest_departures(self, profiles: Sequence[Profile]) -> Iterable[int]:
        """Those of the least strain over the whole day. So a break waits, if it would make the next trip tight."""
        trips, breaks = len(profiles), len(self._breaks)
        # By trips made and breaks taken, the least strain of what is left: by the minute of leaving, and of being free.
        leaving, least = np.full((2, trips + 1, breaks + 1, NEVER + 1), np.inf)
        leaving[trips, breaks, :NEVER] = 0
        for made, taken in itertools.product(reversed(range(trips + 1)), reversed(range(breaks + 1))):
            if made < trips:
                leaving[made, taken] = profiles[made].strain + least[made + 1, taken].take(profiles[made].done)
            least[made, taken] = np.minimum.accumulate(leaving[made, taken, ::-1])[::-1]
            if taken < breaks:
                least[made, taken] = np.minimum(least[made, taken], least[made, taken + 1].take(self._breaks[taken]))
        free, taken = self._left.free, 0
        for made, trip in enumerate(profiles):
            while True:
                depart = free + int(leaving[made, taken, free:].argmin())
                if taken == breaks:
                    break
                rested = int(self._breaks[taken][free])
                trip_first, break_first = leaving[made, taken, depart], least[made, taken + 1, rested]
                if trip_first < break_first or (
                    trip_first == break_first and depart < self._left.breaks[taken].earliest
                ):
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
    done: Times = np.minimum(np.maximum(EVERY_MINUTE, rule.earliest) + rule.minutes, MINUTES_A_DAY)
    done[rule.latest + 1 :] = NEVER
    return done


def _only_at(depart: int, done: int) -> Profile:
    """A trip whose time is fixed. To be ready sooner is to wait for it."""
    return Profile(np.where(depart >= EVERY_MINUTE, min(done, NEVER), NEVER).astype(np.int16), depart - EVERY_MINUTE)
