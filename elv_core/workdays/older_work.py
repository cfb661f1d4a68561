"""Plans and lists that were saved before there were days. They stay as they were, and each plan joins its day."""

import contextlib
import datetime
import json
from dataclasses import dataclass
from typing import Any

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.storage.codec import plan_from_json
from elv_core.storage.database import local_time, now
from elv_core.storage.parts import put_part
from elv_core.workdays import summaries
from elv_core.workdays.day import Day
from elv_core.workdays.entries import DayKey, ListEdit, Undo, Version
from elv_core.workdays.links import day_path
from elv_core.workdays.record import Workdays
from elv_core.workdays.rows import Rows
from elv_core.workdays.versions import Planned, add_version, next_number

_ADOPTED = ("days", "adopted")  # a document that says it was done


@dataclass(frozen=True)
class Successor:
    sent_link: str | None  # the day's path, if it has sent a later version


def adopt(workdays: Workdays) -> None:
    """Once. After a kill it goes on where it was. No plan counts as sent, since nothing says which were driven."""
    with workdays.reading() as rows:
        if _is_done(rows):
            return
        plan_ids = [plan_id for (plan_id,) in rows.connection.execute("SELECT id FROM plans ORDER BY rowid")]
    for plan_id in plan_ids:
        # A plan that cannot be read stays where it is, and must not keep the office from the rest.
        with contextlib.suppress(InputError, ValueError), workdays.writing() as rows:
            if _adopted_as(rows, plan_id) is None:
                _adopt_plan(rows, plan_id)
    with workdays.writing() as rows:
        if not _is_done(rows):
            _adopt_lists(rows)
            _come_back_to_plan_on_desk(rows)
            for key in rows.keys("1"):
                summaries.sum_up(rows, rows.day(key))
            rows.connection.execute("INSERT INTO documents VALUES (?, ?, 1, ?, 'true')", (*_ADOPTED, now()))


def successor(workdays: Workdays, plan_id: str) -> Successor | None:
    """Whether the plan's day went on from it. Another list that was planned on the same date does not count."""
    adopt(workdays)
    with workdays.reading() as rows:
        if (adopted := _adopted_as(rows, plan_id)) is None:
            return None
    day, own = adopted
    in_use = day.sent if day.sent and day.sent.number >= own.number else day.current
    later = [version for version in day.versions.values() if version.number > own.number or version == in_use]
    if own == in_use or not any(_is_same_list(own, version) for version in later):
        return None
    return Successor(day_path(day) if day.sent and _is_same_list(own, day.sent) and day.sent == in_use else None)


def _is_same_list(version: Version, other: Version) -> bool:
    return 2 * len(set(version.car_ids) & set(other.car_ids)) > len(version.car_ids)


def _is_done(rows: Rows) -> bool:
    query = """SELECT NOT (EXISTS (SELECT 1 FROM plans) OR EXISTS (SELECT 1 FROM documents WHERE kind = 'list'))
        OR EXISTS (SELECT 1 FROM documents WHERE kind = ? AND name = ?)"""
    return bool(rows.connection.execute(query, _ADOPTED).fetchone()[0])


def _adopted_as(rows: Rows, plan_id: str) -> tuple[Day, Version] | None:
    found = rows.connection.execute("SELECT day, version FROM adopted_plans WHERE plan = ?", (plan_id,)).fetchone()
    if found is None:
        return None
    day = rows.day(rows.keys("id = ?", found[0])[0])
    return day, day.versions[found[1]]


def _on_desk(rows: Rows) -> dict[str, Any]:
    """The plan that the office had on screen, and how many of its cars came from the list."""
    found = rows.connection.execute("SELECT body FROM documents WHERE kind = 'desk'").fetchone()
    return dict(json.loads(found[0])) if found else {"id": ""}


def _adopt_plan(rows: Rows, plan_id: str) -> None:
    query = "SELECT name, saved_at, body FROM plans WHERE id = ?"
    name, saved_at, body = rows.connection.execute(query, (plan_id,)).fetchone()
    plan, on_desk = plan_from_json(json.loads(body)), _on_desk(rows)
    day = rows.day(DayKey(_date_served(plan, saved_at)))
    listed = on_desk["listed_cars"] if plan_id == on_desk["id"] else len(plan.problem.cars)
    add_version(rows, day, Planned(plan, listed), _("Planned from {list}", list=name), "", at=saved_at)
    summaries.index(rows, day.key, name, (), planned=True)
    adopted = (plan_id, rows.day_id(day.key), next_number(day))
    rows.connection.execute("INSERT INTO adopted_plans VALUES (?, ?, ?)", adopted)


def _come_back_to_plan_on_desk(rows: Rows) -> None:
    if adopted := _adopted_as(rows, _on_desk(rows)["id"]):
        day, version = adopted
        if day.current and day.current != version:
            rows.append(day.key, Undo(undone=day.current.number, back_to=version.number), "")


def _adopt_lists(rows: Rows) -> None:
    """A list goes to the day that was then planned from it, or else to the date when it was saved."""
    planned = "SELECT name, saved_at, day FROM plans JOIN adopted_plans ON plan = id ORDER BY saved_at"
    day_of = {(name, local_time(at).date()): day for name, at, day in rows.connection.execute(planned)}
    query = "SELECT saved_at, body FROM documents WHERE kind = 'list' ORDER BY saved_at"
    for saved_at, body in rows.connection.execute(query).fetchall():
        saved, date = json.loads(body), local_time(saved_at).date()
        key = next(iter(rows.keys("id = ?", day_of.get((saved["name"], date)))), DayKey(date))
        last = rows.day(key).list_edit
        edit = ListEdit(
            name=saved["name"], digest=put_part(rows.connection, saved), before=last.serial if last else None
        )
        rows.append(key, edit, "", at=saved_at)
        summaries.index(rows, key, saved["name"], (), planned=True)


def _date_served(plan: Plan, saved_at: str) -> datetime.date:
    dates = {car.date for car in plan.problem.cars if car.date}
    return dates.pop() if len(dates) == 1 else local_time(saved_at).date()
