"""Putting the work of earlier releases in the book. Each day is one transaction, so after a kill it goes on.

Schema 1 had plans and lists, and no days. Schema 2 had days, in which each car had an id for that day alone.
"""

import contextlib
import datetime
import json
import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import CarList, read_cars
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.office.book.booking import Booking, Move
from elv_core.office.book.cells import cells_of, undated
from elv_core.office.book.matching import Known, Proof, identify
from elv_core.office.days.day import Day
from elv_core.office.days.links import day_path
from elv_core.office.days.planning import Planned
from elv_core.office.days.record import ListReceived, Undo, Version, Wishes
from elv_core.office.days.verbs import add_version
from elv_core.office.entries import DayKey, Entry
from elv_core.office.ledger import Ledger, entry_text
from elv_core.office.records import Records
from elv_core.office.tracking.reports import Kind, Reason, Report, TripSeen, attempts_of
from elv_core.storage import SavedList
from elv_core.storage.codec import cars_from_json, from_json, plan_from_json
from elv_core.storage.database import local_time
from elv_core.storage.documents import get_document, put_document
from elv_core.storage.parts import get_part, get_plan

_ADOPTED = ("days", "adopted")  # a document that says that schema 1's plans have joined their days
_UNREADABLE = ("days", "unreadable plans")
_DAYS_STILL_CHASED = 7
_EVERY_FIELD = frozenset(field.name for field in fields(Car))

Json = dict[str, Any]


@dataclass(frozen=True)
class Successor:
    sent_link: str | None  # the day's path, if it has sent a later version


def upgrade(office: Records) -> None:
    with office.reading() as ledger:
        keys, has_old_plans = ledger.keys("id IN (SELECT day FROM days_to_upgrade)"), not _is_adopted(ledger)
    for key in keys:
        with office.writing() as ledger:
            if ledger.connection.execute("DELETE FROM days_to_upgrade WHERE day = ?", (ledger.day_id(key),)).rowcount:
                _SecondSchemaDay(ledger, key).upgrade()
    if has_old_plans:
        with office.writing() as ledger:
            if not _is_adopted(ledger):
                _adopt_first_schema(ledger)


def unreadable_plans(office: Records) -> list[str]:
    """The names of the old plans that could not be put in a day. They stay in the file."""
    saved = office.store.get(*_UNREADABLE)
    return list(saved.value) if saved else []


def successor(office: Records, plan_id: str) -> Successor | None:
    """Whether the day of a plan of schema 1 went on from it. Another list planned on the same date does not count."""
    with office.reading() as ledger:
        if (adopted := _adopted_as(ledger, plan_id)) is None:
            return None
    day, own = adopted
    in_use = day.sent if day.sent and day.sent.number >= own.number else day.current
    later = [version for version in day.versions.values() if version.number > own.number or version == in_use]
    if own == in_use or not any(_is_same_list(own, version) for version in later):
        return None
    return Successor(day_path(day) if day.sent and _is_same_list(own, day.sent) and day.sent == in_use else None)


def _is_same_list(version: Version, other: Version) -> bool:
    return 2 * len(set(version.car_ids) & set(other.car_ids)) > len(version.car_ids)


def _booking(key: DayKey, car: Car) -> Booking:
    return Booking(undated(car), (Move(key),), cells_of(car, _EVERY_FIELD))


def _close(ledger: Ledger, key: DayKey) -> None:
    """Cars that nobody reported on long ago are history, and so are those of a past day that was only tried out."""
    day = ledger.day(key)
    is_old = (day.now.date() - key.date).days > _DAYS_STILL_CHASED
    for fate in day.book.values():
        if fate.is_here and (is_old or (day.is_past and not day.sent and len(fate.booking.moves) == 1)):
            ledger.put(replace(fate.booking, is_chased=False))
    ledger.sum_up(key)


def _matched(cars: Iterable[Car], bookings: Iterable[Booking], needs: Proof) -> dict[int, int]:
    return identify(list(map(undated, cars)), (Known(booking.id, (booking.car,), needs) for booking in bookings))


def _wishes(plan: Plan, car_ids: Iterable[int]) -> Wishes:
    """Once a day had begun, its orders were put among the choices too. They now follow from what was sent."""
    old = plan.problem.choices
    wished = Choices(
        on_truck=old.on_truck,
        on_broker={
            car: broker for car, broker in old.on_broker.items() if not old.now or old.sent.get(car, "") is not None
        },
        off_brokers=old.off_brokers,
        margin_waived=old.margin_waived,
        locked=tuple(trip for trip in old.locked if not old.has_left(trip)),
    )
    return Wishes(wished.renumbered(dict(enumerate(car_ids))))


def _take_last_list(ledger: Ledger, key: DayKey, was_listed: set[int]) -> None:
    """It may have been edited since the last plan. One with faults waits to be mended, as it did."""
    day = ledger.day(key)
    if (received := day.last_of(ListReceived)) is None:
        return
    saved, found = from_json(get_part(ledger.connection, received.digest), SavedList), None
    for table in (saved.table, *(saved.last_good or ())[1:]):
        with contextlib.suppress(InputError):
            found = found or read_cars(table, settings=day.settings, book=ledger.dealers, day=key.date)
        if found is None and table is saved.table and not day.sent:
            ledger.append(key, replace(received, waits=True), at=received.at.isoformat())
    # A list is not held against a plan that was sent after it: that was made from it, as it was then read.
    is_newer = not (day.sent and day.sent.serial > received.serial) and not (day.sent and day.is_past)
    if found:
        _put_list(ledger, day, found, was_listed, is_newer=is_newer)


def _put_list(ledger: Ledger, day: Day, found: CarList, was_listed: set[int], *, is_newer: bool) -> None:
    in_order = sorted(day.bookings, key=lambda booking: (booking.id not in was_listed, bool(booking.cancelled_by)))
    ids = _matched(found.cars, in_order, Proof.RESEMBLANCE)
    for position, (car, stated) in enumerate(zip(found.cars, found.stated, strict=True)):
        if position in ids or is_newer:
            booking = day.book[ids[position]].booking if position in ids else _booking(day.key, car)
            if is_newer:
                cancelled_by = booking.cancelled_by if booking.cancelled_by == "office" else ""
                booking = replace(booking, car=undated(car), cancelled_by=cancelled_by)
            ledger.put(replace(booking, listed=cells_of(car, stated), listed_on=day.key, in_whole_list=True))
    for car_id in was_listed.difference(ids.values()) if is_newer and not day.sent else ():
        ledger.put(replace(day.book[car_id].booking, cancelled_by="list"))


class _SecondSchemaDay:
    def __init__(self, ledger: Ledger, key: DayKey) -> None:
        self._ledger, self._key = ledger, key
        query = "SELECT id, kind, at, body FROM entries WHERE day = ? ORDER BY id"
        self._rows = [(*row[:3], json.loads(row[3])) for row in ledger.connection.execute(query, (ledger.day_id(key),))]
        self._versions = {body["number"]: body for body in self._bodies("version")}
        self._plans = {number: get_plan(ledger.connection, body["digest"]) for number, body in self._versions.items()}
        self._current = self._sent = 0
        for _serial, kind, _at, body in self._rows:
            self._current = {"version": body.get("number"), "undo": body.get("back_to")}.get(kind, self._current) or 0
            self._sent = body["version"] if kind == "sending" else self._sent
        self._ids: dict[int, int] = {}  # the book's, by the day's own

    def upgrade(self) -> None:
        self._book_the_cars()
        reports = []
        for serial, kind, _at, body in self._rows:
            if kind == "version":
                self._rewrite(serial, self._version(serial, body))
            elif kind == "report" and body["body"]["kind"] != "carried_over":
                self._rewrite(serial, report := self._report(body))
                reports.append(report)
            elif kind == "report":
                self._ledger.connection.execute("UPDATE entries SET kind = 'carried over' WHERE id = ?", (serial,))
        self._move_what_was_carried_over(reports)
        if self._current:
            for report in self._facts_among_the_choices(reports):
                self._ledger.append(self._key, report, at=self._rows[-1][2])
            self._count_as_known()
        listed = {booking.id for booking in self._ledger.day(self._key).bookings if booking.listed_on == self._key}
        _take_last_list(self._ledger, self._key, listed)
        _close(self._ledger, self._key)

    def _bodies(self, kind: str) -> list[Json]:
        return [body for _serial, own, _at, body in self._rows if own == kind]

    def _rewrite(self, serial: int, entry: Entry) -> None:
        self._ledger.connection.execute("UPDATE entries SET body = ? WHERE id = ?", (entry_text(entry), serial))

    def _car_ids(self, version: int) -> tuple[int, ...]:
        return tuple(self._ids[own] for own in self._versions[version]["car_ids"])

    def _book_the_cars(self) -> None:
        """A car that an earlier day carried over to this one is in the book already."""
        ledger, key, cars = self._ledger, self._key, dict[int, Car]()
        for number in (*self._versions, *filter(None, [self._sent or self._current])):
            cars.update(zip(self._versions[number]["car_ids"], self._plans[number].problem.cars, strict=True))
        arrived = ledger.bookings("id IN (SELECT car FROM stays WHERE day = ?)", ledger.day_id(key))
        known, by_id = _matched(cars.values(), arrived, Proof.LIKENESS), {booking.id: booking for booking in arrived}
        failed = {body["car_id"] for body in self._bodies("report") if body["body"]["kind"] == "failed"}
        for position, (own, car) in enumerate(cars.items()):
            booking = by_id.pop(known[position]) if position in known else _booking(key, car)
            booking = replace(booking, car=undated(car), cancelled_by=self._cancelled_by(own, failed))
            if self._current and own in self._versions[self._current]["listed"] and position not in known:
                booking = replace(booking, listed_on=key, in_whole_list=True)
            self._ids[own] = ledger.put(booking).id
        brought = cars_from_json(next((body["cars"] for body in reversed(self._bodies("carried over"))), []))
        here = ledger.bookings("id IN (SELECT car FROM stays WHERE day = ?)", ledger.day_id(key))
        found = _matched(brought, here, Proof.LIKENESS)
        for booking in by_id.values():
            if booking.id not in found.values():  # it was left out
                ledger.put(replace(booking, cancelled_by="office"))
        for position in set(range(len(brought))).difference(found):
            ledger.put(_booking(key, brought[position]))

    def _cancelled_by(self, own: int, failed: set[int]) -> Any:
        """A re-plan cancelled each car that had failed. That now follows from the report, and goes with it."""
        in_use = [
            number for number in (self._current, self._sent) if number and own in self._versions[number]["car_ids"]
        ]
        if not in_use:
            return "list"
        body, plan = self._versions[in_use[-1]], self._plans[in_use[-1]]
        if own in failed or body["car_ids"].index(own) not in plan.problem.choices.cancelled:
            return ""
        return "office" if own in body["listed"] else "list"

    def _version(self, serial: int, body: Json) -> Version:
        ids = self._car_ids(body["number"])
        version = from_json({**body, "car_ids": ids, "as_of": serial}, Version)
        return replace(version, wishes=_wishes(self._plans[version.number], ids))

    def _report(self, entry: Json) -> Report:
        said = entry["body"]
        number, truck, car = said["version"], said.get("truck"), said.get("car")
        plan, ids, trip = self._plans[number], self._car_ids(number), None
        if truck and said.get("trip") is not None:
            trip = TripSeen(number, said["trip"], attempts_of(plan, ids, plan.trips_of(truck)[said["trip"]]))
        return Report(
            kind=Kind(said["kind"]),
            car=None if car is None else ids[car],
            truck=truck,
            offer=None if truck or car is None else plan.brokered.get(car),
            minute=said.get("minute"),
            trip=trip,
            reason=said.get("reason") and Reason(said["reason"]),
            note=said.get("note", ""),
            by_phone=said.get("by_phone", False),
            undoes=said.get("undoes"),
            id=entry["id"],
        )

    def _move_what_was_carried_over(self, reports: list[Report]) -> None:
        for entry in self._bodies("report"):
            if to := entry["body"].get("carried_to"):
                (booking,) = self._ledger.bookings("id = ?", self._ids[entry["car_id"]])
                failures = [report.id for report in reports if report.kind is Kind.FAILED and report.car == booking.id]
                move = Move(
                    replace(self._key, date=datetime.date.fromisoformat(to)), failures[-1] if failures else None
                )
                self._ledger.put(replace(booking, moves=(*booking.moves, move)))

    def _facts_among_the_choices(self, reports: list[Report]) -> Iterator[Report]:
        """A breakdown, and a second try at a car that had failed, were known to the plan alone."""
        plan, ids = self._plans[self._current], self._car_ids(self._current)
        for truck in sorted(plan.problem.choices.trucks_out):
            choices = (self._plans[number].problem.choices for number in range(self._current, 0, -1))
            times = [own.now if truck in own.trucks_out else None for own in choices]
            since = next((times[at - 1] for at, time in enumerate(times) if time is None), times[-1])
            yield Report(kind=Kind.BROKE_DOWN, truck=truck, minute=since)
        for report in reports:
            if report.kind is Kind.FAILED and report.car in ids and _is_tried_again(plan, ids, report):
                failures = [other for other in reports if other.kind is Kind.FAILED and other.car == report.car]
                if report is failures[-1]:
                    yield Report(kind=Kind.RETRY, car=report.car, follows=report.id)

    def _count_as_known(self) -> None:
        """Or the reports that were just drawn from the plan would put it out of date."""
        day = self._ledger.day(self._key)
        if day.current and day.entries[-1].serial > self._rows[-1][0]:
            self._rewrite(day.current.serial, replace(day.current, as_of=day.as_of))


def _is_tried_again(plan: Plan, car_ids: tuple[int, ...], failure: Report) -> bool:
    number = car_ids.index(failure.car)
    if number not in plan.carried and number not in plan.brokered:
        return False
    if attempt := failure.attempt:
        return attempt.number < sum(stop.car == number for trip in plan.trips for stop in trip.wasted)
    return failure.offer is not None and (
        number in plan.carried or plan.brokered[number].broker != failure.offer.broker
    )


def _is_adopted(ledger: Ledger) -> bool:
    query = "SELECT EXISTS (SELECT 1 FROM plans) OR EXISTS (SELECT 1 FROM documents WHERE kind = 'list')"
    return not ledger.connection.execute(query).fetchone()[0] or bool(get_document(ledger.connection, *_ADOPTED))


def _adopted_as(ledger: Ledger, plan_id: str) -> tuple[Day, Version] | None:
    found = ledger.connection.execute("SELECT day, version FROM adopted_plans WHERE plan = ?", (plan_id,)).fetchone()
    if found is None:
        return None
    day = ledger.day(ledger.keys("id = ?", found[0])[0])
    return day, day.versions[found[1]]


def _adopt_first_schema(ledger: Ledger) -> None:
    """Each plan becomes a version of its day. None counts as sent, since nothing says which were driven."""
    connection, unreadable, day_of = ledger.connection, [], {}
    query = "SELECT id FROM plans WHERE id NOT IN (SELECT plan FROM adopted_plans) ORDER BY rowid"
    for (plan_id,) in connection.execute(query).fetchall():
        name, saved_at, body = connection.execute(
            "SELECT name, saved_at, body FROM plans WHERE id = ?", (plan_id,)
        ).fetchone()
        try:
            plan = plan_from_json(json.loads(body))
        except (InputError, ValueError, KeyError):  # it must not keep the office from the rest
            logging.getLogger(__name__).exception("The saved plan %s cannot be read.", plan_id)
            unreadable.append(name)
        else:
            day_of[name, local_time(saved_at).date()] = _adopt_plan(ledger, plan_id, plan, name, saved_at)
    on_desk = connection.execute("SELECT body FROM documents WHERE kind = 'desk'").fetchone()
    if on_desk and (adopted := _adopted_as(ledger, json.loads(on_desk[0])["id"])):
        day, version = adopted
        if day.current and day.current != version:
            ledger.append(day.key, Undo(undone=day.current.number, back_to=version.number))
    keys = set(day_of.values())
    for saved_at, body in connection.execute(
        "SELECT saved_at, body FROM documents WHERE kind = 'list' ORDER BY saved_at"
    ).fetchall():
        saved, date = from_json(json.loads(body), SavedList), local_time(saved_at).date()
        keys.add(key := day_of.get((saved.name, date), DayKey(date)))
        ledger.receive(key, saved, at=saved_at)
    for key in sorted(keys):
        _take_last_list(ledger, key, _keep_the_current_cars(ledger, ledger.day(key)))
        _close(ledger, key)
    put_document(connection, *_UNREADABLE, unreadable)
    put_document(connection, *_ADOPTED, True)


def _adopt_plan(ledger: Ledger, plan_id: str, plan: Plan, name: str, saved_at: str) -> DayKey:
    cars, dates = plan.problem.cars, {car.date for car in plan.problem.cars if car.date}
    day = ledger.day(DayKey(dates.pop() if len(dates) == 1 else local_time(saved_at).date()))
    known = _matched(cars, day.bookings, Proof.RESEMBLANCE)
    ids = tuple(known.get(at) or ledger.put(_booking(day.key, car)).id for at, car in enumerate(cars))
    add_version(ledger, day, Planned(plan, ids, _wishes(plan, ids)), _("Planned from {list}", list=name), at=saved_at)
    ledger.index(day.key, name)
    adopted = (plan_id, ledger.day_id(day.key), len(day.versions) + 1)
    ledger.connection.execute("INSERT INTO adopted_plans VALUES (?, ?, ?)", adopted)
    return day.key


def _keep_the_current_cars(ledger: Ledger, day: Day) -> set[int]:
    """Those of other lists that were planned on that date are cancelled. Gives the ids of the rest."""
    if day.current is None:
        return set()
    problem = get_plan(ledger.connection, day.current.digest).problem
    for booking in day.bookings:
        if (number := day.current.number_of(booking.id)) is None:
            ledger.put(replace(booking, cancelled_by="list"))
        else:
            booking = replace(booking, car=undated(problem.cars[number]), listed_on=day.key, in_whole_list=True)
            ledger.put(replace(booking, cancelled_by="office") if number in problem.choices.cancelled else booking)
    for truck in problem.choices.trucks_out:
        ledger.append(day.key, Report(kind=Kind.BROKE_DOWN, truck=truck, minute=problem.choices.now))
    return set(day.current.car_ids)
