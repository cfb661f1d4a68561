"""Putting a backup in the place of the saved work, in one step that a kill either finishes or undoes."""

import json
import shutil
import sqlite3
from pathlib import Path

from elv_core.errors import InputError
from elv_core.folders import DATABASE_NAME
from elv_core.language import _
from elv_core.language.storing import stored
from elv_core.storage.backups.copying import connected, copy_to, is_sqlite, partial_beside, verify
from elv_core.storage.backups.places import before_event
from elv_core.storage.database import migrate, schema_version
from elv_core.storage.failures import explained, is_damage
from elv_core.storage.migrations import MIGRATIONS
from elv_core.storage.photo_files import PhotoFolder, listed_in


def restore(backup: Path, home: Path) -> Path | None:
    """Gives the file in which the replaced work is kept, if there was any."""
    database = home / DATABASE_NAME
    if not backup.is_file():
        raise InputError(_('There is no file "{file}".', file=str(backup)))
    with explained(database), partial_beside(database) as ready:
        shutil.copyfile(backup, ready)
        _bring_up_to_date(ready, backup)
        photos = PhotoFolder(database)
        with connected(ready) as connection:
            photos.unpack(connection)
            photos.fetch(listed := listed_in(connection), PhotoFolder(backup))
        if not (database.exists() and database.stat().st_size):
            _swap(ready, database)
            return None
        kept = before_event(home, "restore")
        try:
            _overwrite(database, ready, kept)
        except sqlite3.DatabaseError as error:
            if not is_damage(error):
                raise
            shutil.copyfile(database, kept)
            _swap(ready, database)
        # Later photos go with the work that was replaced, so that they can be put back with it.
        PhotoFolder(kept).fetch(later := photos.names() - listed, photos)
        photos.delete(later)
        return kept


def _bring_up_to_date(copy: Path, backup: Path) -> None:
    not_ours = InputError(_('"{file}" is not a backup of ELV Planner. Nothing was changed.', file=str(backup)))
    if not is_sqlite(copy):
        raise not_ours
    try:
        with connected(copy) as connection:
            verify(connection)
            columns = {name for (name,) in connection.execute("SELECT name FROM pragma_table_info('documents')")}
            if schema_version(connection) < 1 or not {"kind", "name", "version", "body"} <= columns:
                raise not_ours
            if schema_version(connection) > len(MIGRATIONS):
                raise InputError(_('"{file}" was saved by a newer ELV Planner. Update this one.', file=str(backup)))
            connection.execute("BEGIN")
            migrate(connection)
            _hold_back_messages(connection)
            connection.execute("COMMIT")
    except sqlite3.DatabaseError as error:
        if not is_damage(error):
            raise
        words = _('The backup "{file}" is damaged. Nothing was changed: try an earlier one.', file=str(backup))
        raise InputError(words) from error


def _hold_back_messages(connection: sqlite3.Connection) -> None:
    """Those that were waiting when the backup was made have probably gone out since."""
    fault = stored(_("A backup was restored, so it is not known whether this was sent."))
    held = "state = 'failed', body = json_set(body, '$.fault', json(?))"
    connection.execute(f"UPDATE messages SET {held} WHERE state IN ('waiting', 'leaving')", (json.dumps(fault),))


def _overwrite(database: Path, ready: Path, kept: Path) -> None:
    """Through SQLite, so that a dashboard may be running. The lock lets nothing be saved between the two copies."""
    with connected(database) as live, connected(ready) as source:
        live.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
        copy_to(kept, live)
        if schema_version(live) == len(MIGRATIONS):  # a seller who has stopped his notices since must not get more
            source.executemany("REPLACE INTO stopped_notices VALUES (?)", live.execute("SELECT * FROM stopped_notices"))
        source.backup(live)


def _swap(ready: Path, database: Path) -> None:
    database.with_name(f"{database.name}-journal").unlink(missing_ok=True)  # it would be played into the new file
    ready.replace(database)
