"""Reading and adding to the days' records.

Each write takes the day as its writer last saw it, and is refused if someone has since changed the same thing:
the list, the trucks or the plan. Reports follow nothing, and are never refused.
"""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from elv_core.errors import InputError
from elv_core.folders import home
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.storage import SavedList
from elv_core.storage.codec import to_json
from elv_core.storage.database import FILE_NAME, Database
from elv_core.storage.parts import put_part
from elv_core.workdays import summaries
from elv_core.workdays.day import Day
from elv_core.workdays.entries import DayKey, Entry, Lineup, ListEdit, Report, Sending, SolveBegun, SolveEnded, Undo
from elv_core.workdays.in_words import described
from elv_core.workdays.rows import Rows
from elv_core.workdays.summaries import Search, Summary
from elv_core.workdays.versions import Planned, add_version, next_number, require_free_trucks


class DayConflict(InputError):  # noqa: N818
    """Someone else's change came first."""

    def __init__(self, first: Entry) -> None:
        super().__init__(
            _(
                "Your change was not made, because another came first. {first} Look at it, then try again.",
                first=described(first),
            )
        )
        self.first = first


class Workdays:
    def __init__(self, folder: Path | None = None) -> None:
        self.database = Database((folder or home()) / FILE_NAME)

    @contextmanager
    def reading(self) -> Iterator[Rows]:
        with self.database.reading() as connection:
            yield Rows(connection, self.database.path)

    @contextmanager
    def writing(self) -> Iterator[Rows]:
        with self.database.writing() as connection:
            yield Rows(connection, self.database.path)

    def day(self, key: DayKey) -> Day:
        """Looking writes nothing: a day that nobody has worked on is empty."""
        with self.reading() as rows:
            return rows.day(key)

    def stamp(self, key: DayKey) -> int:
        """The day's `stamp`, cheap enough to ask for every second."""
        query = "SELECT max(id) FROM entries WHERE day = (SELECT id FROM days WHERE date = ? AND yard = ?)"
        with self.database.reading() as connection:
            return connection.execute(query, (key.date.isoformat(), key.yard)).fetchone()[0] or 0

    def between(self, first: datetime.date, last: datetime.date) -> list[Day]:
        """In order of date, both ends included."""
        with self.reading() as rows:
            return [rows.day(key) for key in rows.keys("date BETWEEN ? AND ?", first.isoformat(), last.isoformat())]

    def linked(self, link: str) -> Day | None:
        with self.reading() as rows:
            return next(map(rows.day, rows.keys("link = ?", link)), None)

    def find(self, search: Search | None = None, *, limit: int = 20, offset: int = 0) -> list[Summary]:
        """The latest date first."""
        with self.reading() as rows:
            return summaries.find(rows, search or Search(), limit, offset)

    def count(self, search: Search | None = None) -> int:
        with self.reading() as rows:
            return summaries.count(rows, search or Search())

    def save_list(
        self,
        seen: Day,
        saved: SavedList,
        cars: Iterable[Car] = (),
        *,
        who: str = "",
        taking_back: ListEdit | None = None,
    ) -> Day:
        """`cars` are those read from it, for searches. `taking_back` is the earlier edit that this one restores."""
        with self.writing() as rows:
            last = rows.day(seen.key).list_edit
            _require_same(seen.list_edit, last)
            before = taking_back.before if taking_back else last.serial if last else None
            digest = put_part(rows.connection, to_json(saved, SavedList))
            rows.append(seen.key, ListEdit(name=saved.name, digest=digest, before=before), who)
            summaries.index(rows, seen.key, saved.name, cars, planned=False)
            return _summed_up(rows, seen.key)

    def save_lineups(self, lineups: Mapping[DayKey, tuple[Lineup, Lineup]], *, who: str = "") -> None:
        """Each day's lineup as it was seen, and as it is to be. A loan changes two days, or neither."""
        with self.writing() as rows:
            for key, (seen, lineup) in lineups.items():
                _require_same(seen, rows.day(key).lineup)
                rows.append(key, lineup, who)

    def save_version(self, seen: Day, plan: Plan | Planned, why: str, *, who: str = "") -> Day:
        """Make the plan the day's current version. A bare plan is the day's first, or a change to the current one."""
        with self.writing() as rows:
            add_version(rows, _with_same_plan(rows, seen), Planned(plan) if isinstance(plan, Plan) else plan, why, who)
            return _summed_up(rows, seen.key)

    def begin_solve(self, seen: Day, why: str, run: str, *, who: str = "") -> int:
        """Note a solve before it starts, so that one cut short leaves a trace. Gives its serial."""
        with self.writing() as rows:
            for earlier in _with_same_plan(rows, seen).open_solves:
                rows.append(seen.key, SolveEnded(begun=earlier.serial), who)
            return rows.append(seen.key, SolveBegun(why=why, run=run), who) or 0

    def end_solve(self, key: DayKey, begun: int) -> None:
        with self.writing() as rows:
            rows.append(key, SolveEnded(begun=begun), "")

    def undo(self, seen: Day, *, who: str = "") -> Day:
        with self.writing() as rows:
            day = _with_same_plan(rows, seen)
            if day.current is None or not day.can_undo:
                raise InputError(_("There is no change to undo."))
            back = day.versions.get(day.current.before or 0)
            require_free_trucks(rows, day.key, back.busy_trucks if back else ())
            if back and day.sent and back.number < day.sent.number:
                # Drivers must never be sent a lower number than the one that they hold.
                why = _("Back to version {number}", number=back.number)
                rows.append(day.key, replace(back, number=next_number(day), why=why), who)
            else:
                rows.append(day.key, Undo(undone=day.current.number, back_to=day.current.before), who)
            return _summed_up(rows, seen.key)

    def send(self, seen: Day, *, who: str = "") -> Day:
        """Fix the current version as the one that drivers and brokers work from."""
        with self.writing() as rows:
            if (day := rows.day(seen.key)).sent and day.sent == seen.current:
                return day  # a second click, or a second person, asks for what is done
            day = _with_same_plan(rows, seen)
            if day.current is None:
                raise InputError(_("There is no plan to send yet."))
            rows.append(day.key, Sending(version=day.current.number), who)
            return _summed_up(rows, seen.key)

    def report(self, key: DayKey, reports: Iterable[Report]) -> int:
        """Save all of them for good, and say how many were new."""
        with self.writing() as rows:
            return sum(rows.append(key, report, report.who, token=report.id) is not None for report in reports)


def _require_same(seen: Entry | None, last: Entry | None) -> None:
    if last is not None and last.serial != (seen.serial if seen else 0):
        raise DayConflict(last)


def _with_same_plan(rows: Rows, seen: Day) -> Day:
    """The day as it is now. A sending counts as a change: what was moved freely a moment ago now has a price."""
    day = rows.day(seen.key)
    _require_same(seen.last_change, day.last_change)
    _require_same(seen.last_of(Sending), day.last_of(Sending))
    return day


def _summed_up(rows: Rows, key: DayKey) -> Day:
    day = rows.day(key)
    summaries.sum_up(rows, day)
    return day
