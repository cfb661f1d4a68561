"""A whole road table, put together from the cache and from as few requests as the server allows."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from elv_core.language import _
from elv_core.roads.contract import Measured, Point, Progress
from elv_core.roads.osrm.client import Osrm, TooBigError

LARGEST_SIDE = 100  # OSRM's default limit is 100 starts by 100 ends

Indices = NDArray[np.intp]


def road_table(server: Osrm, points: Sequence[Point], progress: Progress) -> Measured:
    """The table between distinct points."""
    table = server.cache.load_table(points)
    np.fill_diagonal(table.km, 0)
    np.fill_diagonal(table.minutes, 0)
    if np.isnan(table.km).any():
        try:
            _fill(server, points, table, progress)
        finally:
            server.cache.save_table(points, table)  # after a failure, the next attempt carries on from here
    return table


def _fill(server: Osrm, points: Sequence[Point], table: Measured, progress: Progress) -> None:
    side = LARGEST_SIDE
    while blocks := _missing_blocks(np.isnan(table.km), side):
        for done, (rows, columns) in enumerate(blocks):
            progress(_("Measuring the roads between {places:,} places", places=len(points)), done / len(blocks))
            try:
                block = server.table([points[row] for row in rows], [points[column] for column in columns])
            except TooBigError:
                side = max(len(rows), len(columns)) // 2
                if side == 0:
                    raise
                break
            cells, same_place = np.ix_(rows, columns), rows[:, None] == columns
            table.km[cells] = np.where(same_place, 0, block.km)
            table.minutes[cells] = np.where(same_place, 0, block.minutes)
            table.off_road_km[rows] = block.starts_off_road_km


def _missing_blocks(missing: NDArray[np.bool_], side: int) -> list[tuple[Indices, Indices]]:
    """Requests that cover every missing leg: the rows of the new places, then the rest of their columns."""
    new = _new_places(missing)
    everything = np.arange(len(missing))
    blocks = [
        (rows, columns)
        for starts, ends in ((everything[new], everything), (everything[~new], everything[new]))
        for rows in _runs(starts, side)
        for columns in _runs(ends, side)
    ]
    return [(rows, columns) for rows, columns in blocks if missing[np.ix_(rows, columns)].any()]


def _new_places(missing: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """A small set of places, picked greedily, with an end of every missing leg. If that is most places, it is all."""
    pairs = missing | missing.T
    counts, new = pairs.sum(axis=1), np.zeros(len(missing), dtype=bool)
    while counts.max() > 0:
        place = counts.argmax()
        new[place], counts[place] = True, 0
        counts -= pairs[place]
    return new if 2 * new.sum() < len(new) else np.ones_like(new)


def _runs(places: Indices, side: int) -> list[Indices]:
    return [places[first : first + side] for first in range(0, len(places), side)]
