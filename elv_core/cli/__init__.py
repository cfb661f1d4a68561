"""The `elv` command. Results go to standard output, and all else to standard error."""

import contextlib
import io
import logging
import sys
from collections.abc import Callable
from typing import Annotated, NoReturn

import typer

from elv_core import __version__
from elv_core.cli.calls import suggest
from elv_core.cli.day import plan, read
from elv_core.cli.history import history, statement
from elv_core.cli.roads import serve, setup
from elv_core.cli.servers import dashboard, install, remove
from elv_core.cli.studies import replay, resume, whatif
from elv_core.cli.terminal import tell, warn
from elv_core.cli.upkeep import backup, doctor, restore
from elv_core.errors import ElvError, InputError, RoadError
from elv_core.folders import home
from elv_core.language import _
from elv_core.log import log_failures_of, log_path
from elv_core.storage.backups.daily import keep_daily_backup

FAILED, BAD_INPUT, ROADS_FAILED = 1, 2, 3

_COMMANDS: dict[Callable[..., None], str] = {
    dashboard: _("Start the dashboard. Ctrl+C stops it."),
    read: _("Print the cars as understood, as CSV in the template's columns."),
    plan: _("Plan one day: which truck takes which cars, and which go to brokers."),
    suggest: _("List the changes of window that would save the most."),
    whatif: _("Plan the list under other prices, fleets or rules, and compare."),
    replay: _("Plan each date of a list, and compare with what was really done."),
    resume: _("Go on with a study that was stopped."),
    history: _("Print what became of each car of the days sent, as CSV."),
    statement: _("Print what each broker is owed for a month, and write the workbooks."),
    backup: _("Copy all saved work to a file, and verify the copy."),
    restore: _("Put a backup in the place of the saved work, which is kept too."),
    doctor: _("Check the installation, the saved work and the roads."),
}
_ROAD_COMMANDS: dict[Callable[..., None], str] = {
    setup: _("Prepare or update the real roads around the yards."),
    serve: _("Prepare a map, once, and run a road server on this machine."),
}
_SERVICE_COMMANDS: dict[Callable[..., None], str] = {
    install: _("Start the dashboard now, with this machine, and after a crash."),
    remove: _("Stop that dashboard, and start it no more."),
}


def _group(purpose: str, commands: dict[Callable[..., None], str]) -> typer.Typer:
    group = typer.Typer(
        help=purpose, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    for command, words in commands.items():
        group.command(help=words)(command)
    return group


app = _group(_("Plan the day's collection of end-of-life vehicles."), _COMMANDS)
app.add_typer(_group(_("Real roads, on this machine."), _ROAD_COMMANDS), name="roads")
app.add_typer(_group(_("Keep the dashboard running."), _SERVICE_COMMANDS), name="service")


@app.callback(invoke_without_command=True)
def _options(version: Annotated[bool, typer.Option("--version", help=_("Print the version."))] = False) -> None:
    if version:
        print(f"elv {__version__}")
        raise typer.Exit


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="")
    try:
        with contextlib.suppress(OSError):  # `elv doctor` must still run, and say what is wrong with the folder
            log_failures_of("elv_core")
        app(prog_name="elv")
    except SystemExit as ending:
        if not ending.code and "--send" in sys.argv:
            _back_up()
        raise
    except InputError as error:
        _fail(error, BAD_INPUT)
    except RoadError as error:
        _fail(error, ROADS_FAILED)
    except ElvError as error:
        _fail(error, FAILED)
    except OSError as error:
        _fail(
            f"{error.filename}: {error.strerror}." if error.filename else error, BAD_INPUT if error.filename else FAILED
        )
    except Exception:
        logging.getLogger(__name__).exception("elv %s failed.", " ".join(sys.argv[1:]))
        _fail(_("Something unexpected went wrong. The details are in {file}.", file=str(log_path())), FAILED)


def _back_up() -> None:
    """An office that only schedules `elv plan --send` has no dashboard running to do this."""
    try:
        keep_daily_backup(home())
    except ElvError as error:
        warn([error])


def _fail(reason: object, status: int) -> NoReturn:
    for line in str(reason).splitlines():
        tell(_("Error: {reason}", reason=line))
    sys.exit(status)
