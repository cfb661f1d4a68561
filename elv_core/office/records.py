"""The office's records and its clock: all that can be looked at. The verbs are built on this."""

import copy
import datetime
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.settings import Settings
from elv_core.office.book.booking import Booking, id_in
from elv_core.office.clock import Clock, real_time
from elv_core.office.days import search
from elv_core.office.days.day import Day
from elv_core.office.days.record import described
from elv_core.office.days.search import Search, Summary
from elv_core.office.entries import DayKey, Entry
from elv_core.office.ledger import Ledger
from elv_core.office.tracking.fates import Fate
from elv_core.storage import Store

_STAMP = """SELECT (SELECT id || at FROM entries ORDER BY id DESC LIMIT 1), max(saved_at) FROM documents
    WHERE kind IN ('fleet', 'rate card', 'dealer book')"""
_MOST_DAYS_KEPT = 16
_MOST_DAYS_CHASED = 10  # earlier ones come into view as these are settled


class Conflict(InputError):  # noqa: N818
    """Someone else's change came first."""


def beaten_by(first: Entry) -> Conflict:
    words = _(
        "Your change was not made, because another came first. {first} Look at it, then try again.",
        first=described(first),
    )
    return Conflict(words)


def require_same(seen: Entry | None, last: Entry | None) -> None:
    if last is not None and last.serial != (seen.serial if seen else 0):
        raise beaten_by(last)


class Records:
    def __init__(self, folder: Path | None = None, clock: Clock = real_time) -> None:
        self.store, self.clock, self.who = Store(folder), clock, ""
        self._days: dict[DayKey, tuple[object, Day]] = {}
        # SQLite has one writer, and makes whoever finds it busy sleep far longer than a queue does.
        self._turn = threading.RLock()

    def as_person(self, who: str) -> Self:
        """The same office, noting this name on all that it records."""
        own = copy.copy(self)
        own.who = who
        return own

    @contextmanager
    def reading(self) -> Iterator[Ledger]:
        with self._turn, self.store.database.reading() as connection:
            connection.execute("BEGIN")  # so that all of it is from one moment
            yield Ledger(connection, self.store.database.path, self.clock())

    @contextmanager
    def writing(self) -> Iterator[Ledger]:
        with self._turn, self.store.database.writing() as connection:
            yield Ledger(connection, self.store.database.path, self.clock(), self.who)

    @contextmanager
    def rehearsing(self) -> Iterator[Ledger]:
        """Nothing that the block writes is kept."""
        with self.writing() as ledger:
            ledger.connection.execute("SAVEPOINT rehearsal")
            yield ledger
            ledger.connection.execute("ROLLBACK TO rehearsal")

    @property
    def settings(self) -> Settings:
        return self.store.load_settings().value

    @property
    def rates(self) -> RateCard:
        return self.store.load_rates().value

    def now(self) -> datetime.datetime:
        """In the yard's time zone."""
        with self.reading() as ledger:
            return ledger.now

    def today(self) -> datetime.date:
        return self.now().date()

    def stamp(self) -> tuple[object, ...]:
        """Changes with anything that a day shows, but for the clock. It is cheap enough to ask for every second."""
        with self.reading() as ledger:
            photos = ledger.connection.execute("SELECT max(rowid) FROM photos").fetchone()
            return (*ledger.connection.execute(_STAMP).fetchone(), *photos)

    def day(self, key: DayKey) -> Day:
        """Until something changes or the minute turns, everyone gets the same object, and shares what it works out."""
        with self.reading() as ledger:
            state = (ledger.connection.execute(_STAMP).fetchone(), ledger.now.replace(second=0, microsecond=0))
            kept = self._days.pop(key, None)
            self._days[key] = kept if kept and kept[0] == state else (state, ledger.day(key))
            if len(self._days) > _MOST_DAYS_KEPT:
                del self._days[next(iter(self._days))]
            return self._days[key][1]

    def keys_between(self, first: datetime.date, last: datetime.date) -> list[DayKey]:
        """Of the days that have anything, in order of date, both ends included."""
        with self.reading() as ledger:
            return ledger.keys("date BETWEEN ? AND ?", first.isoformat(), last.isoformat())

    def days_between(self, first: datetime.date, last: datetime.date) -> Iterator[Day]:
        """Each is read as it is reached, so a long period takes little memory."""
        for key in self.keys_between(first, last):
            with self.reading() as ledger:
                day = ledger.day(key)
            yield day

    def find(self, wanted: Search | None = None, *, limit: int = 20, offset: int = 0) -> list[Summary]:
        """The latest date first."""
        with self.reading() as ledger:
            return search.find(ledger.connection, ledger.office.names, wanted or Search(), limit, offset)

    def count(self, wanted: Search | None = None) -> int:
        with self.reading() as ledger:
            return search.count(ledger.connection, wanted or Search())

    def car(self, car_id: int) -> Fate:
        """On the day that has it."""
        with self.reading() as ledger:
            return day_of_car(ledger, car_id).fate(car_id)

    def cars_named(self, name: str) -> list[Booking]:
        """By public id, or else by stock number or VIN, the latest booked first."""
        with self.reading() as ledger:
            return ledger.bookings("id = ?", id_in(name)) or ledger.with_papers([name], [name])[::-1]

    def left_behind(self, day: Day) -> list[Day]:
        """The days before today that still have an unsettled car, latest first. They are shown on today alone."""
        if day.minute is None:
            return []
        with self.reading() as ledger:
            earlier = ledger.keys("id IN (SELECT due FROM cars WHERE due IS NOT NULL) AND date < ?", str(day.key.date))
        yards = {yard.name for yard in day.setup.settings.yards}
        own = [key for key in reversed(earlier) if day.key.yard in ("", key.yard) or key.yard not in yards]
        return [self.day(key) for key in own[:_MOST_DAYS_CHASED]]


def day_of_car(ledger: Ledger, car_id: int) -> Day:
    """The one day that has the car now."""
    if not (found := ledger.bookings("id = ?", car_id)):
        raise InputError(_("No car has the id {id}.", id=str(car_id)))
    day = ledger.day(found[0].moves[-1].to)
    return day if day.book[car_id].is_here else ledger.day(day.book[car_id].whereabouts)
