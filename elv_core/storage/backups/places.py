"""Where backups go, and where the last one went. Both are noted beside the database, to outlive its damage."""

import contextlib
import datetime
import os
import secrets
from pathlib import Path

from elv_core.errors import InputError
from elv_core.language import _

SUFFIX, PARTIAL = ".sqlite3", ".elv-partial"
_CHOSEN_FOLDER, _LAST_BACKUP = "backup-folder.txt", "last-backup.txt"


def backup_folder(home: Path) -> Path:
    """The folder of the daily backups."""
    return fixed_backup_folder() or _noted(home / _CHOSEN_FOLDER) or own_backup_folder(home)


def own_backup_folder(home: Path) -> Path:
    return home / "backups"


def fixed_backup_folder() -> Path | None:
    return Path(fixed) if (fixed := os.environ.get("ELV_BACKUP_FOLDER")) else None


def choose_backup_folder(home: Path, typed: str) -> None:
    """Empty goes back to the usual folder."""
    folder = typed.strip().strip('"')  # Windows' "Copy as path" adds quotes
    if folder and not (Path(folder).is_absolute() and is_writable(Path(folder))):
        raise InputError(_('"{folder}" is not the full path of a folder that can be written to.', folder=folder))
    (home / _CHOSEN_FOLDER).write_text(folder, encoding="utf-8")


def is_writable(folder: Path) -> bool:
    """By trying. On Windows `os.access` passes every folder, and `tempfile` then tries names almost for ever."""
    trial = folder / f"{secrets.token_hex(4)}{PARTIAL}"
    try:
        trial.touch()
        trial.unlink()
    except (OSError, ValueError):
        return False
    return True


def before_event(home: Path, event: str) -> Path:
    """A new name for what an update or a restore is about to replace. Such files are never thinned."""
    folder = own_backup_folder(home)
    folder.mkdir(exist_ok=True)
    return folder / f"before-{event}-{datetime.datetime.now():%Y-%m-%d-%H%M%S-%f}{SUFFIX}"


def note_last_backup(home: Path, backup: Path) -> None:
    with contextlib.suppress(OSError):  # the backup may be on another disk because this one is full
        (home / _LAST_BACKUP).write_text(str(backup.absolute()), encoding="utf-8")


def last_good_backup(home: Path) -> Path | None:
    """The newest that is still there. Each was verified when it was made."""
    known = [_noted(home / _LAST_BACKUP), *daily_backups(backup_folder(home)), *daily_backups(own_backup_folder(home))]
    present = [backup for backup in known if backup and os.path.isfile(backup)]  # noqa: PTH113 - it never raises
    return max(present, key=lambda backup: backup.stat().st_mtime, default=None)


def daily_backup(folder: Path, date: datetime.date) -> Path:
    return folder / f"elv-{date}{SUFFIX}"


def daily_backups(folder: Path) -> dict[Path, datetime.date]:
    found = {}
    with contextlib.suppress(OSError):
        for file in sorted(folder.glob(f"elv-????-??-??{SUFFIX}")):
            with contextlib.suppress(ValueError):
                found[file] = datetime.date.fromisoformat(file.stem.removeprefix("elv-"))
    return found


def _noted(note: Path) -> Path | None:
    try:
        return Path(path) if (path := note.read_text(encoding="utf-8")) else None
    except (OSError, ValueError):
        return None
