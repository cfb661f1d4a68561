"""What road servers have answered, kept on disk and shared by every process."""

import hashlib
import json
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from elv_core.folders import home
from elv_core.roads.contract import Measured, Point

KEPT_DAYS = 30  # roads change, and so does a server's map

# The legs from one place are one packed row: 2,000 places have four million legs, too many for a row each.
_LEG = np.dtype([("end", "<i8"), ("km", "<f8"), ("minutes", "<f8")])
_SCHEMA = """
CREATE TABLE IF NOT EXISTS legs (server, start, off_road_km, legs, saved, PRIMARY KEY (server, start));
CREATE TABLE IF NOT EXISTS shapes (server, start, end, km, points, saved, PRIMARY KEY (server, start, end));
CREATE TABLE IF NOT EXISTS turns (server, service, free_at, PRIMARY KEY (server, service));
CREATE INDEX IF NOT EXISTS legs_by_age ON legs (saved);
CREATE INDEX IF NOT EXISTS shapes_by_age ON shapes (saved);
"""


class RoadCache:
    """One server's answers. A cache that is damaged or cannot be written behaves as an empty one."""

    def __init__(self, url: str) -> None:
        self._server = hashlib.sha256(url.encode()).hexdigest()[:16]  # the address may hold a password

    def load_table(self, points: Sequence[Point]) -> Measured:
        """The table between the points, with NaN for all that is not known."""
        keys, size = _keys(points), len(points)
        table = Measured(np.full((size, size), np.nan), np.full((size, size), np.nan), np.full(size, np.nan))
        with suppress(sqlite3.Error), _database() as database:
            for row, key in enumerate(keys.tolist()):
                table.off_road_km[row], legs = self._legs_from(database, key)
                _, columns, found = np.intersect1d(keys, legs["end"], assume_unique=True, return_indices=True)
                table.km[row, columns], table.minutes[row, columns] = legs["km"][found], legs["minutes"][found]
        return table

    def save_table(self, points: Sequence[Point], table: Measured) -> None:
        keys = _keys(points)
        with suppress(sqlite3.Error), _database() as database:
            for row in np.flatnonzero(~np.isnan(table.off_road_km)):
                key, known = int(keys[row]), ~np.isnan(table.km[row])
                new = np.empty(known.sum(), _LEG)
                new["end"], new["km"], new["minutes"] = keys[known], table.km[row, known], table.minutes[row, known]
                _, old = self._legs_from(database, key)
                legs = np.concatenate([new, old[~np.isin(old["end"], new["end"])]])
                # A row keeps the date of its oldest leg, so that none outlives its time.
                database.execute(
                    "INSERT INTO legs VALUES (?, ?, ?, ?, ?) ON CONFLICT (server, start) "
                    "DO UPDATE SET legs = excluded.legs, off_road_km = excluded.off_road_km",
                    (self._server, key, table.off_road_km[row], legs.tobytes(), time.time()),
                )

    def load_shapes(self, legs: Sequence[tuple[Point, Point]]) -> dict[tuple[Point, Point], tuple[float, list[Point]]]:
        """The km and the points of each leg that is known."""
        shapes = {}
        with suppress(sqlite3.Error), _database() as database:
            for leg in legs:
                query = "SELECT km, points FROM shapes WHERE server = ? AND start = ? AND end = ?"
                for km, points in database.execute(query, (self._server, *_keys(leg).tolist())):
                    shapes[leg] = km, [(latitude, longitude) for latitude, longitude in json.loads(points)]
        return shapes

    def save_shapes(self, shapes: dict[tuple[Point, Point], tuple[float, list[Point]]]) -> None:
        with suppress(sqlite3.Error), _database() as database:
            for leg, (km, points) in shapes.items():
                row = (self._server, *_keys(leg).tolist(), km, json.dumps(points), time.time())
                database.execute("REPLACE INTO shapes VALUES (?, ?, ?, ?, ?, ?)", row)

    def forget(self) -> None:
        with suppress(sqlite3.Error), _database() as database:
            for table in ("legs", "shapes"):
                database.execute(f"DELETE FROM {table} WHERE server = ?", (self._server,))

    def take_turn(self, service: str, spacing_seconds: float) -> float:
        """Book the next request to a rate-limited service. Returns the seconds to wait before making it."""
        with suppress(sqlite3.Error), _database() as database:
            now, query = time.time(), "SELECT free_at FROM turns WHERE server = ? AND service = ?"
            turn: float = max([now, *(free_at for (free_at,) in database.execute(query, (self._server, service)))])
            database.execute("REPLACE INTO turns VALUES (?, ?, ?)", (self._server, service, turn + spacing_seconds))
            return turn - now
        return spacing_seconds

    def _legs_from(self, database: sqlite3.Connection, start: int) -> tuple[float, NDArray[np.void]]:
        query = "SELECT off_road_km, legs FROM legs WHERE server = ? AND start = ?"
        off_road_km, legs = database.execute(query, (self._server, start)).fetchone() or (np.nan, b"")
        return off_road_km, np.frombuffer(legs, _LEG)


def _keys(points: Sequence[Point]) -> NDArray[np.int64]:
    """One integer for each point: its latitude and longitude in millionths of a degree."""
    millionths = np.rint(np.add(points, (90, 180)) * 1e6).astype(np.int64)
    return millionths[:, 0] * 10**9 + millionths[:, 1]


@contextmanager
def _database() -> Iterator[sqlite3.Connection]:
    """One write transaction, on a cache without its expired entries."""
    path = _path()
    try:
        with closing(sqlite3.connect(path, timeout=30)) as database, database:
            database.executescript(_SCHEMA)
            for table in ("legs", "shapes"):
                database.execute(f"DELETE FROM {table} WHERE saved < ?", (time.time() - KEPT_DAYS * 86_400,))
            yield database
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            with suppress(OSError):
                path.unlink()
        raise


def _path() -> Path:
    return home() / "roads-1.sqlite"  # the number is the format's version
