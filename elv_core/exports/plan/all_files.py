"""Every file of a plan, each built only when it is asked for."""

import json
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from itertools import count
from pathlib import Path

from elv_core.errors import InputError
from elv_core.exports import xlsx
from elv_core.exports.itinerary.sentences import UNNAMED_BROKER
from elv_core.exports.itinerary.trucks_and_brokers import brokers_of, truck_days
from elv_core.exports.plan.edition import Edition
from elv_core.exports.plan.geojson import routes_geojson
from elv_core.exports.plan.hand_outs import broker_sheet, driver_sheet
from elv_core.exports.plan.json_data import plan_json
from elv_core.exports.plan.report import report_html
from elv_core.exports.plan.workbook import plan_workbook
from elv_core.language import _
from elv_core.model.plan import Plan

_OUR_MARK = b'<meta name="generator" content="ELV Planner">'  # in templates/page.html


@dataclass(frozen=True)
class File:
    name: str
    title: str
    mime: str
    build: Callable[[], str | bytes]


def plan_files(plan: Plan, edition: Edition | None = None) -> list[File]:
    """The report, the workbook, and the two files for other programs."""
    return [
        File("report.html", _("Report (HTML)"), "text/html", partial(report_html, plan, edition)),
        File("plan.xlsx", _("Workbook (Excel)"), xlsx.MIME, partial(plan_workbook, plan, edition)),
        File("routes.geojson", _("Routes (GeoJSON)"), "application/geo+json", lambda: json.dumps(routes_geojson(plan))),
        File("plan.json", _("Plan (JSON)"), "application/json", lambda: json.dumps(plan_json(plan), indent=2)),
    ]


def driver_files(plan: Plan, edition: Edition | None = None) -> list[File]:
    days = truck_days(plan)
    names = _file_names("driver", (day.truck.name for day in days))
    return [
        File(name, day.truck.name, "text/html", partial(driver_sheet, plan.problem, day, edition))
        for name, day in zip(names, days, strict=True)
    ]


def broker_files(plan: Plan, edition: Edition | None = None) -> list[File]:
    brokers = brokers_of(plan)
    names = _file_names("broker", (broker or "" for broker in brokers))
    return [
        File(name, broker or str(UNNAMED_BROKER), "text/html", partial(broker_sheet, plan, broker, edition))
        for name, broker in zip(names, brokers, strict=True)
    ]


def write_all(plan: Plan, folder: Path | str, edition: Edition | None = None) -> list[Path]:
    """Write the report, workbook, data and sheets. An earlier plan's sheets go, so that nobody is sent one by mistake.

    Args:
        plan: The plan to write.
        folder: It is made if need be. Files of the same names are replaced.
        edition: The date, version and drivers' links to print on the sheets, for a day of the office.

    Returns:
        The path of each file written.

    Raises:
        InputError: The folder or one of its files cannot be written.
    """
    folder, contents = Path(folder), _contents(plan, edition)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for sheet in [*folder.glob("driver-*.html"), *folder.glob("broker-*.html")]:
            if _OUR_MARK in sheet.read_bytes():
                sheet.unlink()
        for name, content in contents.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise InputError(
            _(
                "{file} cannot be written ({cause}). Close it if it is open, or choose another folder.",
                file=str(error.filename or folder),
                cause=error.strerror,
            )
        ) from error
    return [folder / name for name in contents]


def zipped(plan: Plan, edition: Edition | None = None) -> bytes:
    archive = BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        for name, content in _contents(plan, edition).items():
            files.writestr(name, content)
    return archive.getvalue()


def _contents(plan: Plan, edition: Edition | None) -> dict[str, bytes]:
    files = (*plan_files(plan, edition), *driver_files(plan, edition), *broker_files(plan, edition))
    built = {file.name: file.build() for file in files}
    return {name: content.encode() if isinstance(content, str) else content for name, content in built.items()}


def _file_names(kind: str, titles: Iterable[str]) -> Iterator[str]:
    """Plain names that every system takes, and that differ even where case does not count."""
    taken: set[str] = set()
    for title in titles:
        letters = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
        stem = f"{kind}-{'-'.join(re.findall('[A-Za-z0-9]+', letters))[:60] or 'unnamed'}"
        candidates = (f"{stem}.html" if number == 1 else f"{stem}-{number}.html" for number in count(1))
        name = next(name for name in candidates if name.lower() not in taken)
        taken.add(name.lower())
        yield name
