"""The arguments that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from elv_core.language import _

ListFile = Annotated[Path, Argument(metavar="LIST", help=_("The cars: a CSV, TSV, xlsx, xls or ods file."))]
SettingsFile = Annotated[
    Path | None, Option("--settings", metavar="F.toml", help=_("Yards, trucks, rules and roads. Each has a default."))
]
RatesFile = Annotated[Path | None, Option("--rates", metavar="F", help=_("The brokers' rate card."))]
Sheet = Annotated[str | None, Option("--sheet", metavar="NAME", help=_("The workbook's sheet that holds the list."))]
Columns = Annotated[
    list[str] | None,
    Option(
        "--column", metavar="FIELD=HEADING", help=_("Say which column is which, as in dealer=Site. May be repeated.")
    ),
]
DayFirst = Annotated[
    bool | None,
    Option("--day-first/--month-first", help=_("How to read a date such as 03/04/2026."), show_default=False),
]
TimeLimit = Annotated[float, Option("--time-limit", metavar="SECONDS", help=_("Wall time for solving one day."))]
AsJson = Annotated[bool, Option("--json", help=_("Print JSON in place of the summary."))]
OutFolder = Annotated[Path | None, Option("--out", metavar="FOLDER", help=_("Write the files to hand out here."))]
Port = Annotated[int, Option("--port", metavar="N", min=1, max=65_535, help=_("The port to listen on."))]
