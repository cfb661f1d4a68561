"""What road servers have answered, kept on disk and shared by every process."""

import hashlib
import json
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from elv_core.folders import home
from elv_core.roads.contract import Leg, Measured, Point, Shape

KEPT_DAYS = 30  # roads change, and so does a server's map

# The legs from one place are one packed row: 2,000 places have four million legs, too many for a row each.
_LEG = np.dtype([("end", "<i8"), ("km", "<f8"), ("minutes", "<f8")])
_ANSWERS = ("legs", "shapes", "refusals")
_SCHEMA = """
CREATE TABLE IF NOT EXISTS legs (server, start, off_road_km, legs, saved, PRIMARY KEY (server, start));
CREATE TABLE IF NOT EXISTS shapes (server, start, end, km, points, toll, saved, PRIMARY KEY (server, start, end));
CREATE TABLE IF NOT EXISTS refusals (server, saved, PRIMARY KEY (server));
CREATE TABLE IF NOT EXISTS turns (service, free_at, PRIMARY KEY (service));
CREATE INDEX IF NOT EXISTS legs_by_age ON legs (saved);
CREATE INDEX IF NOT EXISTS shapes_by_age ON shapes (saved);
"""


class RoadCache:
    """One server's answers. A cache that is damaged or cannot be written behaves as an empty one."""

    def __init__(self, server: str, avoided: str = "") -> None:
        """The same server gives other answers when other kinds of road are `avoided`."""
        self._address = hashlib.sha256(server.encode()).hexdigest()[:16]  # the address may hold a password
        self._server = f"{self._address} {avoided}"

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

    def load_shapes(self, legs: Sequence[Leg]) -> dict[Leg, Shape]:
        shapes = {}
        with suppress(sqlite3.Error), _database() as database:
            for leg in legs:
                query = "SELECT km, points, toll FROM shapes WHERE server = ? AND start = ? AND end = ?"
                for km, points, toll in database.execute(query, (self._server, *_keys(leg).tolist())):
                    shapes[leg] = Shape(km, tuple(map(tuple, json.loads(points))), bool(toll))
        return shapes

    def save_shapes(self, shapes: dict[Leg, Shape]) -> None:
        with suppress(sqlite3.Error), _database() as database:
            for leg, shape in shapes.items():
                row = (self._server, *_keys(leg).tolist(), shape.km, json.dumps(shape.points), shape.toll, time.time())
                database.execute("REPLACE INTO shapes VALUES (?, ?, ?, ?, ?, ?, ?)", row)

    def is_refused(self) -> bool:
        """Whether the server has said that it cannot avoid these kinds of road."""
        with suppress(sqlite3.Error), _database() as database:
            return bool(database.execute("SELECT 1 FROM refusals WHERE server = ?", (self._server,)).fetchone())
        return False

    def note_refusal(self) -> None:
        with suppress(sqlite3.Error), _database() as database:
            database.execute("REPLACE INTO refusals VALUES (?, ?)", (self._server, time.time()))

    def forget(self) -> None:
        """All that the server has answered, whatever was avoided."""
        with suppress(sqlite3.Error), _database() as database:
            for table in _ANSWERS:
                database.execute(f"DELETE FROM {table} WHERE server GLOB ?", (f"{self._address} *",))

    def _legs_from(self, database: sqlite3.Connection, start: int) -> tuple[float, NDArray[np.void]]:
        query = "SELECT off_road_km, legs FROM legs WHERE server = ? AND start = ?"
        off_road_km, legs = database.execute(query, (self._server, start)).fetchone() or (np.nan, b"")
        return off_road_km, np.frombuffer(legs, _LEG)


def forget_all_roads() -> None:
    """Every row has the points of all the others, so one point cannot be taken out alone."""
    with suppress(sqlite3.Error), _database() as database:
        database.execute("PRAGMA secure_delete = ON")
        for table in _ANSWERS:
            database.execute(f"DELETE FROM {table}")


def take_turn(spacings: Mapping[str, float]) -> float:
    """Book one request that counts against several limits, each named with the seconds that it wants between two.

    Returns the seconds to wait before making it.
    """
    with suppress(sqlite3.Error), _database() as database:
        now, free_at = time.time(), dict(database.execute("SELECT service, free_at FROM turns"))
        turn: float = max(now, *(free_at.get(service, now) for service in spacings))
        bookings = [(service, turn + seconds) for service, seconds in spacings.items()]
        database.executemany("REPLACE INTO turns VALUES (?, ?)", bookings)
        return turn - now
    return max(spacings.values())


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
            database.executescript(f"{_SCHEMA} BEGIN IMMEDIATE;")
            for table in _ANSWERS:
                database.execute(f"DELETE FROM {table} WHERE saved < ?", (time.time() - KEPT_DAYS * 86_400,))
            yield database
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            with suppress(OSError):
                path.unlink()
        raise


def _path() -> Path:
    return home() / "roads-2.sqlite"  # the number is the format's version
