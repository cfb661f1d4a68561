"""A day's record as rows of the database."""

import datetime
import json
import secrets
import sqlite3
from dataclasses import dataclass, replace
from pathlib import Path

from elv_core.storage.codec import from_json, to_json
from elv_core.storage.database import local_time, now
from elv_core.workdays.day import Day
from elv_core.workdays.entries import KINDS, DayKey, Entry

_IN_COLUMNS = ("serial", "at", "who", "file")


@dataclass(frozen=True)
class Rows:
    """Within one transaction."""

    connection: sqlite3.Connection
    file: Path

    def day(self, key: DayKey) -> Day:
        query = "SELECT id, link FROM days WHERE date = ? AND yard = ?"
        if (found := self.connection.execute(query, (key.date.isoformat(), key.yard)).fetchone()) is None:
            return Day(key)
        query = "SELECT id, kind, at, who, body FROM entries WHERE day = ? ORDER BY id"
        return Day(key, tuple(self._entry(*row) for row in self.connection.execute(query, found[:1])), found[1])

    def keys(self, condition: str, *values: object) -> list[DayKey]:
        rows = self.connection.execute(f"SELECT date, yard FROM days WHERE {condition} ORDER BY date, yard", values)
        return [DayKey(datetime.date.fromisoformat(date), yard) for date, yard in rows]

    def other_days_of_date(self, key: DayKey) -> list[Day]:
        return [self.day(other) for other in self.keys("date = ? AND yard != ?", key.date.isoformat(), key.yard)]

    def day_id(self, key: DayKey) -> int:
        """The day's row is made with its first entry."""
        where = (key.date.isoformat(), key.yard)
        insert = "INSERT OR IGNORE INTO days (date, yard, link) VALUES (?, ?, ?)"
        self.connection.execute(insert, (*where, secrets.token_hex(16)))
        return int(self.connection.execute("SELECT id FROM days WHERE date = ? AND yard = ?", where).fetchone()[0])

    def append(self, key: DayKey, entry: Entry, who: str, *, token: str | None = None, at: str = "") -> int | None:
        """The entry's serial, or None if the day already has one with this token."""
        body = {name: value for name, value in to_json(entry, type(entry)).items() if name not in _IN_COLUMNS}
        added = self.connection.execute(
            "INSERT OR IGNORE INTO entries (day, kind, at, who, token, body) VALUES (?, ?, ?, ?, ?, ?)",
            (self.day_id(key), entry.kind, at or now(), who, token, json.dumps(body, separators=(",", ":"))),
        )
        return added.lastrowid if added.rowcount else None

    def _entry(self, serial: int, kind: str, at: str, who: str, body: str) -> Entry:
        entry = from_json(json.loads(body), KINDS[kind])
        return replace(entry, serial=serial, at=local_time(at), who=who, file=self.file)
