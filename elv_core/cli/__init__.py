"""The `elv` command. Results go to standard output, and all else to standard error."""

import io
import logging
import sys
from typing import NoReturn

import typer

from elv_core.cli.day import plan, read
from elv_core.cli.servers import dashboard, serve
from elv_core.cli.studies import replay, whatif
from elv_core.cli.terminal import tell
from elv_core.errors import ElvError, InputError, RoadError
from elv_core.log import log_failures_of, log_path

FAILED, BAD_INPUT, ROADS_FAILED = 1, 2, 3

app = typer.Typer(
    help="Plan the day's collection of end-of-life vehicles.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (dashboard, read, plan, whatif, replay):
    app.command()(command)
roads = typer.Typer(help="Run a road server of your own.", no_args_is_help=True)
roads.command()(serve)
app.add_typer(roads, name="roads")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="")
    try:
        log_failures_of("elv_core")
        app(prog_name="elv")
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
        _fail(f"Something unexpected went wrong. The details are in {log_path()}.", FAILED)


def _fail(reason: object, status: int) -> NoReturn:
    for line in str(reason).splitlines():
        tell(f"Error: {line}")
    sys.exit(status)
