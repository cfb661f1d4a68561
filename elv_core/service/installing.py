"""A systemd unit or a scheduled task. Either runs as the person who installed it, on their saved work."""

import getpass
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Protocol
from xml.sax.saxutils import escape

import psutil

from elv_core.errors import ElvError, InputError
from elv_core.folders import APP_FOLDER, CODE_FOLDER, home
from elv_core.language import _, joined

_NAME = "ELV Planner"
_KEPT_VARIABLES = ("ELV_", "STREAMLIT_", "NUMBA_CACHE_DIR")
_BASE_PYTHON: str = getattr(sys, "_base_executable", sys.executable)  # the one outside any .venv

_UNIT = """\
[Unit]
Description=ELV Planner
StartLimitIntervalSec=0

[Service]
ExecStart={command}
Restart=always
RestartSec=5
KillMode=mixed

[Install]
WantedBy=default.target
"""
# Task Scheduler does not restart a program that crashed. So it tries every minute, which does nothing while one runs.
_TASK = """\
<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <Triggers>
    <BootTrigger/>
    <TimeTrigger>
      <Repetition><Interval>PT1M</Interval></Repetition>
      <StartBoundary>2020-01-01T00:00:00</StartBoundary>
    </TimeTrigger>
  </Triggers>
  <Principals>
    <Principal id="Author"><UserId>{user}</UserId><LogonType>S4U</LogonType></Principal>
  </Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <Priority>4</Priority>
  </Settings>
  <Actions Context="Author">
    <Exec><Command>{program}</Command><Arguments>{arguments}</Arguments></Exec>
  </Actions>
</Task>
"""


def launch_file() -> Path:
    """It holds the command and its variables, the password among them. It exists while the service is installed."""
    return home().absolute() / "service.json"


def service_log() -> Path:
    return launch_file().with_suffix(".log")


def install(options: Sequence[str], ports_to_open: Sequence[int]) -> None:
    """Run `elv dashboard OPTIONS` from now on, in place of whatever was installed before."""
    system, file = _this_system(), launch_file()
    before = file.read_text(encoding="utf-8") if file.exists() else None
    variables = {name: value for name, value in os.environ.items() if name.startswith(_KEPT_VARIABLES)}
    variables |= {"ELV_HOME": str(file.parent), "PYTHONPATH": str(CODE_FOLDER)}
    launch = {"command": [*_elv(), "dashboard", "--no-browser", *options], "folder": str(Path.cwd())}
    file.touch(mode=0o600)
    file.write_text(json.dumps(launch | {"variables": variables}, indent=2), encoding="utf-8")
    try:
        system.install([_BASE_PYTHON, "-I", str(Path(__file__).with_name("launcher.py")), str(file)], ports_to_open)
    except ElvError:
        if before is None:
            with suppress(ElvError):
                system.remove()
            file.unlink()
        else:
            file.write_text(before, encoding="utf-8")
        raise


def remove() -> bool:
    """Stop it, and start it no more. False if it was not installed."""
    was_installed = _this_system().remove()
    launch_file().unlink(missing_ok=True)
    return was_installed


def _elv() -> list[str]:
    if Path(sys.prefix) == APP_FOLDER / ".venv":  # then an update of the clone also brings its libraries
        return [_BASE_PYTHON, str(APP_FOLDER / "run.py")]
    return [sys.executable, "-P", "-m", "elv_core.cli"]


class _System(Protocol):
    def install(self, command: list[str], ports_to_open: Sequence[int]) -> None: ...

    def remove(self) -> bool: ...


def _this_system() -> _System:
    if sys.platform.startswith("win"):
        return _TaskScheduler()
    if not shutil.which("systemctl"):
        raise InputError(_("This command works on Windows, and on Linux with systemd. This machine has neither."))
    if os.environ.get("SUDO_USER"):
        raise InputError(_("Run this without sudo, so that the dashboard opens your own saved work."))
    return _Systemd()


class _Systemd:
    """A unit of the user's own, which needs no root. Lingering is what starts it before anyone signs in."""

    def __init__(self) -> None:
        settings = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
        self._unit = settings / "systemd" / "user" / "elv-planner.service"

    def install(self, command: list[str], ports_to_open: Sequence[int]) -> None:
        user = getpass.getuser()
        mend = _("Ask an administrator to run: sudo loginctl enable-linger {user}", user=user)
        if "Linger=yes" not in _output("loginctl", "show-user", user, "--property=Linger"):
            _run("loginctl", "enable-linger", user, mend=mend)
        words = (json.dumps(word, ensure_ascii=False).replace("%", "%%").replace("$", "$$") for word in command)
        self._unit.parent.mkdir(parents=True, exist_ok=True)
        self._unit.write_text(_UNIT.format(command=" ".join(words)), encoding="utf-8")
        self._systemctl("daemon-reload")
        self._systemctl("enable", self._unit.name)
        self._systemctl("restart", self._unit.name)

    def remove(self) -> bool:
        if not self._unit.exists():
            return False
        self._systemctl("disable", "--now", self._unit.name)
        self._unit.unlink()
        self._systemctl("daemon-reload")
        return True

    def _systemctl(self, *arguments: str) -> None:
        _run("systemctl", "--user", *arguments, mend=_("Sign in to this account directly, not by su, and try again."))


class _TaskScheduler:
    def install(self, command: list[str], ports_to_open: Sequence[int]) -> None:
        user = "\\".join(filter(None, [os.environ.get("USERDOMAIN"), getpass.getuser()]))
        program, arguments = subprocess.list2cmdline(command[:1]), subprocess.list2cmdline(command[1:])
        task = launch_file().with_suffix(".xml")
        task.write_text(
            _TASK.format(user=escape(user), program=escape(program), arguments=escape(arguments)), encoding="utf-16"
        )
        try:
            self._as_administrator("schtasks", "/Create", "/TN", _NAME, "/XML", str(task), "/F")
        finally:
            task.unlink()
        self._stop_and_close_firewall()
        if ports_to_open:
            rule = ["dir=in", "action=allow", "protocol=TCP", f"localport={','.join(map(str, ports_to_open))}"]
            self._as_administrator(*self._firewall("add"), *rule, "profile=private,domain")
        self._as_administrator("schtasks", "/Run", "/TN", _NAME)

    def remove(self) -> bool:
        if was_installed := _NAME in _output("schtasks", "/Query", "/TN", _NAME):
            self._as_administrator("schtasks", "/Delete", "/TN", _NAME, "/F")
        self._stop_and_close_firewall()
        return was_installed

    def _stop_and_close_firewall(self) -> None:
        """`schtasks /End` would end the launcher, and leave the dashboard running."""
        family = []
        for process in psutil.process_iter(["cmdline"]):
            with suppress(psutil.Error):
                words = process.info["cmdline"] or []
                if words[-1:] == [str(launch_file())] and "-I" in words:
                    family += [process, *process.children(recursive=True)]
        for process in family:
            with suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(family, timeout=5)
        _output(*self._firewall("delete"))

    def _firewall(self, verb: str) -> list[str]:
        return ["netsh", "advfirewall", "firewall", verb, "rule", "name=ELV-Planner"]

    def _as_administrator(self, *command: str) -> None:
        _run(*command, mend=_("Open PowerShell with “Run as administrator”, and try again."))


def _run(*command: str, mend: str) -> None:
    done = _finished(command)
    if done.returncode:
        reason = " ".join((done.stderr or done.stdout).split())
        failure = _('{program} failed, and said "{reason}".', program=command[0], reason=reason)
        raise ElvError(joined([failure, mend], by="spaces"))


def _output(*command: str) -> str:
    """Empty if the command fails."""
    done = _finished(command)
    return "" if done.returncode else done.stdout


def _finished(command: Sequence[str]) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(command, capture_output=True, text=True, errors="replace")
    except OSError as error:
        return subprocess.CompletedProcess(command, 1, "", str(error))
