"""`elv dashboard`, and `elv service`, which has the system run it."""

import os
import socket
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Annotated, NoReturn

from typer import Option

from elv_core.access import HOW_TO_GUARD, is_loopback, office_password
from elv_core.cli.options import Port
from elv_core.cli.terminal import tell, warn
from elv_core.doctor.phones import self_signed_warning
from elv_core.errors import InputError
from elv_core.folders import APP_FOLDER, CODE_FOLDER
from elv_core.language import _, joined
from elv_core.service import installing

_EVERY_ADDRESS = ("0.0.0.0", "::")  # to listen on: a browser cannot open them


Host = Annotated[
    str, Option(metavar="H", help=_("The address to listen on. Any but loopback needs a password or a login."))
]


LinksPort = Annotated[
    int | None,
    Option(
        metavar="N", min=1, max=65_535, help=_("A second port, which serves the drivers’ and brokers’ links alone.")
    ),
]


def dashboard(
    port: Port = 8501,
    host: Host = "127.0.0.1",
    links_port: LinksPort = None,
    browser: Annotated[bool, Option(help=_("Open the page in a browser, where there is a screen."))] = True,
) -> None:
    _check_safe(host)
    _check_free(host, port)
    _check_links_port(host, port, links_port)
    # Streamlit's own greeting would ask an outside service for this machine's address.
    flags = [f"--server.address={host}", f"--server.port={port}", "--logger.hideWelcomeMessage=true"]
    if not browser:
        flags.append("--server.headless=true")
    if host in _EVERY_ADDRESS:
        flags.append("--browser.serverAddress=localhost")
    for line in greeting(host, port):
        tell(line)
    if links_port:
        flags.append(f"--links-port={links_port}")
        address = _address(socket.gethostname() if host in _EVERY_ADDRESS else host, links_port)
        tell(_("The links alone are served at {address}. Set up the phones under Fleet and brokers.", address=address))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(CODE_FOLDER), os.environ.get("PYTHONPATH")]))
    _become([sys.executable, "-P", "-m", "elv_ui.server", "run", str(APP_FOLDER / "app.py"), *flags])


def install(port: Port = 8501, host: Host = "127.0.0.1", links_port: LinksPort = None) -> None:
    _check_safe(host)
    if not installing.launch_file().exists():  # or the port is held by the service that this one replaces
        _check_free(host, port)
    _check_links_port(host, port, links_port, may_be_ours=installing.launch_file().exists())
    options, ports_to_open = [f"--host={host}", f"--port={port}"], [] if is_loopback(host) else [port]
    if links_port:  # in the firewall too, for the day that the office chooses the Wi-Fi
        options, ports_to_open = [*options, f"--links-port={links_port}"], [*ports_to_open, links_port]
    installing.install(options, ports_to_open=ports_to_open)
    address = _address(socket.gethostname() if host in _EVERY_ADDRESS else host, port)
    tell(
        _("ELV Planner is starting at {address}. It will start with this machine, and after a crash.", address=address)
    )
    tell(_('What it prints goes to "{file}".', file=str(installing.service_log())))


def remove() -> None:
    if installing.remove():
        tell(_("ELV Planner is stopped, and no longer starts with this machine. The saved work is kept."))
    else:
        tell(_("ELV Planner was not set to start with this machine."))


def greeting(host: str, port: int) -> list[str]:
    here = _address("localhost" if host in _EVERY_ADDRESS else host, port)
    lines: list[str] = [_("ELV Planner is starting at {address} (Ctrl+C stops it)", address=here)]
    if host in _EVERY_ADDRESS:
        lines.append(
            _("From the office's other machines, open {address}", address=_address(socket.gethostname(), port))
        )
    return lines


def _address(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _check_safe(host: str) -> None:
    if not (is_loopback(host) or office_password() or _has_login()):
        unguarded = _('Anyone who can reach "{host}" could use the dashboard.', host=host)
        raise InputError(joined([unguarded, HOW_TO_GUARD], by="spaces"))
    warn(filter(None, [self_signed_warning()]))


def _has_login() -> bool:
    """Whether one of the files that Streamlit takes its secrets from sets up OIDC."""
    for folder in (Path.home(), Path.cwd(), APP_FOLDER):
        secrets = folder / ".streamlit" / "secrets.toml"
        try:
            if secrets.is_file() and "auth" in tomllib.loads(secrets.read_text(encoding="utf-8")):
                return True
        except ValueError as error:
            raise InputError(_("{file} cannot be read: {reason}.", file=str(secrets), reason=str(error))) from error
    return False


def _why_not_free(host: str, port: int) -> str | None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        return (error.strerror or "").partition(" (")[0].lower()
    return None


def _check_links_port(host: str, port: int, links_port: int | None, *, may_be_ours: bool = False) -> None:
    if links_port == port:
        raise InputError(_("--links-port must differ from --port, which serves the dashboard."))
    if links_port and not may_be_ours and (reason := _why_not_free(host, links_port)) is not None:
        raise InputError(_("The links cannot be served on port {port}: {reason}.", port=str(links_port), reason=reason))


def _check_free(host: str, port: int) -> None:
    if (reason := _why_not_free(host, port)) is not None:
        words = _(
            "The dashboard cannot listen on {host}, port {port}: {reason}. "
            "It may be running already; if not, choose another --port or --host.",
            host=host,
            port=port,
            reason=reason,
        )
        raise InputError(words)


def _become(command: list[str]) -> NoReturn:
    """Give this process over to the server where the system can, so that stopping one stops both."""
    if os.name == "posix":
        os.execv(command[0], command)
    sys.exit(subprocess.call(command))
