"""`elv dashboard` and `elv roads serve`."""

import os
import socket
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Annotated, NoReturn

from typer import Argument, Option

from elv_core.access import HOW_TO_GUARD, is_loopback, office_password
from elv_core.cli.options import Port
from elv_core.cli.terminal import tell
from elv_core.errors import InputError
from elv_core.folders import APP_FOLDER
from elv_core.roads import serve as road_server


def dashboard(
    port: Port = 8501,
    host: Annotated[
        str, Option(metavar="H", help="The address to listen on. Any but loopback needs a password or a login.")
    ] = "127.0.0.1",
    browser: Annotated[bool, Option(help="Open the page in a browser, where there is a screen.")] = True,
) -> None:
    """Start the dashboard. Ctrl+C stops it."""
    if not (is_loopback(host) or office_password() or _has_login()):
        raise InputError(f'Anyone who can reach "{host}" could use the dashboard. {HOW_TO_GUARD}')
    _check_free(host, port)
    # Streamlit's own greeting would ask an outside service for this machine's address.
    flags = [f"--server.address={host}", f"--server.port={port}", "--logger.hideWelcomeMessage=true"]
    if not browser:
        flags.append("--server.headless=true")
    tell(f"ELV Planner is starting at http://{f'[{host}]' if ':' in host else host}:{port} (Ctrl+C stops it)")
    _become([sys.executable, "-P", "-m", "elv_ui.server", "run", str(APP_FOLDER / "app.py"), *flags])


def serve(
    extract: Annotated[Path, Argument(metavar="REGION.osm.pbf", help="An OpenStreetMap extract of your region.")],
    port: Port = road_server.DEFAULT_PORT,
) -> None:
    """Prepare the extract, once, and run OSRM on this machine's loopback."""
    road_server.serve(extract, port, say=tell)


def _has_login() -> bool:
    """Whether one of the files that Streamlit takes its secrets from sets up OIDC."""
    for folder in (Path.home(), Path.cwd(), APP_FOLDER):
        secrets = folder / ".streamlit" / "secrets.toml"
        try:
            if secrets.is_file() and "auth" in tomllib.loads(secrets.read_text(encoding="utf-8")):
                return True
        except ValueError as error:
            raise InputError(f"{secrets} cannot be read: {error}.") from error
    return False


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        reason = (error.strerror or "").partition(" (")[0].lower()
        raise InputError(
            f"The dashboard cannot listen on {host}, port {port}: {reason}. "
            "It may be running already; if not, choose another --port or --host."
        ) from error


def _become(command: list[str]) -> NoReturn:
    """Give this process over to the server where the system can, so that stopping one stops both."""
    if os.name == "posix":
        os.execv(command[0], command)
    sys.exit(subprocess.call(command))
