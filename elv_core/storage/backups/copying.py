"""A verified copy of a database in use. It takes its name only once it is whole, so a kill leaves no bad backup."""

import secrets
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.storage.backups.places import PARTIAL, is_writable, note_last_backup
from elv_core.storage.failures import WAIT_SECONDS, explained
from elv_core.storage.photo_files import PhotoFolder, listed_in

_SQLITE_MARK = b"SQLite format 3\0"


def back_up(database: Path, target: Path, *, photos_beside: bool = False) -> None:
    """The photos go inside it, or else in a folder beside it that other backups share."""
    with explained(database):
        if not holds_work(database):
            raise InputError(_('There is no saved work in "{folder}" to back up.', folder=str(database.parent)))
        _check_target(database, target)
        photos = PhotoFolder(database)
        with connected(database) as source:
            if photos_beside:
                copy_to(target, source, lambda copy: PhotoFolder(target).fetch(listed_in(copy), photos))
            else:
                copy_to(target, source, photos.pack)
    note_last_backup(database.parent, target)


def copy_to(
    target: Path, source: sqlite3.Connection, complete: Callable[[sqlite3.Connection], None] | None = None
) -> None:
    with partial_beside(target) as partial:
        with connected(partial) as copy:
            source.backup(copy)
            if complete:
                complete(copy)
            verify(copy)
        partial.replace(target)


def verify(connection: sqlite3.Connection) -> None:
    (verdict,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
    if verdict != "ok":
        damage = sqlite3.DatabaseError(" ".join(verdict.split()))
        damage.sqlite_errorcode = sqlite3.SQLITE_CORRUPT
        raise damage


def holds_work(database: Path) -> bool:
    if not database.is_file():
        return False
    with connected(database) as connection:
        tables = [name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return any(connection.execute(f'SELECT 1 FROM "{table}" LIMIT 1').fetchone() for table in tables)


def is_sqlite(file: Path) -> bool:
    with file.open("rb") as content:
        return content.read(len(_SQLITE_MARK)) == _SQLITE_MARK


def connected(database: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(database, timeout=WAIT_SECONDS, isolation_level=None))


@contextmanager
def partial_beside(target: Path) -> Iterator[Path]:
    """A new, empty file on the target's disk, removed afterwards unless it was renamed."""
    partial = target.with_name(f"{secrets.token_hex(4)}{PARTIAL}")
    partial.touch(mode=0o600)
    try:
        yield partial
    finally:
        partial.unlink(missing_ok=True)


def _check_target(database: Path, target: Path) -> None:
    if target.is_dir():
        raise InputError(_('"{file}" is a folder. Give the name of the file to write.', file=str(target)))
    if not is_writable(target.parent):
        raise InputError(_('The folder "{folder}" is missing, or cannot be written to.', folder=str(target.parent)))
    if target.exists() and (target.samefile(database) or (target.stat().st_size and not is_sqlite(target))):
        raise InputError(_('"{file}" is not a backup, so it was left as it is. Choose another name.', file=str(target)))
