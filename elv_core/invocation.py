"""How a command is typed on this machine. Someone who started from a clone has no `elv`."""

import shutil
import sys

from elv_core.folders import APP_FOLDER


def command(arguments: str) -> str:
    """The whole line that runs `elv ARGUMENTS` here, from any folder."""
    if shutil.which("elv"):
        return f"elv {arguments}"
    on_windows = sys.platform == "win32"
    if (launcher := APP_FOLDER / "run.py").exists() and (APP_FOLDER / ".venv").exists():
        python = "python3" if not on_windows else "py" if shutil.which("py") else "python"
        return f'{python} "{launcher}" {arguments}'
    # PowerShell takes a quoted path for a text unless "&" comes first.
    return f'{"& " if on_windows else ""}"{sys.executable}" -m elv_core.cli {arguments}'
