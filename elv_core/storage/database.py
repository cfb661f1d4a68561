"""The SQLite file: its schema, its migrations, and transactions that a kill cannot leave half done."""

import datetime
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path

from elv_core.errors import ElvError
from elv_core.storage.migrations import MIGRATIONS

FILE_NAME = "elv.sqlite3"

_WAIT_SECONDS = 30  # for another writer


class StorageError(ElvError):
    """The saved work cannot be read or written."""


class Database:
    """Each transaction has a connection of its own, so any thread or process may share one file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self.reading() as connection:
            current = self._version(connection) == len(MIGRATIONS)
        if not current:
            self._migrate()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self.path, timeout=_WAIT_SECONDS, isolation_level=None)) as connection:
                yield connection
        except sqlite3.Error as error:
            raise StorageError(
                f'The saved work in "{self.path}" cannot be used: {error}. '
                "Check that the disk has room and may be written to, or restore the file from a backup."
            ) from error

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All of the block is saved, or none. The lock is taken first, so what the block reads stays true."""
        with self.reading() as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.execute("COMMIT")

    def _migrate(self) -> None:
        with self.writing() as connection:
            for step in chain(*MIGRATIONS[self._version(connection) :]):
                if isinstance(step, str):
                    connection.execute(step)
                else:
                    step(connection)
            connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")

    def _version(self, connection: sqlite3.Connection) -> int:
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > len(MIGRATIONS):
            raise StorageError(f'"{self.path}" was saved by a newer ELV Planner. Update this one to open it.')
        return version


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="microseconds")


def local_time(saved_at: str) -> datetime.datetime:
    return datetime.datetime.fromisoformat(saved_at).astimezone()
