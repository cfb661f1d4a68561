"""A synthetic map: a street grid cut by a river, which a ferry, a toll bridge and a free bridge cross.

It also has an island that only a ferry serves, a lake with an islet, a footbridge, and a village 40 km to the north.
"""

import random
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

import osmium
from osmium.osm import mutable

from elv_core.model.cars import Place
from elv_core.model.settings import Settings, Travel, Truck, Yard

SOUTH, WEST, STEP = 45.56, -73.72, 0.004
WEST_BANK = 5  # the river lies between this column and the next
FERRY_ROW, FOOTBRIDGE_ROW, TOLL_ROW, BRIDGE_ROW = 0, 1, 5, 11
DISTRICT = 24  # streets each way
ISLAND, VILLAGE = -3, 90  # their first rows

Corner = tuple[float, float]  # row, column
Tags = dict[str, str] | None


def corner(row: float, column: float) -> Place:
    return Place(round(SOUTH + row * STEP, 6), round(WEST + column * STEP, 6))


YARD = corner(TOLL_ROW, 2.5)


def town_settings(**travel: object) -> Settings:
    yard = Yard(name="Town", latitude=YARD.latitude, longitude=YARD.longitude)
    return Settings(yards=(yard,), trucks=(Truck(name="T1", trip_cost=10),), travel=Travel.model_validate(travel))


class _Map:
    def __init__(self) -> None:
        self.nodes: dict[Corner, int] = {}
        self._luck = random.Random(0)
        self.ways: list[mutable.Way] = []

    def way(self, corners: Iterable[Corner], **tags: str) -> int:
        nodes = [self.nodes.setdefault(at, len(self.nodes) + 1) for at in corners]
        self.ways.append(mutable.Way(id=len(self.ways) + 1, nodes=nodes, tags=tags))
        return len(self.ways)

    def ring(self, south: float, west: float, north: float, east: float, **tags: str) -> int:
        return self.way([(south, west), (south, east), (north, east), (north, west), (south, west)], **tags)

    def block(self, start: Corner, end: Corner, line: int, bends: int) -> None:
        along = [(bend + 1) / (bends + 1) for bend in range(bends)]
        between = [
            (self._near(start[0] + (end[0] - start[0]) * part), self._near(start[1] + (end[1] - start[1]) * part))
            for part in along
        ]
        kind = "motorway" if line % 60 == 30 else "primary" if line % 12 == 8 else "residential"
        # As in a real city, only main roads join districts. An unbroken grid takes OSRM far more time and memory.
        if kind != "residential" or end[end[0] == start[0]] % DISTRICT:
            self.way([start, *between, end], highway=kind, oneway="no")

    def _near(self, position: float) -> float:
        return position + self._luck.uniform(-0.05, 0.05)


def write_town(
    path: Path, size: int = 12, *, bends: int = 0, toll_bridge: bool = True, on_it: Tags = None, at_it: Tags = None
) -> Path:
    """`size` streets each way, with a way for each block and so many nodes along it.

    The toll bridge may have further tags `on_it`, and a node in its middle with the tags `at_it`.
    """
    town = _Map()
    for line in range(size):
        for one, other in pairwise(range(size)):
            town.block((one, line), (other, line), line, bends)
            if one != WEST_BANK:
                town.block((line, one), (line, other), line, bends)
    crossings = {
        FERRY_ROW: {"route": "ferry", "motorcar": "yes", "duration": "00:01"},
        FOOTBRIDGE_ROW: {"highway": "footway"},
        BRIDGE_ROW: {"highway": "primary"},
        **({TOLL_ROW: {"highway": "primary", "toll": "yes", **(on_it or {})}} if toll_bridge else {}),
    }
    for row, tags in crossings.items():
        town.way([(row, WEST_BANK), (row, WEST_BANK + 0.5), (row, WEST_BANK + 1)], **tags)
    town.ring(ISLAND, 2, ISLAND + 2, 3, highway="residential")
    town.way([(ISLAND + 2, 2), (0, 2)], route="ferry", motorcar="yes")
    town.way([(size - 1, 0), *((row, 0) for row in range(VILLAGE, VILLAGE + 2) if row >= size)], highway="trunk")
    town.ring(-6, WEST_BANK + 0.2, size + 3, WEST_BANK + 0.8, natural="water")
    shores = [("w", town.ring(2, -6, 8, -1), "outer"), ("w", town.ring(4, -4, 6, -3), "inner")]
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for (up, across), number in town.nodes.items():
            marks = at_it if (up, across) == (TOLL_ROW, WEST_BANK + 0.5) else None
            writer.add_node(mutable.Node(id=number, location=(WEST + across * STEP, SOUTH + up * STEP), tags=marks))
        for way in town.ways:
            writer.add_way(way)
        writer.add_relation(mutable.Relation(id=1, members=shores, tags={"type": "multipolygon", "natural": "water"}))
    return path
