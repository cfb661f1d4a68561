"""A backup for each date, made without being asked, and thinned with age."""

import contextlib
import datetime
import logging
import sqlite3
import threading
import time
from collections.abc import Hashable
from pathlib import Path
from typing import Self

from elv_core.errors import ElvError
from elv_core.folders import DATABASE_NAME
from elv_core.language import _, joined
from elv_core.storage.backups.copying import back_up, connected, holds_work
from elv_core.storage.backups.places import (
    PARTIAL,
    SUFFIX,
    backup_folder,
    daily_backup,
    daily_backups,
    last_good_backup,
    own_backup_folder,
)
from elv_core.storage.failures import StorageError, explained, last_backup_words
from elv_core.storage.photo_files import PhotoFolder, listed_in

_RENEWED_AFTER_SECONDS = 3600
_LOOK_EVERY_SECONDS = 300
_A_DAY_SECONDS = 24 * 3600


def keep_daily_backup(home: Path, today: datetime.date | None = None) -> None:
    """Make today's backup if the work has changed, or renew it if it is an hour old."""
    database, folder, today = home / DATABASE_NAME, backup_folder(home), today or datetime.date.today()
    with explained(database):
        if not (holds_work(database) and _is_due(database, folder, today)):
            return
        if folder == own_backup_folder(home):  # a chosen folder that is missing is a drive that is not there
            folder.mkdir(exist_ok=True)
        back_up(database, daily_backup(folder, today), photos_beside=True)
        _thin(folder, today)
        _thin_photos(folder, database)


def is_behind(home: Path) -> bool:
    """Whether the work has changed more than a day after its last good backup."""
    database, backup = home / DATABASE_NAME, last_good_backup(home)
    return bool(backup and database.exists() and database.stat().st_mtime - backup.stat().st_mtime > _A_DAY_SECONDS)


class BackupWatch:
    """Keeps the daily backup, and remembers what went wrong. Asking it touches no disk: a dead drive can hang."""

    def __init__(self, home: Path) -> None:
        self._home = home
        self._failure: str | None = None
        self._trying_since: float | None = None

    def start(self) -> Self:
        """For as long as this process lives."""

        def watch() -> None:
            while True:
                self.try_now()
                time.sleep(_LOOK_EVERY_SECONDS)

        threading.Thread(target=watch, name="daily backup", daemon=True).start()
        return self

    def try_now(self) -> None:
        self._trying_since = time.monotonic()
        try:
            keep_daily_backup(self._home)
            self._failure = None
        except Exception as error:  # whatever it is, the office must hear of it, and the next try must come
            if self._failure is None:
                logging.getLogger(__name__).exception("The daily backup failed.")
            self._failure = self._in_words(error)
        self._trying_since = None

    def trouble(self) -> str | None:
        if (since := self._trying_since) is not None and time.monotonic() - since > _RENEWED_AFTER_SECONDS:
            return _("The daily backup has not finished in an hour. Check the drive that it goes to.")
        return self._failure

    def _in_words(self, error: Exception) -> str:
        words = [_("The daily backup failed."), error.text if isinstance(error, ElvError) else str(error)]
        if not isinstance(error, StorageError):  # which names the last backup itself
            with contextlib.suppress(OSError):
                words.append(last_backup_words(self._home))
        return joined(words, by="spaces")


def _is_due(database: Path, folder: Path, today: datetime.date) -> bool:
    made = {date: backup.stat().st_mtime for backup, date in daily_backups(folder).items()}
    if made and database.stat().st_mtime < max(made.values()):
        return False
    return today not in made or time.time() - made[today] > _RENEWED_AFTER_SECONDS


def _thin(folder: Path, today: datetime.date) -> None:
    backups = daily_backups(folder)
    last_of_period = {_period(date, today): backup for backup, date in backups.items()}
    for backup in backups.keys() - last_of_period.values():
        backup.unlink(missing_ok=True)
    for partial in folder.glob(f"*{PARTIAL}*"):  # left by a kill
        if time.time() - partial.stat().st_mtime > _RENEWED_AFTER_SECONDS:
            partial.unlink(missing_ok=True)


def _thin_photos(folder: Path, database: Path) -> None:
    """A photo that the office has deleted goes with the last backup that lists it."""
    photos = PhotoFolder(folder / DATABASE_NAME)
    unlisted = photos.names()
    with contextlib.suppress(sqlite3.Error):  # then all are kept
        for file in (database, *folder.glob(f"*{SUFFIX}")):
            if unlisted:
                with connected(file) as connection:
                    unlisted -= listed_in(connection)
        photos.delete(unlisted)


def _period(date: datetime.date, today: datetime.date) -> Hashable:
    """One backup is kept of each day for two weeks, each week for two months, each month for a year, then each year."""
    age_days = (today - date).days
    if age_days <= 14:
        return date
    if age_days <= 61:
        return "week", date.isocalendar()[:2]
    return ("month", date.year, date.month) if age_days <= 366 else date.year
