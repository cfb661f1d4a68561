"""What a map shows where no street tiles load: built-up land and town names, worked out from postal codes, and the
water and main roads of the prepared map if there is one."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from elv_core.model.travel import MAP_CREDIT, MAP_LICENCE_URL
from elv_core.roads.contract import Floats, Point
from elv_core.roads.local.area import Box
from elv_core.roads.local.maps import current_map
from elv_core.roads.local.scenery import load_scenery
from elv_core.roads.postal import codes_within

_MOST_CELLS = 30_000
_MOST_TOWNS = 250
_CODES_OF_A_CITY, _FEWEST_CODES = 20_000, 15
_FINEST_CELL = 0.002  # degrees of latitude: about 220 m
_MOST_POINTS = 70_000  # of water and roads: about half a megabyte
_FINEST_SCENERY = 0.0004  # degrees
_STEPS_A_DEGREE = 10_000
_PARTICLE = re.compile(r"(?<=-)(?:Aux?|Des?|Du|En|Et|L[ae]s?|Sur)(?=-)")


def backdrop(points: Sequence[Point]) -> dict[str, Any]:
    """The land around the points, with enough margin to fill a wide screen."""
    (south, west), (north, east) = np.min(points, axis=0), np.max(points, axis=0)
    margin = max(0.25, (north - south) / 2, (east - west) / 4)
    # On a coarse grid, so that one yard's days share one backdrop.
    low, high = (south - margin, west - 3 * margin), (north + margin, east + 3 * margin)
    box = Box(*(math.floor(2 * edge) / 2 for edge in low), *(math.ceil(2 * edge) / 2 for edge in high))
    local_map = current_map()
    scenery = _scenery(local_map.scenery, box) if local_map else {}
    if not any(scenery.values()):
        return _within(*box)
    return {**_within(*box), "scenery": scenery, "credit": [str(MAP_CREDIT), MAP_LICENCE_URL]}


@lru_cache(maxsize=8)
def _scenery(file: Path, box: Box) -> dict[str, list[list[int]]]:
    """As fine as its share of a report allows. Each line is latitudes and longitudes in turn, as steps."""
    try:
        scenery = load_scenery(file)
    except (OSError, ValueError, BadZipFile):  # a plan is worth showing without it
        return {}
    cell = _FINEST_SCENERY
    while True:
        kinds = {kind: lines.thinned(box, cell) for kind, lines in scenery.items()}
        excess = sum(len(line) + 1 for lines in kinds.values() for line in lines) / _MOST_POINTS
        if excess <= 1:
            return {kind: list(map(_steps, lines)) for kind, lines in kinds.items()}
        cell *= max(1.2, excess**0.6)


def _steps(line: Floats) -> list[int]:
    steps: list[int] = np.diff(np.rint(line * _STEPS_A_DEGREE).astype(int), axis=0, prepend=0).ravel().tolist()
    return steps


@lru_cache(maxsize=8)
def _within(south: float, west: float, north: float, east: float) -> dict[str, Any]:
    codes = codes_within(south, west, north, east)
    points = np.array([code[1:] for code in codes]).reshape(-1, 2)
    return {"land": _land(points, (south, west), (north, east)), "towns": _towns([code[0] for code in codes], points)}


def _land(points: Floats, corner: Point, far_corner: Point) -> dict[str, Any]:
    """The grid cells that hold a postal code, numbered row by row, each as its step from the one before."""
    cell = np.array([_FINEST_CELL, 1.5 * _FINEST_CELL])  # nearly square at Canada's latitudes
    while True:
        columns = int((far_corner[1] - corner[1]) / cell[1]) + 2
        cells = np.unique(np.rint((points - corner) / cell).astype(np.int64) @ (columns, 1))
        if len(cells) <= _MOST_CELLS:
            steps = np.diff(cells, prepend=0).tolist()
            return {"corner": corner, "cell": cell.tolist(), "columns": columns, "steps": steps}
        cell *= 1.3


def _towns(names: Sequence[str], points: Floats) -> list[tuple[str, list[float]]]:
    """Each town's name and middle, the one with most postal codes first."""
    members: dict[str, list[int]] = {}
    for number, name in enumerate(names):
        members.setdefault(name, []).append(number)
    largest = sorted(members, key=lambda name: -len(members[name]))[:_MOST_TOWNS]
    if len(names) > _CODES_OF_A_CITY:  # where a few codes of far towns, such as Gatineau, are wrongly placed
        largest = [name for name in largest if len(members[name]) >= _FEWEST_CODES]
    return [
        (_PARTICLE.sub(lambda word: word[0].lower(), name), np.median(points[members[name]], axis=0).round(4).tolist())
        for name in largest
    ]
