"""Stretches of time that someone measured, and how long the model expects each to be."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from elv_core.language import _
from elv_core.model.cars import Place
from elv_core.model.settings import Travel
from elv_core.model.units import MINUTES_A_DAY
from elv_core.roads.calibration import on_line
from elv_core.roads.contract import Floats, Progress
from elv_core.roads.osrm.tables import LARGEST_SIDE
from elv_core.roads.source import measure

# The model's figures are one vector: these, then the factor of each rush hour.
FACTOR, OFFSET, LOADING, FIRST_RUSH = range(4)

Hours = Sequence[tuple[int, int]]  # when each rush hour starts and ends
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Observation:
    """A drive, the loading of one ordinary car (`start` is then `end`), or a drive and the loading after it."""

    start: Place
    end: Place
    minutes: float
    depart: int | None = None  # minute of the day
    day: int = 0  # any number that tells it from the other days; 0 if it is not known
    loads: bool = False


@dataclass(frozen=True, eq=False)
class Spans:
    """Observations as columns."""

    minutes: Floats
    source_minutes: Floats  # of the drive, before calibration
    depart: Floats  # NaN where it is not known
    loads: Mask
    day: NDArray[np.int64]

    @classmethod
    def measured(cls, observations: Sequence[Observation], travel: Travel, progress: Progress) -> Self:
        return cls(
            np.array([seen.minutes for seen in observations], dtype=np.float64),
            _source_minutes(observations, travel, progress),
            np.array([seen.depart for seen in observations], dtype=np.float64) % MINUTES_A_DAY,
            np.array([seen.loads for seen in observations], dtype=bool),
            np.array([seen.day for seen in observations], dtype=np.int64),
        )

    def __len__(self) -> int:
        return len(self.minutes)

    def __getitem__(self, chosen: Mask) -> Self:
        return type(self)(*(getattr(self, column.name)[chosen] for column in fields(self)))

    @property
    def drives(self) -> Mask:
        return self.source_minutes > 0

    def expected(self, figures: Floats, hours: Hours) -> tuple[Floats, Floats]:
        """The minutes of driving and of loading in each. Rush hours slow a drive as in the model, unrounded."""
        legs = on_line(self.source_minutes, figures[FACTOR], figures[OFFSET])
        pace = np.ones(MINUTES_A_DAY)
        for (start, end), factor in zip(hours, figures[FIRST_RUSH:], strict=True):
            pace[start:end] = 1 / factor
        covered = np.cumsum([0, *np.tile(pace, 3)])  # by each minute of the clock, through a night or two
        clock = np.arange(len(covered))
        driving = np.interp(np.interp(self.depart, clock, covered) + legs, covered, clock) - self.depart
        return np.where(np.isnan(driving), legs, driving), self.loads * figures[LOADING]


def _source_minutes(observations: Sequence[Observation], travel: Travel, progress: Progress) -> Floats:
    legs = list(dict.fromkeys((seen.start, seen.end) for seen in observations if seen.start != seen.end))
    minutes: dict[tuple[Place, Place], float] = {}
    legs_a_table = LARGEST_SIDE // 2
    for first in range(0, len(legs), legs_a_table):
        progress(_("Measuring the timed drives"), first / len(legs))
        some = legs[first : first + legs_a_table]
        table = measure([leg[0] for leg in some] + [leg[1] for leg in some], travel)
        minutes.update(zip(some, table.minutes.diagonal(len(some)).tolist(), strict=True))
    return np.array([minutes.get((seen.start, seen.end), 0) for seen in observations], dtype=np.float64)
