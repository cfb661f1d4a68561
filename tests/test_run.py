"""run.py's decisions, with the slow steps themselves replaced."""

import subprocess
import sys

import pytest

import run


@pytest.fixture
def steps(tmp_path, monkeypatch):
    taken, python = [], tmp_path / ".venv" / "python"

    def create_environment():
        taken.append("Making")
        python.parent.mkdir()
        python.touch()

    for name in ("requirements.txt", "requirements-dev.txt"):
        (tmp_path / name).write_text(name)
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "ENVIRONMENT", python.parent)
    monkeypatch.setattr(run, "PYTHON", python)
    monkeypatch.setattr(run, "create_environment", create_environment)
    monkeypatch.setattr(run, "say", lambda words: taken.append(words.split()[0]))
    monkeypatch.setattr(run.subprocess, "call", lambda command, cwd: 0)
    return taken


@pytest.fixture
def machine(monkeypatch):
    """Stands in for a system, its running Python, and the programs on its PATH, of which those in `good` will do."""

    def stand_in(python, system, listing="", good=()):
        def answer(command, **options):
            return subprocess.CompletedProcess(command, int(command[0] not in good), listing)

        monkeypatch.setattr(run, "this_python", lambda: python)
        monkeypatch.setattr(run, "this_system", lambda: system)
        monkeypatch.setattr(run.shutil, "which", lambda name: name)
        monkeypatch.setattr(run.subprocess, "run", answer)
        monkeypatch.setattr(run, "become", lambda *command: sys.exit(command))
        monkeypatch.setattr(sys, "argv", ["run.py", "--port", "9000"])

    return stand_in


def test_a_python_that_is_too_new_hands_over_to_one_that_windows_knows(machine, steps):
    older = r"C:\Program Files\Python313\python.exe"
    machine("3.15", "win-amd64", f" -V:3.15 *        C:\\Python315\\python.exe\n -V:3.13          {older}\n", [older])
    with pytest.raises(SystemExit) as handed_over:
        run.main()
    assert (handed_over.value.code, steps) == ((older, run.__file__, "--port", "9000"), [])


@pytest.mark.parametrize(
    ("python", "system", "advice"),
    [
        ("3.15", "win-amd64", "this is 3.15. Install Python 3.14"),
        ("3.9", "linux-x86_64", "this is 3.9. Install Python 3.14"),
        ("3.14t", "linux-x86_64", "this is 3.14t"),
        ("3.13", "win-arm64", "Install Python 3.14 for 64-bit x86"),
        ("3.13", "win32", "Install Python 3.14 for 64-bit x86"),
        ("3.13", "macos-x86_64", "not made for this machine"),
    ],
)
def test_with_no_python_that_will_do_nothing_is_installed(machine, steps, python, system, advice):
    machine(python, system)
    with pytest.raises(SystemExit, match=advice):
        run.main()
    assert steps == []


@pytest.mark.parametrize(
    ("typed", "command", "compiles"),
    [
        ([], "dashboard", False),
        (["doctor"], "doctor", False),
        (["--version"], "--version", False),
        (["plan"], "plan", True),
    ],
)
def test_only_a_command_that_solves_waits_for_the_solver(machine, steps, monkeypatch, typed, command, compiles):
    machine("3.13", "linux-x86_64")
    monkeypatch.setattr(sys, "argv", ["run.py", *typed])
    monkeypatch.setenv("PYTHONPATH", "")
    with pytest.raises(SystemExit) as handed_over:
        run.main()
    assert (handed_over.value.code[-2:], steps) == (
        ("elv_core.cli", command),
        ["Making", "Installing"] + compiles * ["Compiling"],
    )


def test_set_up_speaks_french_before_any_library_is_installed(machine, monkeypatch):
    machine("3.15", "win-amd64")
    monkeypatch.setenv("ELV_LANGUAGE", "fr")
    assert "Installez Python 3.14" in run.what_to_get()


def test_a_second_start_does_no_set_up(steps):
    run.set_up("requirements.txt")
    run.set_up("requirements.txt")
    assert steps == ["Making", "Installing", "Compiling"]


def test_changed_requirements_are_installed(steps):
    run.set_up("requirements-dev.txt")
    (run.ROOT / "requirements.txt").write_text("newer")
    run.set_up("requirements-dev.txt")
    assert steps[3:] == ["Installing", "Compiling"]


def test_a_step_that_failed_is_done_again(steps, monkeypatch):
    with monkeypatch.context() as offline:
        offline.setattr(run.subprocess, "call", lambda command, cwd: 1)
        with pytest.raises(SystemExit, match="connection"):
            run.set_up("requirements.txt")
    run.set_up("requirements.txt")
    assert steps == ["Making", "Installing", "Installing", "Compiling"]
