"""What to tell the dispatcher about places that the roads do not reach."""

from collections.abc import Iterator, Sequence

import numpy as np

from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.settings import Yard
from elv_core.model.units import distance
from elv_core.roads.contract import Measured
from elv_core.roads.source import FAR_FROM_ROAD_KM, OFF_THE_MAP_KM


def road_warnings(cars: Sequence[Car], yards: Sequence[Yard], measured: Measured) -> Iterator[str]:
    """`measured` is between the cars, then the yards."""
    yield from measured.caveats
    names = [*(car.dealer_label for car in cars), *(_("The yard {name}", name=yard.name) for yard in yards)]
    has_round_trip = np.isfinite((measured.km[len(cars) :] + measured.km[:, len(cars) :].T).min(axis=0))
    for name, km, reached in zip(names, measured.off_road_km, has_round_trip, strict=True):
        if np.isinf(km):
            yield _(
                "{name} is outside the area of the road map, so no truck is sent. "
                "Check its place, or update the map with a wider area in Fleet and brokers.",
                name=name,
            )
        elif km > OFF_THE_MAP_KM:
            yield _(
                "{name} is {distance} from any road on the map, so no truck is sent. Check its place.",
                name=name,
                distance=distance(km),
            )
        elif km > FAR_FROM_ROAD_KM:
            yield _(
                "{name} is {distance} from the road that its distances are measured from. Check its place.",
                name=name,
                distance=distance(km),
            )
        if km <= OFF_THE_MAP_KM and not reached:
            yield _(
                "No road leads from a yard to {name} and back, without a ferry or a road that you avoid.", name=name
            )
