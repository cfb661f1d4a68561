"""Where the samples are shipped and where a user's work is kept."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent

# A wheel carries app.py, pages/ and data/ in `bundle`; in a checkout they lie beside the package.
APP_FOLDER = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parent
DATA_FOLDER = APP_FOLDER / "data"


def home() -> Path:
    """The folder of saved work, caches and logs, made on first use."""
    folder = Path(os.environ.get("ELV_HOME") or platformdirs.user_data_dir("elv-planner", appauthor=False))
    folder.mkdir(parents=True, exist_ok=True)
    return folder
