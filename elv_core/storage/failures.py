"""What went wrong with the database, in words that say what to do."""

import datetime
import errno
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from elv_core.errors import ElvError
from elv_core.invocation import command
from elv_core.language import _, joined
from elv_core.model.units import long_date
from elv_core.storage.backups.places import last_good_backup

WAIT_SECONDS = 30  # for another writer


class StorageError(ElvError):
    """The saved work cannot be read or written."""


@contextmanager
def explained(database: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        raise (damage_of(database) if is_damage(error) else _failure(database, error)) from error


def is_damage(error: Exception) -> bool:
    return _code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def damage_of(database: Path) -> StorageError:
    words: list[str] = [_('The saved work in "{file}" is damaged, and was left as it is.', file=str(database))]
    words.append(last_backup_words(database.parent))
    if backup := last_good_backup(database.parent):
        words.append(_("To go back to it, run: {command}", command=command(f'restore "{backup}"')))
    return StorageError(joined(words, by="spaces"))


def last_backup_words(home: Path) -> str:
    if (backup := last_good_backup(home)) is None:
        return _("No backup has been made yet.")
    date = datetime.date.fromtimestamp(backup.stat().st_mtime)
    return _('The last good backup is "{file}", of {date}.', file=str(backup), date=long_date(date))


def _failure(database: Path, error: Exception) -> StorageError:
    if _code(error) == sqlite3.SQLITE_FULL or getattr(error, "errno", None) == errno.ENOSPC:
        words = _("The disk is full, so this was not saved. Earlier work is safe: make room, and try again.")
    else:
        words = _(
            'The saved work in "{file}" cannot be used: {reason}. Check that the disk has room and may be written to.',
            file=str(database),
            reason=str(error),
        )
    return StorageError(joined([words, last_backup_words(database.parent)], by="spaces"))


def _code(error: Exception) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF  # the higher bits only refine it
