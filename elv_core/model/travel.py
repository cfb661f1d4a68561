"""Distances and driving times between the day's stops."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

TravelSource = Literal["estimate", "osrm", "matrix"]

SOURCE_LABELS: dict[TravelSource, str] = {
    "estimate": "Distances are estimated from straight lines, not measured on roads",
    "osrm": "Road distances from OSRM, on data © OpenStreetMap contributors",
    "matrix": "Distances from your own travel table",
}

NO_ROAD_MINUTES = 100_000  # longer than any shift


@dataclass(frozen=True, eq=False)
class TravelTable:
    """Square tables by node: the cars in the list's order, then the yards. A leg with no road is infinite."""

    km: NDArray[np.float64]
    exact_minutes: NDArray[np.float64]
    source: TravelSource

    @cached_property
    def minutes(self) -> NDArray[np.int32]:
        # Rounding first keeps 12.000000000000002 from becoming 13.
        whole = np.minimum(np.ceil(np.round(self.exact_minutes, 6)), NO_ROAD_MINUTES)
        return np.where(np.isfinite(self.km), whole, NO_ROAD_MINUTES).astype(np.int32)
