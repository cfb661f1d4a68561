"""Distances and driving times between the day's stops."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from elv_core.language import Text, _

TravelSource = Literal["estimate", "osrm", "local", "matrix"]

MAP_CREDIT = _("© OpenStreetMap contributors")
MAP_LICENCE_URL = "https://www.openstreetmap.org/copyright"

SOURCE_LABELS: dict[TravelSource, Text] = {
    "estimate": _("Distances are estimated from straight lines, not measured on roads"),
    "osrm": _("Road distances from a road server, on data © OpenStreetMap contributors"),
    "local": _("Road distances, on data © OpenStreetMap contributors"),
    "matrix": _("Distances from your own travel table"),
}

NO_ROAD_MINUTES = 100_000  # longer than any shift


@dataclass(frozen=True, eq=False)
class TravelTable:
    """Square tables by node: the cars in the list's order, then the yards. A leg with no road is infinite."""

    km: NDArray[np.float64]
    exact_minutes: NDArray[np.float64]
    source: TravelSource

    @property
    def on_roads(self) -> bool:
        """Whether it was measured on a map, which can then draw its legs."""
        return self.source in ("osrm", "local")

    @cached_property
    def minutes(self) -> NDArray[np.int32]:
        # Rounding first keeps 12.000000000000002 from becoming 13.
        whole = np.minimum(np.ceil(np.round(self.exact_minutes, 6)), NO_ROAD_MINUTES)
        return np.where(np.isfinite(self.km), whole, NO_ROAD_MINUTES).astype(np.int32)
