"""Cuts an extract down to the roads of an area, and gathers its scenery on the way.

It runs as a process of its own, which gives its memory back and can be stopped at any moment. The extract is read
once, with its nodes' places on disk: osmium's own tracker of nodes takes 1.7 GB for OpenStreetMap's range of numbers.
"""

import json
import os
import sys
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium
from osmium import osm

from elv_core.roads.contract import Floats
from elv_core.roads.local.area import Area, touches
from elv_core.roads.local.programs import without_accents
from elv_core.roads.local.scenery import KINDS, save_scenery

MARGIN_KM = 10  # the best road to a place near the edge may leave the area

_SORTED_UP_TO_BYTES = 10_000_000
_MAIN = ("motorway", "trunk", "primary", "secondary", "tertiary")
_MINOR = ("unclassified", "residential", "living_street", "service", "road")
# Ferries stay, though no truck takes one: without its ferry, an island's dealer would be moved to the nearest shore.
_DRIVEN = {("highway", kind) for kind in (*_MAIN, *(f"{kind}_link" for kind in _MAIN), *_MINOR)} | {("route", "ferry")}
# A node with any of these may stop or slow a truck. Which do is for OSRM's profile to say.
_OBSTACLE_KEYS = ("barrier", "highway", "access", "vehicle", "motor_vehicle", "motorcar")
_WATER = {("natural", "water"), ("waterway", "riverbank")}
_DRAWN = {
    ("highway", "motorway"): "highways",
    ("highway", "trunk"): "highways",
    ("highway", "primary"): "roads",
    ("highway", "secondary"): "roads",
    ("waterway", "river"): "rivers",
    ("natural", "coastline"): "rivers",
}
_LINE_KEYS = ("highway", "route", "waterway", "natural")

Tags = tuple[tuple[str, str], ...]


class _Cut:
    def __init__(self, area: Area, roads: osmium.SimpleWriter) -> None:
        self._boxes, self._roads = area.boxes(MARGIN_KM), roads
        self._geometry = osmium.geom.WKBFactory()
        self._ways: set[int] = set()
        self.nodes = array("q")
        self.obstacles: dict[int, Tags] = {}
        self._kinds: dict[Tags, Tags] = {}  # most obstacles are alike, and share one copy of their tags
        self.scenery: dict[str, list[Floats]] = {kind: [] for kind in KINDS}

    def take(self, thing: object) -> None:
        if isinstance(thing, osm.Way):
            self._take_way(thing)
        elif isinstance(thing, osm.Node):
            if thing.location.valid() and touches(self._boxes, thing.lat, thing.lon, thing.lat, thing.lon):
                tags = tuple((tag.k, tag.v) for tag in thing.tags)
                self.obstacles[thing.id] = self._kinds.setdefault(tags, tags)
        elif isinstance(thing, osm.Area):
            if any(thing.tags.get(key) == value for key, value in _WATER):
                self._take_water(thing)
        elif (
            isinstance(thing, osm.Relation)
            and thing.tags.get("type") == "restriction"
            and all(member.ref in self._ways for member in thing.members if member.type == "w")
        ):
            self._roads.add_relation(thing)

    def _take_way(self, way: osm.Way) -> None:
        tags = [(key, value) for key in _LINE_KEYS if (value := way.tags.get(key))]
        driven, drawn = not _DRIVEN.isdisjoint(tags), [_DRAWN[tag] for tag in tags if tag in _DRAWN]
        if not (driven or drawn) or not self._reaches(line := self._line(way)):
            return
        if drawn:
            self.scenery[drawn[0]].append(line)
        if driven:
            self._ways.add(way.id)
            self.nodes.extend(node.ref for node in way.nodes)
            self._roads.add_way(way)

    def _take_water(self, water: osm.Area) -> None:
        try:
            rings = list(_rings(bytes.fromhex(self._geometry.create_multipolygon(water))))
        except RuntimeError:  # its shore does not close
            return
        self.scenery["water"] += filter(self._reaches, rings)

    def _line(self, way: osm.Way) -> Floats:
        try:
            return np.frombuffer(bytes.fromhex(self._geometry.create_linestring(way)), offset=9).reshape(-1, 2)[:, ::-1]
        except (RuntimeError, osmium.InvalidLocationError):  # it leaves the extract
            return np.array([(node.lat, node.lon) for node in way.nodes if node.location.valid()])

    def _reaches(self, line: Floats) -> bool:
        if len(line) < 2:
            return False
        latitudes, longitudes = line.T.tolist()
        return touches(self._boxes, min(latitudes), min(longitudes), max(latitudes), max(longitudes))


def cut(extract: Path, area: Area, roads_file: Path, scenery_file: Path) -> None:
    """Writes nothing if the area has no road. Leaves files named `scratch*` beside the roads."""
    # osmium takes no comma in the path of its index, and on Windows no accent in any path. So it gets bare names.
    extract, ways_file = without_accents(extract, roads_file.parent), "scratch.osm.pbf"
    os.chdir(roads_file.parent)
    places = osmium.index.create_map("sparse_file_array,scratch-places")
    lines = osmium.filter.TagFilter(*_DRIVEN, *_WATER, *_DRAWN, ("type", "restriction"))
    lines.enable_for(osm.WAY | osm.RELATION | osm.AREA)
    obstacles = osmium.filter.KeyFilter(*_OBSTACLE_KEYS)
    obstacles.enable_for(osm.NODE)
    reading = osmium.FileProcessor(_in_order(extract)).with_locations(places)  # type: ignore[arg-type]
    reading.with_areas(osmium.filter.TagFilter(*_WATER))
    with osmium.SimpleWriter(ways_file) as ways:
        found = _Cut(area, ways)
        for thing in reading.with_filter(lines).with_filter(obstacles):
            found.take(thing)
    if not found.nodes:
        return
    save_scenery(scenery_file, found.scenery)
    with osmium.SimpleWriter(roads_file.name) as roads:
        for node in map(int, np.unique(found.nodes)):
            tags = dict(found.obstacles.get(node, ()))
            try:
                roads.add_node(osm.mutable.Node(id=node, location=places.get(node), tags=tags))
            except KeyError:  # it lies beyond the extract
                continue
        osmium.apply(ways_file, roads)


def _in_order(extract: Path) -> Path:
    """Published extracts are sorted, as osmium needs. One that was drawn or generated is small, and may not be."""
    if extract.stat().st_size > _SORTED_UP_TO_BYTES:
        return extract
    whole, in_order = osmium.MergeInputReader(), Path("scratch-sorted.osm.pbf")
    whole.add_file(str(extract))
    with osmium.SimpleWriter(in_order) as writer:
        whole.apply(writer)
    return in_order


def _rings(polygons: bytes) -> Iterator[Floats]:
    """The shores of a multipolygon in well-known binary, islands included."""
    at = 9
    while at < len(polygons):
        count, at = int.from_bytes(polygons[at + 5 : at + 9], "little"), at + 9
        for _ring in range(count):
            length = int.from_bytes(polygons[at : at + 4], "little")
            yield np.frombuffer(polygons, count=2 * length, offset=at + 4).reshape(-1, 2)[:, ::-1]
            at += 4 + 16 * length


if __name__ == "__main__":
    cut(Path(sys.argv[1]), Area(*json.loads(sys.argv[2])), Path(sys.argv[3]), Path(sys.argv[4]))
