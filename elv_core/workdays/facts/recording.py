"""Reports into a day's record, and out of it."""

from collections.abc import Iterable

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.storage.codec import from_json, to_json
from elv_core.workdays import entries
from elv_core.workdays.day import Day
from elv_core.workdays.facts.outcome import Outcome, read_outcome
from elv_core.workdays.facts.reports import Report
from elv_core.workdays.record import Workdays


def record(workdays: Workdays, day: Day, reports: Iterable[Report]) -> None:
    """On return they are on the disk. One that the day already has counts once."""
    workdays.report(day.key, [_entry(day, report) for report in reports])


def reports_of(day: Day) -> list[Report]:
    """In order of arrival, the undone ones too."""
    return [from_json({**entry.body, "id": entry.id, "who": entry.who}, Report) for entry in day.reports]


def outcome(day: Day) -> Outcome:
    """What became of the version sent, or of the current one on a day that was never sent."""
    if (version := day.sent or day.current) is None:
        raise InputError(_("This day has no plan yet."))
    return read_outcome(version.plan, reports_of(day), day.versions, version.car_ids)


def _entry(day: Day, report: Report) -> entries.Report:
    body = {name: value for name, value in to_json(report, Report).items() if value not in (None, "")}
    car_id = None if report.car is None else day.versions[report.version].car_ids[report.car]
    return entries.Report(id=body.pop("id"), who=body.pop("who", ""), body=body, car_id=car_id)
