"""The SQLite file, with transactions that a kill cannot leave half done."""

import datetime
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

from elv_core.folders import DATABASE_NAME
from elv_core.language import _
from elv_core.storage.backups.copying import connected, copy_to
from elv_core.storage.backups.places import before_event, last_good_backup, note_last_backup
from elv_core.storage.failures import StorageError as StorageError
from elv_core.storage.failures import damage_of, explained
from elv_core.storage.migrations import MIGRATIONS

FILE_NAME = DATABASE_NAME


class Database:
    """Each transaction has a connection of its own, so any thread or process may share one file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if path.exists() and not path.stat().st_size and last_good_backup(path.parent):
            raise damage_of(path)  # SQLite would take an emptied file for a new one
        with self.reading() as connection:
            version = schema_version(connection)
        if version > len(MIGRATIONS):
            raise StorageError(_('"{file}" was saved by a newer ELV Planner. Update this one.', file=str(path)))
        if version < len(MIGRATIONS):
            self._back_up_and_migrate()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with explained(self.path), connected(self.path) as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All of the block is saved, or none. The lock is taken first, so what the block reads stays true."""
        with self.reading() as connection:
            connection.execute("PRAGMA cache_spill = OFF")  # a spill would lock out the block's own reads of parts
            connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.execute("COMMIT")

    def _back_up_and_migrate(self) -> None:
        with self.writing() as connection:
            if 0 < schema_version(connection) < len(MIGRATIONS):
                with self.reading() as source:
                    copy_to(backup := before_event(self.path.parent, "update"), source)
                note_last_backup(self.path.parent, backup)
            migrate(connection)


def schema_version(connection: sqlite3.Connection) -> int:
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    return version


def migrate(connection: sqlite3.Connection) -> None:
    """Bring the schema up to date, inside the caller's transaction."""
    for step in chain(*MIGRATIONS[schema_version(connection) :]):
        if isinstance(step, str):
            connection.execute(step)
        else:
            step(connection)
    connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="microseconds")


def local_time(saved_at: str) -> datetime.datetime:
    return datetime.datetime.fromisoformat(saved_at).astimezone()
