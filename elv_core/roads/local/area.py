"""The part of the world that a map is cut to: a square around each yard."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

from elv_core.model.cars import Place
from elv_core.roads.contract import Point

USUAL_REACH_KM = 80
MOST_REACH_KM = 1000
KM_A_DEGREE = 111.2


class Box(NamedTuple):
    south: float
    west: float
    north: float
    east: float


@dataclass(frozen=True)
class Area:
    yards: tuple[Point, ...]
    reach_km: float = USUAL_REACH_KM  # to the north, south, east and west of each

    @classmethod
    def around(cls, yards: Iterable[Place], reach_km: float = USUAL_REACH_KM) -> Self:
        return cls(tuple(dict.fromkeys((yard.latitude, yard.longitude) for yard in yards)), reach_km)

    def boxes(self, margin_km: float = 0) -> list[Box]:
        tall = (self.reach_km + margin_km) / KM_A_DEGREE
        widths = [tall / max(math.cos(math.radians(yard[0])), 0.01) for yard in self.yards]
        return [
            Box(latitude - tall, longitude - wide, latitude + tall, longitude + wide)
            for (latitude, longitude), wide in zip(self.yards, widths, strict=True)
        ]

    def holds(self, point: Point) -> bool:
        return touches(self.boxes(), *point, *point)


def touches(boxes: Iterable[Box], south: float, west: float, north: float, east: float) -> bool:
    return any(south <= box.north and north >= box.south and west <= box.east and east >= box.west for box in boxes)
