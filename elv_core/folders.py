"""Where the samples are shipped and where a user's work is kept."""

import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import platformdirs

from elv_core.errors import ElvError
from elv_core.language import _

_PACKAGE = Path(__file__).absolute().parent
_NAME = "elv-planner"

# A wheel carries app.py, pages/ and data/ in `bundle`; in a checkout they lie beside the package.
APP_FOLDER = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parent
DATA_FOLDER = APP_FOLDER / "data"
CODE_FOLDER = _PACKAGE.parent
DATABASE_NAME = "elv.sqlite3"


def home() -> Path:
    """The folder of saved work, caches and logs, made on first use."""
    if chosen := os.environ.get("ELV_HOME"):
        return _made(Path(chosen))
    if sys.platform == "win32":
        return _windows_home()
    return _made(platformdirs.user_data_path(_NAME, appauthor=False))


def databases_in_app_data() -> list[Path]:
    """On Windows, the saved work that is in AppData or in a Store Python's private copy of it, newest first."""
    local = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    places = [local, *local.glob("Packages/PythonSoftwareFoundation.*/LocalCache/Local")]
    found = [database for place in places if (database := place / _NAME / DATABASE_NAME).is_file()]
    return sorted(found, key=lambda database: database.stat().st_mtime, reverse=True)


def _windows_home() -> Path:
    """Outside AppData, where each Python from the Store sees files of its own and takes them when it is removed."""
    folder = _made(Path.home() / _NAME)
    if not (folder / DATABASE_NAME).exists() and (earlier := databases_in_app_data()):
        _adopt(earlier[0], folder / DATABASE_NAME)
    return folder


def _adopt(earlier: Path, database: Path) -> None:
    partial = database.with_suffix(f".{os.getpid()}.partial")
    try:
        with closing(sqlite3.connect(earlier)) as source, closing(sqlite3.connect(partial)) as copy:
            source.backup(copy)
        if not database.exists():
            partial.replace(database)
    except sqlite3.Error as error:
        words = _('The saved work in "{file}" cannot be copied: {reason}.', file=str(earlier), reason=str(error))
        raise ElvError(words) from error
    finally:
        partial.unlink(missing_ok=True)


def _made(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    return folder
