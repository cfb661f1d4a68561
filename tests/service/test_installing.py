"""Starting with the machine. PATH holds nothing but stand-ins for the system's programs."""

import json
import os
import shlex
import subprocess
import sys
from types import SimpleNamespace
from xml.etree import ElementTree

import psutil
import pytest
import requests
from typer.testing import CliRunner

from elv_core.cli import app
from elv_core.folders import APP_FOLDER
from elv_core.service import installing
from tests.ports import free_port
from tests.waiting import has_ended, wait_until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the stand-ins are shell scripts")

STAND_IN = """#!/bin/sh
echo "${0##*/} $*" >> "$STAND_INS/calls"
[ "$REFUSED" = "$1" ] && echo "Access is denied." >&2 && exit 1
[ "$1" = /Create ] && /bin/cp "$5" "$STAND_INS/task"
[ "$1" = /Delete ] && /bin/rm "$STAND_INS/task"
[ "$1" = /Query ] && [ -f "$STAND_INS/task" ] && echo "$3"
exit 0
"""


@pytest.fixture(autouse=True)
def system(tmp_path, monkeypatch):
    (folder := tmp_path / "system").mkdir()
    for name in ("systemctl", "loginctl", "schtasks", "netsh"):
        (folder / name).write_text(STAND_IN)
        (folder / name).chmod(0o755)
    for name in ("PATH", "STAND_INS", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(folder))
    monkeypatch.setenv("ELV_HOME", str(tmp_path / "Côté & fils, 100%"))
    monkeypatch.setenv("LOGNAME", "dispatch")
    # From a clone the service starts run.py, which may rebuild the very environment that the tests run in.
    monkeypatch.setattr(installing, "sys", SimpleNamespace(platform=sys.platform, prefix="", executable=sys.executable))
    for name in ("SUDO_USER", "ELV_PASSWORD"):
        monkeypatch.delenv(name, raising=False)
    return folder


@pytest.fixture
def windows(system, monkeypatch):
    installing.sys.platform = "win32"
    monkeypatch.setenv("USERDOMAIN", "OFFICE")


def elv(*arguments):
    return CliRunner().invoke(app, ["service", *map(str, arguments)])


def calls(system):
    return (system / "calls").read_text().splitlines()


def answers(port):
    with requests.Session() as session:
        session.trust_env = False
        try:
            return session.get(f"http://127.0.0.1:{port}/_stcore/health", timeout=5).ok
        except requests.RequestException:
            return False


@pytest.mark.slow
def test_the_unit_starts_a_dashboard_with_the_installers_settings_and_is_undone(system, monkeypatch):
    port, unit = free_port(), system / "systemd/user/elv-planner.service"
    monkeypatch.setenv("ELV_PASSWORD", 'a "long" $phrase')
    assert elv("install", "--port", port).exit_code == 0
    assert {"loginctl enable-linger dispatch", "systemctl --user enable elv-planner.service"} <= set(calls(system))
    settings = dict(line.split("=", 1) for line in unit.read_text().splitlines() if "=" in line)
    assert (settings["Restart"], "phrase" in unit.read_text()) == ("always", False)
    assert installing.launch_file().stat().st_mode & 0o077 == 0

    bare = {name: value for name, value in os.environ.items() if not name.startswith(("ELV_", "PYTHONPATH"))}
    with subprocess.Popen(shlex.split(settings["ExecStart"].replace("%%", "%")), env=bare, cwd="/") as started:
        try:
            wait_until(lambda: started.poll() is not None or answers(port))
            assert psutil.Process(started.pid).environ()["ELV_PASSWORD"] == 'a "long" $phrase'
            assert elv("install", "--port", port).exit_code == 0, "a second install must not trip on its own port"
        finally:
            started.terminate()
    assert str(port) in installing.service_log().read_text()

    assert "no longer" in elv("remove").output
    assert "systemctl --user disable --now elv-planner.service" in calls(system)
    assert (unit.exists(), installing.launch_file().exists()) == (False, False)
    assert "was not set" in elv("remove").output


def test_a_clone_starts_through_run_py_so_that_an_update_brings_its_libraries():
    installing.sys.prefix = str(APP_FOLDER / ".venv")
    installing.install(["--port=8600"], ports_to_open=[])
    command = json.loads(installing.launch_file().read_text(encoding="utf-8"))["command"]
    assert command[1:3] == [str(APP_FOLDER / "run.py"), "dashboard"]


def test_the_task_has_no_time_limit_restarts_opens_the_firewall_and_is_undone(system, windows):
    installing.install(["--port=8600"], ports_to_open=[8600])
    task = {part.tag.partition("}")[2]: part.text for part in ElementTree.parse(system / "task").iter()}
    assert (task["ExecutionTimeLimit"], task["Interval"], task["UserId"]) == ("PT0S", "PT1M", r"OFFICE\dispatch")
    assert "BootTrigger" in task
    assert "localport=8600 profile=private,domain" in calls(system)[-2]

    waiting = "import subprocess; subprocess.call(['/bin/sleep', '60'])"
    launch = {"command": [sys.executable, "-c", waiting], "folder": "/", "variables": {}}
    installing.launch_file().write_text(json.dumps(launch))
    # As on Windows, the launcher stays as the dashboard's parent.
    command = shlex.split(f"{task['Command']} {task['Arguments']}")
    as_on_windows = "import os, pathlib, runpy, subprocess, sys; sys.argv = sys.argv[1:]; "
    as_on_windows += "launcher = runpy.run_path(sys.argv[0]); file = pathlib.Path(sys.argv[1]); "
    as_on_windows += "launcher['main'].__globals__['os'] = type('os', (), {'name': 'nt', 'environ': {}}); "
    as_on_windows += "launcher['main'](file)"
    with subprocess.Popen([*command[:2], "-c", as_on_windows, *command[2:]]) as started:
        family = wait_until(lambda: len(kin := psutil.Process(started.pid).children(True)) == 2 and kin)
        assert installing.remove()
        wait_until(lambda: all(has_ended(process.pid) for process in family), 10)
    assert not (system / "task").exists()
    assert calls(system)[-1] == "netsh advfirewall firewall delete rule name=ELV-Planner"


def test_a_dashboard_for_this_machine_alone_opens_no_port(system, windows):
    assert elv("install", "--port", free_port()).exit_code == 0
    assert not [call for call in calls(system) if "add rule" in call]


def test_the_links_port_alone_is_let_through_the_firewall(system, windows):
    port, links_port = free_port(), free_port()
    assert "must differ" in str(elv("install", "--port", port, "--links-port", port).exception)
    assert elv("install", "--port", port, "--links-port", links_port).exit_code == 0
    assert f"--links-port={links_port}" in json.loads(installing.launch_file().read_text())["command"]
    assert f"localport={links_port} " in calls(system)[-2]


@pytest.mark.parametrize("refused", ["/Create", "advfirewall"])
def test_a_refusal_says_how_to_mend_it_and_leaves_nothing_behind(system, windows, monkeypatch, refused):
    monkeypatch.setenv("REFUSED", refused)
    with pytest.raises(installing.ElvError, match=r"Access is denied.*Run as administrator"):
        installing.install([], ports_to_open=[8501])
    assert ((system / "task").exists(), installing.launch_file().exists()) == (False, False)


def test_nothing_is_installed_unguarded_under_sudo_or_without_systemd(system, monkeypatch):
    assert "ELV_PASSWORD" in str(elv("install", "--host", "0.0.0.0").exception)
    monkeypatch.setenv("SUDO_USER", "dispatch")
    assert "without sudo" in str(elv("install", "--port", free_port()).exception)
    (system / "systemctl").unlink()
    assert "has neither" in str(elv("install", "--port", free_port()).exception)
    assert not (system / "calls").exists()
