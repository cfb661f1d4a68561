"""The office's rows, within one transaction. Names become ids on the way in, and names again on the way out."""

import datetime
import json
import secrets
import sqlite3
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path

from elv_core.dealers.book import DealerBook
from elv_core.office.book.booking import Booking
from elv_core.office.book.matching import paper
from elv_core.office.clock import in_zone
from elv_core.office.days import record, search
from elv_core.office.days.day import Day, Setup
from elv_core.office.days.record import BookChange, Figures, ListReceived, OwnSetup, WithParts
from elv_core.office.entries import DayKey, Entry
from elv_core.office.tracking.reports import Kind, Report
from elv_core.storage import SavedList
from elv_core.storage.codec import from_json, to_json, to_text
from elv_core.storage.dealer_book import dealer_book_in
from elv_core.storage.names import Names
from elv_core.storage.parts import get_part, put_part
from elv_core.storage.store import SavedSetup, setup_in

_KINDS: dict[str, type[Entry]] = {
    kind.stored_as: kind
    for kind in (
        *(Report, ListReceived, BookChange, OwnSetup, record.Lineup, record.Acceptance),
        *(record.Version, record.Undo, record.Sending, record.SolveBegun, record.SolveEnded),
    )
}
_IN_COLUMNS = {"serial", "day", "at", "who", "file", "names"}


class Ledger:
    def __init__(self, connection: sqlite3.Connection, file: Path, moment: datetime.datetime, who: str = "") -> None:
        self.connection, self.file, self.who, self._moment = connection, file, who, moment

    @cached_property
    def office(self) -> SavedSetup:
        return setup_in(self.connection)

    @cached_property
    def dealers(self) -> DealerBook:
        return dealer_book_in(self.connection).value

    @property
    def now(self) -> datetime.datetime:
        return in_zone(self._moment, self.office.settings.value.time_zone)

    # Days

    def day(self, key: DayKey) -> Day:
        """Looking writes nothing: a day that nobody has worked on is empty."""
        setup, query = self._setup(key), "SELECT id, link FROM days WHERE date = ? AND yard = ?"
        now = in_zone(self._moment, setup.settings.time_zone)
        as_of = self.connection.execute("SELECT coalesce(max(id), 0) FROM entries").fetchone()[0]
        if (found := self.connection.execute(query, self._stored(key)).fetchone()) is None:
            return Day(key, setup, now, as_of=as_of)
        bookings = self.bookings("id IN (SELECT car FROM stays WHERE day = ?)", found[0])
        other_days = {other for booking in bookings for other in booking.days} - {key}
        others = (entry for other in other_days for entry in self._entries(other, setup, Report.stored_as))
        reports = tuple(entry for entry in others if isinstance(entry, Report))
        return Day(key, setup, now, self._entries(key, setup), tuple(bookings), reports, found[1], as_of)

    def keys(self, condition: str, *values: object) -> list[DayKey]:
        rows = self.connection.execute(f"SELECT date, yard FROM days WHERE {condition} ORDER BY date, yard", values)
        return [DayKey(datetime.date.fromisoformat(date), yard).named(self.office.names) for date, yard in rows]

    def other_days_of_date(self, key: DayKey) -> list[Day]:
        return [self.day(other) for other in self.keys("date = ? AND yard != ?", *self._stored(key))]

    def day_id(self, key: DayKey) -> int:
        """The day's row is made when it is first needed."""
        insert = "INSERT OR IGNORE INTO days (date, yard, link) VALUES (?, ?, ?)"
        self.connection.execute(insert, (*self._stored(key), secrets.token_hex(16)))
        query = "SELECT id FROM days WHERE date = ? AND yard = ?"
        return int(self.connection.execute(query, self._stored(key)).fetchone()[0])

    def append(self, key: DayKey, entry: Entry, *, at: str = "") -> int | None:
        """The entry's serial, or None for a report that the day already has."""
        row = (
            *(self.day_id(key), entry.stored_as, at or self.now.astimezone(datetime.UTC).isoformat(), self.who),
            *(entry.id if isinstance(entry, Report) else None, entry_text(entry.named(self._setup(key).names.to_ids))),
        )
        insert = "INSERT OR IGNORE INTO entries (day, kind, at, who, token, body) VALUES (?, ?, ?, ?, ?, ?)"
        added = self.connection.execute(insert, row)
        return added.lastrowid if added.rowcount else None

    def receive(self, key: DayKey, saved: SavedList, *, waits: bool = False, at: str = "") -> None:
        digest = put_part(self.connection, to_json(saved, SavedList))
        self.append(key, ListReceived(name=saved.name, digest=digest, waits=waits), at=at)
        self.index(key, saved.name)

    def index(self, key: DayKey, list_name: str) -> None:
        search.index(self.connection, self.day_id(key), list_name=list_name)

    def use_own_setup(self, key: DayKey, own: OwnSetup) -> None:
        """Trucks and brokers that these merely rename are still the same ones."""
        was, office, settings, rates = self._setup(key), self.office, own.settings, own.rates
        names = was.names.after_settings(was.settings, settings or was.settings).after_rates(
            was.rates, rates or was.rates
        )
        if (was.settings, was.rates) != (settings or office.settings.value, rates or office.rates.value):
            own = replace(own, own_names=names)
            self.append(key, replace(own, settings_version=office.settings.version, rates_version=office.rates.version))

    def sum_up(self, key: DayKey) -> Day:
        """After a write: renew what is kept only to find days and unsettled cars quickly. Gives the day."""
        day = self.day(key)
        shown, listed = day.sent or day.current, day.last_of(ListReceived)
        line = (listed.name if listed else "", day.current and day.current.number, day.sent and day.sent.number)
        self.connection.execute(
            "UPDATE days SET name = ?, version = ?, sent = ?, figures = ? WHERE id = ?",
            (*line, shown and to_text(shown.figures, Figures), self.day_id(key)),
        )
        ids = {other: self.day_id(other) for other in {fate.whereabouts for fate in day.book.values()}}
        collected = {report.car for report in day.reports_as_of(day.as_of) if report.kind is Kind.LOADED}
        due = []
        for fate in day.book.values():
            is_due = fate.booking.is_chased and not (fate.id in collected or fate.booking.cancelled_by)
            due.append((ids[fate.whereabouts] if is_due else None, fate.id))
        self.connection.executemany("UPDATE cars SET due = ?1 WHERE id = ?2 AND due IS NOT ?1", due)
        return day

    # Cars

    def bookings(self, condition: str, *values: object) -> list[Booking]:
        rows = self.connection.execute(f"SELECT id, revision, body FROM cars WHERE {condition} ORDER BY id", values)
        return [_booking(*row, self.office.names) for row in rows]

    def bookings_of(self, key: DayKey) -> list[Booking]:
        """Every car that has ever been on the day."""
        stayed = "id IN (SELECT car FROM stays JOIN days ON days.id = day WHERE date = ? AND yard = ?)"
        return self.bookings(stayed, *self._stored(key))

    def with_papers(self, references: Iterable[str], vins: Iterable[str]) -> list[Booking]:
        among = "IN (SELECT value FROM json_each(?))"
        papers = (json.dumps([paper(text) for text in texts if paper(text)]) for texts in (references, vins))
        return self.bookings(f"reference {among} OR vin {among}", *papers)

    def put(self, booking: Booking) -> Booking:
        """Gives it with its id and its new revision."""
        text = to_text(booking.named(self.office.names.to_ids), Booking, without={"id", "revision"})
        car, revision = booking.car, booking.revision + 1
        (car_id,) = self.connection.execute(
            """INSERT INTO cars (id, revision, reference, vin, body) VALUES (?1, ?2, ?3, ?4, ?5)
            ON CONFLICT (id) DO UPDATE SET revision = ?2, reference = ?3, vin = ?4, body = ?5 RETURNING id""",
            (booking.id or None, revision, paper(car.reference) or None, paper(car.vin) or None, text),
        ).fetchone()
        for day_id in map(self.day_id, booking.days):
            self.connection.execute("INSERT OR IGNORE INTO stays VALUES (?, ?)", (day_id, car_id))
            search.index(self.connection, day_id, [car])
        return replace(booking, id=car_id, revision=revision)

    def change_book(self, why: str, bookings: Sequence[Booking], *, is_undo: bool = False) -> list[Booking]:
        """Save the cars, and note in the record of each of their days how they were before."""
        if not bookings:
            return []
        before = self.bookings("id IN (SELECT value FROM json_each(?))", json.dumps([one.id for one in bookings]))
        digest = put_part(
            self.connection, to_json([one.named(self.office.names.to_ids) for one in before], list[Booking])
        )
        saved = [self.put(booking) for booking in bookings]
        change = BookChange(why=why, revisions={one.id: one.revision for one in saved}, digest=digest, is_undo=is_undo)
        for key in sorted({key for booking in saved for key in booking.days}):
            self.append(key, change)
            self.sum_up(key)
        return saved

    def before(self, change: BookChange) -> dict[int, Booking]:
        """Its cars as they were, but for those that it added."""
        bookings = from_json(get_part(self.connection, change.digest), list[Booking])
        return {booking.id: booking.named(self.office.names) for booking in bookings}

    def _stored(self, key: DayKey) -> tuple[str, str]:
        return key.date.isoformat(), self.office.names.to_ids.yard(key.yard)

    def _setup(self, key: DayKey) -> Setup:
        office = self.office
        setup = Setup(office.settings.value, office.rates.value, office.names)
        own = next(reversed(self._entries(key, setup, OwnSetup.stored_as)), None)
        if isinstance(own, OwnSetup) and own.settings and own.settings_version == office.settings.version:
            setup = replace(setup, settings=own.settings, names=replace(setup.names, trucks=own.own_names.trucks))
        if isinstance(own, OwnSetup) and own.rates and own.rates_version == office.rates.version:
            setup = replace(setup, rates=own.rates, names=replace(setup.names, brokers=own.own_names.brokers))
        return setup

    def _entries(self, key: DayKey, setup: Setup, kind: str = "") -> tuple[Entry, ...]:
        query = """SELECT entries.id, kind, at, who, body FROM entries JOIN days ON days.id = day
            WHERE date = ? AND yard = ? AND ? IN ('', kind) ORDER BY entries.id"""
        rows = self.connection.execute(query, (*self._stored(key), kind))
        return tuple(
            _entry(row, key, self.file, setup.names, setup.settings.time_zone) for row in rows if row[1] in _KINDS
        )


def entry_text(entry: Entry) -> str:
    return to_text(entry, type(entry), without=_IN_COLUMNS)


@lru_cache(maxsize=8192)
def _entry(row: tuple[int, str, str, str, str], key: DayKey, file: Path, names: Names, time_zone: str | None) -> Entry:
    serial, kind, at, who, body = row
    filled = {"serial": serial, "day": key, "at": in_zone(datetime.datetime.fromisoformat(at), time_zone), "who": who}
    where = {"file": file} if issubclass(_KINDS[kind], WithParts) else {}
    entry = from_json(json.loads(body) | filled | where, _KINDS[kind])
    return entry.named(names) if names else entry


@lru_cache(maxsize=4096)
def _booking(car_id: int, revision: int, body: str, names: Names) -> Booking:
    return from_json(json.loads(body) | {"id": car_id, "revision": revision}, Booking).named(names)
