"""A backup for each date, made without being asked, and thinned with age."""

import datetime
import logging
import threading
import time
from collections.abc import Hashable
from pathlib import Path

from elv_core.errors import ElvError
from elv_core.folders import DATABASE_NAME
from elv_core.storage.backups.copying import PARTIAL, back_up, holds_work
from elv_core.storage.backups.places import backup_folder, daily_backup, daily_backups, own_backup_folder
from elv_core.storage.failures import explained

_RENEWED_AFTER_SECONDS = 3600
_LOOK_EVERY_SECONDS = 300


def keep_daily_backup(home: Path, today: datetime.date | None = None) -> None:
    """Make today's backup if the work has changed, or renew it if it is an hour old."""
    database, folder, today = home / DATABASE_NAME, backup_folder(home), today or datetime.date.today()
    with explained(database):
        if not (holds_work(database) and _is_due(database, folder, today)):
            return
        if folder == own_backup_folder(home):  # a chosen folder that is missing is a drive that is not there
            folder.mkdir(exist_ok=True)
        back_up(database, daily_backup(folder, today))
        _thin(folder, today)


def keep_backing_up(home: Path) -> None:
    """For as long as this process lives."""

    def watch() -> None:
        while True:
            try:
                keep_daily_backup(home)
            except ElvError as error:
                logging.getLogger(__name__).error("The daily backup failed. %s", error)
            time.sleep(_LOOK_EVERY_SECONDS)

    threading.Thread(target=watch, name="daily backup", daemon=True).start()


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


def _period(date: datetime.date, today: datetime.date) -> Hashable:
    """One backup is kept of each day for two weeks, each week for two months, each month for a year, then each year."""
    age_days = (today - date).days
    if age_days <= 14:
        return date
    if age_days <= 61:
        return "week", date.isocalendar()[:2]
    return ("month", date.year, date.month) if age_days <= 366 else date.year
