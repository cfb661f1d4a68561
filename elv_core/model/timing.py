"""The time rules, stated once: as tables that the timetable and the solver's kernels both look up."""

import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from elv_core.model.cars import Car
from elv_core.model.settings import RushHour, Settings
from elv_core.model.travel import NO_ROAD_MINUTES, TravelTable
from elv_core.model.units import MINUTES_A_DAY

NEVER = MINUTES_A_DAY + 1  # too late for the day. It is each table's last column, so a chain of look-ups keeps it
Times = NDArray[np.int16]
Window = tuple[int, int]  # both ends included

EVERY_MINUTE: Times = np.arange(NEVER + 1, dtype=np.int16)


@dataclass(frozen=True, eq=False)
class Timing:
    """Along the minutes, no table ever falls: to be ready sooner is never worse."""

    legs: Times  # [node, node]: the leg's row of `arrive`, which is its minutes. With no road, the last row
    arrive: Times  # [leg, minute of leaving], through the rush hours
    start: Times  # [car, minute of arrival]: when loading starts, given its closed hours and margin
    margins: Times  # [car]. A trip ends before its shift does by the least margin of its cars


def timing_of(cars: Sequence[Car], settings: Settings, table: TravelTable, waived: Collection[int]) -> Timing:
    longest = min(int(table.minutes.max(initial=0, where=table.minutes < NO_ROAD_MINUTES)), MINUTES_A_DAY)
    margins = [0 if car in waived else settings.rules.margin_minutes for car in range(len(cars))]
    return Timing(
        legs=np.minimum(table.minutes, longest + 1).astype(np.int16, order="C"),
        arrive=_arrivals(settings.travel.rush_hours, longest),
        start=loading_starts(cars, margins),
        margins=np.array(margins, np.int16),
    )


def loading_starts(cars: Sequence[Car], margins: Sequence[int]) -> Times:
    starts = [_starts(windows(car, margin)) for car, margin in zip(cars, margins, strict=True)]
    return np.array(starts, np.int16).reshape(len(cars), NEVER + 1)


def closing(car: Car, start: int) -> int:
    """The end of that part of the car's window in which loading starts at this minute."""
    return next((closes for _, closes in windows(car) if start <= closes), car.closes)


def windows(car: Car, margin: int = 0) -> tuple[Window, ...]:
    """When loading may start: the parts that closed hours leave of the car's window, each less the margin."""
    edges = [car.opens, *itertools.chain.from_iterable(car.closed), car.closes]
    parts = zip(edges[::2], edges[1::2], strict=True)
    inside = ((max(opens, car.opens), min(closes, car.closes)) for opens, closes in parts)
    return tuple((opens, max(opens, closes - margin)) for opens, closes in inside if opens <= closes)


def later(times: Times, minutes: int) -> Times:
    return np.minimum(times + min(minutes, NEVER), NEVER)


@lru_cache(maxsize=1024)
def _starts(parts: tuple[Window, ...]) -> Times:
    starts = np.full_like(EVERY_MINUTE, NEVER)
    for opens, closes in reversed(parts):
        starts[: closes + 1] = np.maximum(EVERY_MINUTE[: closes + 1], min(opens, NEVER))
    return starts


@lru_cache(maxsize=8)
def _arrivals(rush_hours: tuple[RushHour, ...], longest: int) -> Times:
    # Fractions, since six minutes at 1 / 1.2 must cover five of the leg and not a hair less.
    pace = [Fraction(1)] * MINUTES_A_DAY
    for rush in rush_hours:
        pace[rush.start : rush.end] = [1 / Fraction(str(rush.factor))] * (rush.end - rush.start)
    since_midnight = [divmod(covered, 1) for covered in itertools.accumulate(pace, initial=Fraction(0))]
    # Legs are whole minutes, so only the order of the fractional parts matters, and integers can stand for them.
    ranks = {part: rank for rank, part in enumerate(sorted({part for _, part in since_midnight}))}
    covered = np.array([whole * len(ranks) + ranks[part] for whole, part in since_midnight])
    arrive = np.full((longest + 2, NEVER + 1), NEVER, np.int16)
    arrive[:-1, :-1] = np.searchsorted(covered, covered + len(ranks) * np.arange(longest + 1)[:, None])
    return arrive
