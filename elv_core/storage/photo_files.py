"""Photos are files beside the database, which only lists them. A year of them is a hundred times its size.

A file never changes. So the daily backups share one folder of them, while a backup made by hand holds its own.
"""

import os
import re
import secrets
import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

NAME = r"[0-9a-f]{24}"
_FOLDER = "elv-photos"
_PACKED = "packed_photos"  # a table that only a backup has


class PhotoFolder:
    def __init__(self, beside: Path) -> None:
        """`beside` is a database or a backup."""
        self._path = beside.parent / _FOLDER

    def names(self) -> set[str]:
        return {file.stem for file in self._path.glob("??/*.jpg") if re.fullmatch(NAME, file.stem)}

    def read(self, name: str) -> bytes | None:
        try:
            return self._file(name).read_bytes()
        except FileNotFoundError:
            return None

    def write(self, name: str, content: bytes) -> None:
        """It takes its name only once it is whole, and on the disk."""
        file = self._file(name)
        self._path.mkdir(mode=0o700, exist_ok=True)
        file.parent.mkdir(exist_ok=True)
        partial = file.with_name(f"{secrets.token_hex(4)}.partial")
        try:
            with partial.open("wb") as opened:
                opened.write(content)
                opened.flush()
                os.fsync(opened.fileno())
            partial.replace(file)
        finally:
            partial.unlink(missing_ok=True)

    def fetch(self, names: Iterable[str], source: "PhotoFolder") -> None:
        """Those that it lacks and the source has."""
        for name in set(names) - self.names():
            if content := source.read(name):
                self.write(name, content)

    def delete(self, names: Iterable[str]) -> None:
        for name in names:
            self._file(name).unlink(missing_ok=True)

    def pack(self, backup: sqlite3.Connection) -> None:
        """Put in a backup the photos that it lists."""
        if names := listed_in(backup):
            backup.executescript(f"BEGIN; CREATE TABLE {_PACKED} (name TEXT, content BLOB)")
            files = ((name, content) for name in names if (content := self.read(name)))
            backup.executemany(f"INSERT INTO {_PACKED} VALUES (?, ?)", files)
            backup.execute("COMMIT")

    def unpack(self, backup: sqlite3.Connection) -> None:
        """Take its photos out of a copy of a backup."""
        if _has_table(backup, _PACKED):
            for name, content in backup.execute(f"SELECT name, content FROM {_PACKED}"):
                with suppress(ValueError):
                    if self.read(name) != content:
                        self.write(name, content)
            backup.executescript(f"DROP TABLE {_PACKED}; VACUUM")

    def _file(self, name: str) -> Path:
        if not re.fullmatch(NAME, name):
            raise ValueError(name)
        return self._path / name[:2] / f"{name}.jpg"


def listed_in(database: sqlite3.Connection) -> set[str]:
    rows = database.execute("SELECT name FROM photos") if _has_table(database, "photos") else ()
    return {name for (name,) in rows if re.fullmatch(NAME, name)}


def _has_table(database: sqlite3.Connection, table: str) -> bool:
    return database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (table,)).fetchone() is not None
