"""Checks of the saved work, its folder and its backups."""

import shutil
import sys

from elv_core.errors import ElvError
from elv_core.folders import DATABASE_NAME, databases_in_app_data, home
from elv_core.language import _, joined, ngettext
from elv_core.log import log_path
from elv_core.office import Office
from elv_core.office.upgrading import unreadable_plans
from elv_core.storage.backups.copying import connected, holds_work, partial_beside, verify
from elv_core.storage.backups.daily import is_behind
from elv_core.storage.backups.places import backup_folder, is_writable, own_backup_folder
from elv_core.storage.database import Database
from elv_core.storage.failures import explained, last_backup_words

_LEAST_ROOM_MB = 100


def folder() -> str:
    try:
        with partial_beside(home() / DATABASE_NAME):
            room_mb = shutil.disk_usage(home()).free / 1e6
    except OSError as error:
        words = _("It cannot be written to: {reason}. Allow that, or name another in ELV_HOME.", reason=str(error))
        raise ElvError(words) from error
    where = _('"{folder}" has room for {mb:,.0f} MB more.', folder=str(home()), mb=room_mb)
    if room_mb < _LEAST_ROOM_MB:
        raise ElvError(joined([where, _("Make room on that disk.")], by="spaces"))
    return joined([where, _('Failures are logged in "{file}".', file=str(log_path()))], by="spaces")


def saved_work() -> str:
    database = home() / DATABASE_NAME
    if not database.exists():
        return _('There is none yet. It will be in "{file}".', file=str(database))
    Database(database)
    with explained(database), connected(database) as connection:
        verify(connection)
    megabytes = database.stat().st_size / 1e6
    words: list[str] = [_('"{file}" is sound, and takes {mb:,.1f} MB.', file=str(database), mb=megabytes)]
    if holds_work(database) and (skipped := skipped_plans(Office())):
        words.append(skipped)
    others = databases_in_app_data() if sys.platform == "win32" else []
    words += [_('Other saved work lies in "{file}", and can be restored.', file=str(other)) for other in others]
    return joined(words, by="spaces")


def skipped_plans(office: Office) -> str | None:
    """What the update from the first release could not bring along. Nobody can mend it, so it fails no check."""
    if not (names := unreadable_plans(office)):
        return None
    return ngettext(
        "{count} plan from an earlier version cannot be read, and is not in History: {names}. It was not deleted.",
        "{count} plans from an earlier version cannot be read, and are not in History: {names}. They were not deleted.",
        len(names),
        names=names,
    )


def backups() -> str:
    daily = backup_folder(home())
    if (daily != own_backup_folder(home()) or daily.exists()) and not is_writable(daily):
        words = _(
            'The folder "{folder}" is missing, or cannot be written to. '
            "Connect its drive, or choose another under Fleet and brokers.",
            folder=str(daily),
        )
        raise ElvError(joined([words, last_backup_words(home())], by="spaces"))
    if is_behind(home()):
        words = _("The work has changed since, and the dashboard backs it up only while it runs. Start the dashboard.")
        raise ElvError(joined([last_backup_words(home()), words], by="spaces"))
    return joined([_('One a day goes to "{folder}".', folder=str(daily)), last_backup_words(home())], by="spaces")
