"""Plans and lists that were saved before there were days. They stay as they were, and each plan joins its day."""

import contextlib
import datetime
import json
from dataclasses import dataclass

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.storage.codec import plan_from_json
from elv_core.storage.database import local_time
from elv_core.storage.parts import put_part
from elv_core.workdays import summaries
from elv_core.workdays.entries import DayKey, ListEdit, Undo
from elv_core.workdays.links import day_path
from elv_core.workdays.record import Workdays
from elv_core.workdays.rows import Rows
from elv_core.workdays.versions import Planned, add_version, next_number

_ADOPTED = ("days", "adopted")  # a document that says it was done


@dataclass(frozen=True)
class Successor:
    sent_link: str | None  # the day's path, if it has sent a later version


def adopt(workdays: Workdays) -> None:
    """Once, and all or nothing. None of the plans counts as sent, since nothing says which were driven."""
    with workdays.reading() as rows:
        if _is_done(rows):
            return
    with workdays.writing() as rows:
        if not _is_done(rows):
            _adopt_all(rows)


def successor(workdays: Workdays, plan_id: str) -> Successor | None:
    """Whether the plan's day went on from it. Another list that was planned on the same date does not count."""
    adopt(workdays)
    query = "SELECT day, version FROM adopted_plans WHERE plan = ?"
    with workdays.reading() as rows:
        if (found := rows.connection.execute(query, (plan_id,)).fetchone()) is None:
            return None
        day = rows.day(rows.keys("id = ?", found[0])[0])
    own = day.versions[found[1]]
    later = [
        version
        for version in day.versions.values()
        if version.number > own.number and 2 * len(set(own.car_ids) & set(version.car_ids)) >= len(own.car_ids)
    ]
    if not later or own == (day.sent or day.current):
        return None
    return Successor(day_path(day) if day.sent in later else None)


def _is_done(rows: Rows) -> bool:
    query = """SELECT NOT (EXISTS (SELECT 1 FROM plans) OR EXISTS (SELECT 1 FROM documents WHERE kind = 'list'))
        OR EXISTS (SELECT 1 FROM documents WHERE kind = ? AND name = ?)"""
    return bool(rows.connection.execute(query, _ADOPTED).fetchone()[0])


def _adopt_all(rows: Rows) -> None:
    connection = rows.connection
    on_desk = connection.execute("SELECT body FROM documents WHERE kind = 'desk' AND name = 'current plan'").fetchone()
    current = json.loads(on_desk[0]) if on_desk else {"id": None}
    plans = connection.execute("SELECT id, name, saved_at FROM plans ORDER BY rowid").fetchall()
    days_of_name: dict[str, list[tuple[str, DayKey]]] = {}
    on_screen = None
    for plan_id, name, saved_at in plans:
        plan = plan_from_json(
            json.loads(connection.execute("SELECT body FROM plans WHERE id = ?", (plan_id,)).fetchone()[0])
        )
        day = rows.day(DayKey(_date_served(plan, saved_at)))
        listed = current["listed_cars"] if plan_id == current["id"] else len(plan.problem.cars)
        with contextlib.suppress(InputError):  # a yard's day has since booked its trucks; its link still opens it
            add_version(rows, day, Planned(plan, listed), _("Planned from {list}", list=name), "", at=saved_at)
            summaries.index(rows, day.key, name, (), planned=True)
            connection.execute(
                "INSERT INTO adopted_plans VALUES (?, ?, ?)", (plan_id, rows.day_id(day.key), next_number(day))
            )
            days_of_name.setdefault(name, []).append((saved_at, day.key))
            on_screen = (day.key, next_number(day)) if plan_id == current["id"] else on_screen
    if on_screen and (last := rows.day(on_screen[0]).current) and last.number != on_screen[1]:
        rows.append(on_screen[0], Undo(undone=last.number, back_to=on_screen[1]), "")
    _adopt_lists(rows, days_of_name)
    for key in rows.keys("1"):
        summaries.sum_up(rows, rows.day(key))
    connection.execute("INSERT INTO documents VALUES (?, ?, 1, '', 'true')", _ADOPTED)


def _adopt_lists(rows: Rows, days_of_name: dict[str, list[tuple[str, DayKey]]]) -> None:
    """A list goes to the day that was planned from it, or else to the date when it was saved."""
    query = "SELECT saved_at, body FROM documents WHERE kind = 'list' ORDER BY saved_at"
    for saved_at, body in rows.connection.execute(query).fetchall():
        saved, date = json.loads(body), local_time(saved_at).date()
        planned = [key for at, key in days_of_name.get(saved["name"], ()) if local_time(at).date() == date]
        key = planned[-1] if planned else DayKey(date)
        last = rows.day(key).list_edit
        edit = ListEdit(name=saved["name"], digest=put_part(rows.connection, saved), before=last and last.serial)
        rows.append(key, edit, "", at=saved_at)
        summaries.index(rows, key, saved["name"], (), planned=True)


def _date_served(plan: Plan, saved_at: str) -> datetime.date:
    dates = {car.date for car in plan.problem.cars if car.date}
    return dates.pop() if len(dates) == 1 else local_time(saved_at).date()
