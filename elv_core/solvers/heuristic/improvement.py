"""Phase 2: shorten the pool's trips by local search, best move first."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from elv_core.model.trips import Load
from elv_core.solvers.heuristic.trip_rules import TripRules

_LEAST_GAIN_KM = 1e-6
_BASE = 2**20  # above any car's number


@dataclass(frozen=True)
class Move:
    gain_km: float
    loads: dict[int, Load]  # the new loads, by their place in the pool


def improve_pool(rules: TripRules, loads: list[Load], in_time: Callable[[], bool]) -> list[Load]:
    """Apply each trip's best move until none gains. No move makes a trip that the pool already has."""
    pool, improving = _Pool(rules, loads), True
    while improving:
        improving = False
        for trip in range(len(loads)):
            while in_time() and (move := pool.best_move(trip)):
                pool.apply(move)
                improving = True
    return pool.loads


class _Pool:
    """The trips, and their stops as arrays. A trip's code has its cars as digits, to spot repeats in bulk."""

    def __init__(self, rules: TripRules, loads: list[Load]) -> None:
        self._rules, self.loads = rules, list(loads)
        self._first_stop = [0, *itertools.accumulate(map(len, loads))]
        self._trip = np.repeat(np.arange(len(loads)), [len(load) for load in loads])
        self._place = np.array([place for load in loads for place in range(len(load))], dtype=np.int64)
        self._nodes = np.empty((3, len(self._trip)), dtype=np.int64)  # before, at and after each stop
        self._codes = np.empty(len(loads), dtype=np.int64)
        self.apply(Move(0.0, dict(enumerate(loads))))

    def apply(self, move: Move) -> None:
        for trip, load in move.loads.items():
            self.loads[trip], self._codes[trip] = load, _code(load)
            path = (self._rules.yard, *load, self._rules.yard)
            self._nodes[:, self._stops_of(trip)] = path[:-2], load, path[2:]
        self._sorted_codes = np.sort(self._codes)

    def best_move(self, trip: int) -> Move | None:
        best = (next(filter(self._is_feasible, moves), None) for moves in (self._within(trip), self._between(trip)))
        return max(filter(None, best), key=lambda move: move.gain_km, default=None)

    def _is_feasible(self, move: Move) -> bool:
        loads = move.loads.values()
        return len(set(loads)) == len(loads) and all(map(self._rules.departures, loads))

    def _within(self, trip: int) -> Iterator[Move]:
        """Swaps and shifts, best first. With three cars at most, they reach every other order."""
        load, trip_km = self.loads[trip], self._rules.trip_km
        for order in sorted(itertools.permutations(load), key=trip_km):
            if (gain := trip_km(load) - trip_km(order)) > _LEAST_GAIN_KM and _code(order) not in self._codes:
                yield Move(gain, {trip: order})

    def _between(self, trip: int) -> Iterator[Move]:
        """Swaps of one of the trip's cars with one of another trip, best first."""
        km, (before, car, after) = self._rules.km, self._nodes
        own = self._stops_of(trip)
        own_before, own_car, own_after = self._nodes[:, own, None]
        now = km[before, car] + km[car, after]
        swapped = km[own_before, car] + km[car, own_after] + km[before, own_car] + km[own_car, after]
        gains = now[own, None] + now - swapped
        places, stops = np.nonzero((gains > _LEAST_GAIN_KM) & (self._trip != trip))
        change = car[stops] - own_car[places, 0]
        own_codes = self._codes[trip] + change * _BASE**places
        other_codes = self._codes[self._trip[stops]] - change * _BASE ** self._place[stops]
        fresh = self._lacks(own_codes) & self._lacks(other_codes)
        places, stops = places[fresh], stops[fresh]
        for at in np.argsort(-gains[places, stops], kind="stable"):
            place, other, other_place = places[at], int(self._trip[stops[at]]), self._place[stops[at]]
            mine, theirs = list(self.loads[trip]), list(self.loads[other])
            mine[place], theirs[other_place] = theirs[other_place], mine[place]
            yield Move(float(gains[place, stops[at]]), {trip: tuple(mine), other: tuple(theirs)})

    def _lacks(self, codes: NDArray[np.int64]) -> NDArray[np.bool_]:
        return np.not_equal(self._sorted_codes.take(self._sorted_codes.searchsorted(codes), mode="clip"), codes)

    def _stops_of(self, trip: int) -> slice:
        return slice(self._first_stop[trip], self._first_stop[trip + 1])


def _code(load: Load) -> int:
    return int(sum((car + 1) * _BASE**place for place, car in enumerate(load)))
