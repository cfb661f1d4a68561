"""Set up a private environment in .venv, then start the dashboard or run a command. On Windows, type py for python3.

    python3 run.py [--port N]    the dashboard; it takes every option of `elv dashboard`
    python3 run.py COMMAND ...   any command of `elv`, such as plan, backup or doctor
    python3 run.py test          the tests; further arguments go to pytest, and --quick leaves out the slow ones

This file uses the standard library alone, and runs on Python 3.8, so that it can say which Python to get.
"""

from __future__ import annotations

import ast
import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).absolute().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# Every library has a wheel for each of these, which .ci/wheels.py checks. The newest Python comes first.
PYTHONS = ("3.14", "3.13", "3.12", "3.11")
SYSTEMS = ("win-amd64", "macos-arm64", "linux-x86_64", "linux-aarch64")
OLDEST_MACOS = 14

_WAIT_FOR_THE_SOLVER = ("plan", "suggest", "whatif", "replay", "resume")  # the dashboard compiles behind its page
_ASK_ITSELF = "import run, sys; sys.exit(not run.is_supported())"


def main() -> None:
    arguments = sys.argv[1:]
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
    elif not is_supported():
        become(supported_python(), __file__, *arguments)
    elif arguments[:1] == ["test"]:
        set_up("requirements-dev.txt")
        os.chdir(ROOT)
        become(str(PYTHON), "-m", "pytest", "--numprocesses=auto", "--dist=worksteal", *arguments[1:])
    else:
        if not arguments or (arguments[0].startswith("-") and arguments[0] != "--version"):
            arguments.insert(0, "dashboard")
        set_up("requirements.txt", solvers=arguments[0] in _WAIT_FOR_THE_SOLVER)
        os.environ["PYTHONPATH"] = str(ROOT)
        become(str(PYTHON), "-P", "-m", "elv_core.cli", *arguments)


def this_python() -> str:
    return "{}.{}{}".format(*sys.version_info[:2], "t" if sysconfig.get_config_var("Py_GIL_DISABLED") else "")


def this_system() -> str:
    """What this Python was built for. One for x64 on an ARM Windows counts as x64, and works."""
    return f"macos-{platform.machine()}" if sys.platform == "darwin" else sysconfig.get_platform()


def is_supported() -> bool:
    is_old_mac = sys.platform == "darwin" and int(platform.mac_ver()[0].partition(".")[0]) < OLDEST_MACOS
    return this_python() in PYTHONS and this_system() in SYSTEMS and not is_old_mac


def supported_python() -> str:
    """Another Python on this machine that will do. Without one, stop and say what to get."""
    names = [*_known_to_windows(), *(f"python{version}" for version in PYTHONS), "python3", "python"]
    for python in filter(None, map(shutil.which, names)):
        if subprocess.run([python, "-B", "-c", _ASK_ITSELF], cwd=ROOT, capture_output=True).returncode == 0:
            return python
    sys.exit(what_to_get())


def what_to_get() -> str:
    fields = {"newest": PYTHONS[0], "oldest": PYTHONS[-1], "found": this_python(), "system": this_system()}
    if this_system().startswith("win") and this_system() not in SYSTEMS:
        return _("This Python is for {system}. Install Python {newest} for 64-bit x86 from python.org.", **fields)
    if this_system() not in SYSTEMS or this_python() in PYTHONS:
        return _(
            "The libraries that ELV Planner needs are not made for this machine ({system}). "
            "It runs on 64-bit Windows and Linux, and on Apple silicon from macOS {macos}.",
            macos=OLDEST_MACOS,
            **fields,
        )
    return _(
        "ELV Planner runs on Python {oldest} to {newest}, and this is {found}. "
        "Install Python {newest} from python.org, beside this one, and run this again.",
        **fields,
    )


def _known_to_windows() -> list[str]:
    """Listed and not asked for by number: the launcher may download a version that it lacks."""
    if not (launcher := shutil.which("py")):
        return []
    listing = subprocess.run([launcher, "-0p"], capture_output=True, text=True, errors="replace").stdout
    return re.findall(r"^\s*-\S+\s+(?:\*\s+)?(.+?\.exe)", listing, re.MULTILINE)


def set_up(requirements: str, *, solvers: bool = True) -> None:
    """Do whichever steps are not done yet. One that was cut short is done again."""
    python = f"{sys.version} {sys.base_prefix} {ROOT}"
    if not (PYTHON.exists() and is_done("environment", python)):
        create_environment()
        mark_done("environment", python)
    libraries = digest(ROOT / "requirements.txt", ROOT / requirements)
    if not is_done(requirements, libraries):
        pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary", "-r", requirements]
        say(_("Installing the libraries, which takes a few minutes"))
        step(*pip, mend=_("That failed, for the reason above. If it names the network, check the connection."))
        mark_done(requirements, libraries)
    solver = digest(ROOT / "requirements.txt", *sorted(ROOT.glob("elv_core/solvers/best/**/*.py")))
    if solvers and not is_done("solver", solver):
        say(_("Compiling the solver, and trying each solver once"))
        step("-m", "elv_core.doctor.solvers", mend=_("Mend that, and run this again."))
        mark_done("solver", solver)


def create_environment() -> None:
    say(_("Making a private environment in {folder}", folder=ENVIRONMENT))
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]):
        sys.exit(_("That failed. The folder must be writable. Debian and Ubuntu also need python3-venv."))


def step(*arguments: str, mend: str) -> None:
    if subprocess.call([str(PYTHON), *arguments], cwd=ROOT):
        sys.exit(mend)


def digest(*files: Path) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def is_done(name: str, state: str) -> bool:
    stamp = ENVIRONMENT / f"{name}.done"
    return stamp.exists() and stamp.read_text(encoding="utf-8") == state


def mark_done(name: str, state: str) -> None:
    (ENVIRONMENT / f"{name}.done").write_text(state, encoding="utf-8")


def _(template: str, /, **fields: object) -> str:
    """Babel is not installed yet, but each of the catalogue's entries is on one line."""
    if os.environ.get("ELV_LANGUAGE", "").lower().startswith("fr"):
        catalogue = (ROOT / "elv_core" / "language" / "fr.po").read_text(encoding="utf-8")
        if entry := re.search(f'^msgid "{re.escape(template)}"\nmsgstr (".+")$', catalogue, re.MULTILINE):
            template = ast.literal_eval(entry[1])
    return template.format(**fields)


def say(words: str) -> None:
    print(f"{words}...", file=sys.stderr, flush=True)


def become(*command: str) -> NoReturn:
    """Give this process over to the command where the system can, so that stopping one stops both."""
    if os.name == "posix":
        os.execv(command[0], command)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
