"""The check-up, on this machine and on a Windows that is stood in for."""

import os
import struct
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from elv_core import __version__, folders, invocation
from elv_core.cli.servers import greeting
from elv_core.doctor import records, solvers, windows_runtime
from elv_core.errors import ElvError
from elv_core.folders import APP_FOLDER, DATABASE_NAME, home
from elv_core.solvers.best import kernel_cache
from elv_core.storage.backups.daily import keep_daily_backup
from elv_core.storage.backups.places import choose_backup_folder, last_good_backup
from elv_core.storage.documents import Documents

WINDOWS = SimpleNamespace(platform="win32", executable=r"C:\Python\python.exe")


def elv(*arguments):
    command = [sys.executable, "-m", "elv_core.cli", *map(str, arguments)]
    return subprocess.run(command, cwd=APP_FOLDER, capture_output=True, encoding="utf-8")


@pytest.mark.slow
def test_a_new_install_is_sound_and_has_nothing_to_back_up(tmp_path):
    done = elv("doctor")
    assert (done.returncode, "FAILED" in done.stdout, str(home()) in done.stdout) == (0, False, True)
    assert f"ELV Planner {__version__}" in done.stdout
    assert elv("--version").stdout == f"elv {__version__}\n"
    assert (elv("backup", tmp_path / "copy").returncode, (tmp_path / "copy").exists()) == (2, False)


def test_damaged_work_and_a_drive_that_is_gone_are_found(tmp_path):
    (drive := tmp_path / "drive").mkdir()
    choose_backup_folder(home(), str(drive))
    drive.rmdir()
    (home() / DATABASE_NAME).write_text("not a database" * 100)
    with pytest.raises(ElvError, match="damaged"):
        records.saved_work()
    with pytest.raises(ElvError, match="Connect its drive"):
        records.backups()


@pytest.mark.parametrize(
    ("version", "advice"), [(None, "runtime is missing"), ((14, 29), "at version 14.29"), ((14, 44), "delete")]
)
def test_a_solver_that_crashes_on_windows_names_the_runtime_if_it_is_at_fault(monkeypatch, tmp_path, version, advice):
    (tmp_path / "System32").mkdir()
    if version:
        resource = struct.pack("<IIHH", 0xFEEF04BD, 0x10000, version[1], version[0])
        (tmp_path / "System32" / "msvcp140.dll").write_bytes(b"MZ" + bytes(500) + resource + bytes(50))
    monkeypatch.setenv("SYSTEMROOT", str(tmp_path))
    monkeypatch.setattr(windows_runtime, "sys", WINDOWS)
    monkeypatch.setattr(solvers, "_TRIAL", "import os; os._exit(5)")
    with pytest.raises(ElvError, match=f"crashed.*{advice}"):
        solvers.tried()


def test_on_windows_work_that_a_store_python_hid_is_found_and_left_in_place(monkeypatch, tmp_path):
    local = tmp_path / "AppData" / "Local"
    hidden = local / "Packages/PythonSoftwareFoundation.Python.3.11_qbz5n2kfra8p0/LocalCache/Local/elv-planner"
    for folder, note in ((local / "elv-planner", "older"), (hidden, "newer")):
        folder.mkdir(parents=True)
        Documents(folder).put("note", "only", note)
    os.utime(local / "elv-planner" / DATABASE_NAME, (1, 1))
    monkeypatch.delenv("ELV_HOME")
    monkeypatch.setenv("LOCALAPPDATA", str(local))
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    for module in (folders, records):
        monkeypatch.setattr(module, "sys", WINDOWS)
    assert (home(), Documents().get("note", "only").value) == (tmp_path / "elv-planner", "newer")
    Documents().put("note", "only", "newest")
    assert (Documents().get("note", "only").value, Documents(hidden).get("note", "only").value) == ("newest", "newer")
    assert str(local / "elv-planner") in records.saved_work()


def test_compiled_kernels_avoid_a_read_only_install_and_a_long_path(monkeypatch, tmp_path):
    (read_only := tmp_path / "read-only").touch()  # no folder can be made in it, even by an administrator
    places = [read_only / "__pycache__", tmp_path / ("long" * 50), tmp_path / "cache"]
    monkeypatch.setattr(kernel_cache, "_places", lambda: places)
    assert kernel_cache.cache_folder.__wrapped__().parent == tmp_path / "cache"


def test_a_command_is_given_as_this_machine_can_run_it(monkeypatch, tmp_path):
    monkeypatch.setattr(invocation, "sys", WINDOWS)
    monkeypatch.setattr(invocation, "APP_FOLDER", tmp_path)
    monkeypatch.setattr(invocation.shutil, "which", lambda name: name == "py")
    assert invocation.command("doctor") == r'& "C:\Python\python.exe" -m elv_core.cli doctor'
    (tmp_path / "run.py").touch()
    (tmp_path / ".venv").mkdir()
    assert invocation.command("doctor") == f'py "{tmp_path / "run.py"}" doctor'


@pytest.mark.parametrize("host", ["0.0.0.0", "::"])
def test_listening_everywhere_prints_addresses_that_open(host):
    here, elsewhere = greeting(host, 8501)
    assert ("http://localhost:8501" in here, host in elsewhere) == (True, False)


def test_a_folder_that_only_seems_writable_as_on_windows_is_found(monkeypatch, tmp_path):
    choose_backup_folder(home(), str(tmp_path))

    def refuse(*arguments, **options):
        raise PermissionError

    monkeypatch.setattr(os, "access", lambda *_: True)
    monkeypatch.setattr(Path, "touch", refuse)
    with pytest.raises(ElvError, match="cannot be written to"):
        records.backups()
    with pytest.raises(ElvError, match="can be written to"):
        choose_backup_folder(home(), str(tmp_path))


def test_a_backup_that_the_work_has_left_behind_is_found():
    Documents().put("note", "only", "work")
    keep_daily_backup(home())
    assert "last good backup" in records.backups()
    os.utime(last_good_backup(home()), (1e9, 1e9))
    with pytest.raises(ElvError, match=r"September 2001.*changed since"):
        records.backups()
