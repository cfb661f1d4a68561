"""A phone's visit: saving its taps, and what it is told in return."""

from typing import Any

from elv_core.language import Language
from elv_core.office import Day, Office
from elv_core.office.tracking.reports import Report
from elv_core.web.driver.taps import Call, read_tap
from elv_core.web.driver.truck_day import truck_day

MOST_REPORTS_A_TRUCK = 1000  # in a day


def language_of(day: Day, truck: str) -> Language | None:
    """Its driver's, where the office has set one."""
    trucks = (*day.setup.settings.trucks, *day.lineup.hired)
    return next((own.language for own in trucks if own.name == truck), None)


def answer(office: Office, day: Day, truck: str, call: Call, received: float) -> dict[str, Any]:
    """A tap is named as saved only once it is on the disk."""
    room = MOST_REPORTS_A_TRUCK - sum(report.truck == truck for report in day.all_of(Report))
    kept = [report for sent in call.taps if (report := read_tap(sent, call, received, day, truck))][: max(0, room)]
    if kept:
        office.report(day.key, kept)
    saved, shown = [report.id for report in kept], truck_day(office.day(day.key), truck, call.seen)
    names = (name for sent in call.taps if isinstance(name := sent.get("id"), str) and name.isascii())
    return {
        "saved": saved,
        "refused": [name for name in names if name not in saved],
        "now": 1000 * office.now().timestamp(),
        "day": None if shown["stamp"] == call.have else shown,
    }
