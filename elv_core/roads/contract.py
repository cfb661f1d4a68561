"""What every road source is asked, and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Point = tuple[float, float]  # latitude, longitude
Leg = tuple[Point, Point]
Progress = Callable[[str, float], None]  # words, and the share done


@dataclass(frozen=True, eq=False)
class Measured:
    """Square tables between places, before calibration. A leg with no road is infinite."""

    km: Floats
    minutes: Floats
    off_road_km: Floats  # from each place to the point from which it was measured; infinite outside the map's area
    caveats: tuple[str, ...] = ()  # what the source could not do as asked


@dataclass(frozen=True)
class Shape:
    """The road that one leg follows."""

    km: float
    points: tuple[Point, ...]
    toll: bool


def quietly(words: str, share: float) -> None:
    """The progress of a caller who shows none."""
