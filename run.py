"""Set up a private environment in .venv, then start the dashboard or run the tests.

    python3 run.py [--port N]    the dashboard; it takes every option of `elv dashboard`
    python3 run.py test          the tests; further arguments go to pytest

This file uses the standard library alone.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def main() -> None:
    arguments = sys.argv[1:]
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("ELV Planner needs Python {}.{} or later, from python.org.".format(*OLDEST_PYTHON))
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
    elif arguments[:1] == ["test"]:
        set_up("requirements-dev.txt")
        os.chdir(ROOT)
        become("-m", "pytest", *arguments[1:])
    else:
        set_up("requirements.txt")
        os.environ["PYTHONPATH"] = str(ROOT)
        become("-P", "-m", "elv_core.cli", "dashboard", *arguments)


def set_up(requirements: str) -> None:
    """Do whichever steps are not done yet. One that was cut short is done again."""
    python = f"{sys.version} {sys.base_prefix} {ROOT}"
    if not (PYTHON.exists() and is_done("environment", python)):
        create_environment()
        mark_done("environment", python)
    libraries = digest(ROOT / "requirements.txt", ROOT / requirements)
    if not is_done(requirements, libraries):
        pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements]
        step("Installing the libraries, which takes a few minutes", *pip, mend="Check the connection to the internet")
        mark_done(requirements, libraries)
    solver = digest(ROOT / "requirements.txt", *sorted(ROOT.glob("elv_core/solvers/best/**/*.py")))
    if not is_done("solver", solver):
        compiling = "from elv_core.solvers import load_method; load_method('best')"
        step("Compiling the solver", "-c", compiling, mend=f"Delete {ENVIRONMENT}")
        mark_done("solver", solver)


def create_environment() -> None:
    say(f"Making a private environment in {ENVIRONMENT}")
    try:
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"That failed: {error}\nThe folder must be writable. Debian and Ubuntu also need python3-venv.")


def step(words: str, *arguments: str, mend: str) -> None:
    say(words)
    if subprocess.call([str(PYTHON), *arguments], cwd=ROOT):
        sys.exit(f"That failed, for the reason above. {mend}, and run this again.")


def digest(*files: Path) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def is_done(name: str, state: str) -> bool:
    stamp = ENVIRONMENT / f"{name}.done"
    return stamp.exists() and stamp.read_text(encoding="utf-8") == state


def mark_done(name: str, state: str) -> None:
    (ENVIRONMENT / f"{name}.done").write_text(state, encoding="utf-8")


def say(words: str) -> None:
    print(f"{words}...", file=sys.stderr, flush=True)


def become(*arguments: str) -> None:
    """Give this process over to the environment's Python where the system can, so that stopping one stops both."""
    command = [str(PYTHON), *arguments]
    if os.name == "posix":
        os.execv(PYTHON, command)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
