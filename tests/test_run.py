"""run.py's decisions, with the slow steps themselves replaced."""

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
