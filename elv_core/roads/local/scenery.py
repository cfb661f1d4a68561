"""Main roads and water, kept beside a prepared map for drawing backdrops."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from elv_core.roads.contract import Floats
from elv_core.roads.local.area import Box

KINDS = ("water", "rivers", "roads", "highways")  # in the order drawn. Water is rings, and the rest are lines
_UNITS_A_DEGREE = 100_000  # about a metre each


@dataclass(frozen=True, eq=False)
class Lines:
    """Many lines, end to end in one array."""

    points: Floats  # latitude, longitude
    starts: NDArray[np.intp]

    def thinned(self, box: Box, cell: float) -> list[Floats]:
        """The lines that touch the box and span a few cells, with one point in each cell, in degrees, they cross."""
        if not len(self.starts):
            return []
        low, high = np.minimum.reduceat(self.points, self.starts), np.maximum.reduceat(self.points, self.starts)
        shown = (high >= box[:2]).all(axis=1) & (low <= box[2:]).all(axis=1) & ((high - low).max(axis=1) > 2 * cell)
        # Beyond the box a shore only has to close its ring, so it is pressed against the edge.
        points = np.clip(self.points, box[:2], box[2:])
        ends = np.append(self.starts[1:], len(points))
        kept = np.asarray(np.diff(np.floor(points / cell), axis=0, prepend=np.inf).any(axis=1))
        kept[self.starts] = kept[ends - 1] = True
        spans = zip(self.starts[shown], ends[shown], strict=True)
        return [_without_straights(points[start:end][kept[start:end]], cell / 8) for start, end in spans]


def save_scenery(file: Path, lines: Mapping[str, Sequence[Floats]]) -> None:
    arrays = {}
    for kind in KINDS:
        whole = list(lines[kind] if kind == "water" else _chained(lines[kind]))
        arrays[kind] = np.rint(np.concatenate([np.empty((0, 2)), *whole]) * _UNITS_A_DEGREE).astype(np.int32)
        arrays[f"{kind} lengths"] = np.array(list(map(len, whole)), dtype=np.int32)
    np.savez_compressed(file, allow_pickle=False, **arrays)


def load_scenery(file: Path) -> dict[str, Lines]:
    with np.load(file) as arrays:
        lengths = {kind: arrays[f"{kind} lengths"] for kind in KINDS}
        return {kind: Lines(arrays[kind] / _UNITS_A_DEGREE, lengths[kind].cumsum() - lengths[kind]) for kind in KINDS}


def _chained(lines: Sequence[Floats]) -> Iterator[Floats]:
    """A road comes in pieces a block long. Joined, it takes few points, and is not too short to be drawn."""
    meeting: defaultdict[bytes, list[int]] = defaultdict(list)
    for number, line in enumerate(lines):
        for end in (line[0], line[-1]):
            meeting[end.tobytes()].append(number)
    unused = set(range(len(lines)))

    def onward_from(end: Floats) -> Iterator[Floats]:
        while (number := next((other for other in meeting[end.tobytes()] if other in unused), None)) is not None:
            unused.remove(number)
            piece = lines[number] if (lines[number][0] == end).all() else lines[number][::-1]
            yield piece[1:]
            end = piece[-1]

    while unused:
        line = lines[unused.pop()]
        forward = np.concatenate([line, *onward_from(line[-1])])
        yield np.concatenate([forward[::-1], *onward_from(line[0])])


def _without_straights(points: Floats, tolerance: float) -> Floats:
    """Drops every other point that lies on the line between its neighbours, a few times over."""
    for _round in range(4):
        before, point, after = points[:-2:2], points[1:-1:2], points[2::2]
        chord, offset = after - before, point - before
        length = np.hypot(*chord.T)
        aside = np.abs(chord[:, 0] * offset[:, 1] - chord[:, 1] * offset[:, 0])
        straight = (aside <= tolerance * length) & (np.hypot(*offset.T) <= length)
        if not straight.any():
            break
        points = np.delete(points, 2 * np.flatnonzero(straight) + 1, axis=0)
    return points
