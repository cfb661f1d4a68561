"""Each broker's order in the version sent, and what he has answered."""

import datetime
import secrets
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.brokers import Offer
from elv_core.office.days.day import Day
from elv_core.office.days.record import Acceptance, Sending, Version
from elv_core.office.entries import DayKey
from elv_core.office.records import Records
from elv_core.office.tracking.reports import Kind, Reason, Report

_TO_ANSWER_ON_THE_DAY, _TO_ANSWER_AHEAD = datetime.timedelta(minutes=30), datetime.timedelta(hours=2)


@dataclass(frozen=True)
class Order:
    """Its cars go by id. Those that he has refused are no longer in it."""

    broker: str
    cars: tuple[int, ...]
    unanswered: tuple[int, ...]
    waiting_since: datetime.datetime | None  # when the first of those was ordered

    @property
    def accepted(self) -> tuple[int, ...]:
        """With those that he has been to."""
        return tuple(car for car in self.cars if car not in self.unanswered)

    @property
    def words(self) -> str:
        if self.accepted and self.unanswered:
            return _("{some} of {all} cars accepted", some=len(self.accepted), all=len(self.cars))
        return _("Not answered yet") if self.unanswered else _("Accepted")

    def is_overdue(self, day: Day) -> bool:
        if (since := self.waiting_since) is None:
            return False
        return day.now - since >= (_TO_ANSWER_AHEAD if since.date() < day.key.date else _TO_ANSWER_ON_THE_DAY)


@dataclass(frozen=True)
class BrokerSays:
    """One tap on his page."""

    id: str
    kind: Literal["accepted", "refused", "loaded", "failed", "note", "undo"]
    version: int  # the one that he had before him
    car: int | None = None  # its id
    reason: Reason | None = None
    note: str = ""
    minute: int | None = None
    undoes: str | None = None


class OrderVerbs(Records):
    def accepted(self, key: DayKey, broker: str) -> None:
        """He has told the office that he takes all of his order."""
        with self.writing() as ledger:
            day = ledger.day(key)
            if day.sent is None or (order := orders_of(day).get(broker)) is None:
                raise InputError(_("{broker} has no order on {day}.", broker=broker, day=key.label))
            for car in order.unanswered:
                ledger.append(key, Acceptance(id=secrets.token_hex(8), broker=broker, car=car, version=day.sent.number))

    def hear_broker(self, key: DayKey, broker: str, taps: list[BrokerSays]) -> list[str]:
        """Gives the ids of those that are now on the disk, or that needed nothing. The others are not his to say."""
        heard = []
        with self.writing() as ledger:
            for says in taps:
                day = ledger.day(key)
                known = {entry.id for entry in day.entries if isinstance(entry, Report | Acceptance)}
                if (entries := [] if says.id in known else _entries(day, broker, says)) is not None:
                    heard.append(says.id)
                    for entry in entries:
                        ledger.append(key, entry)
            ledger.sum_up(key)
        return heard


def orders_of(day: Day) -> dict[str, Order]:
    """By broker. Cars priced on their own rows, with no broker named, are in none."""
    cars: dict[str, list[int]] = {}
    for fate in day.cars if day.sent else ():
        if fate.offer and fate.offer.broker:
            cars.setdefault(fate.offer.broker, []).append(fate.id)
    orders = {}
    for broker, own in sorted(cars.items()):
        unanswered = tuple(car for car in own if day.fate(car).is_open and not is_accepted(day, car))
        since = min((sending.at for car in unanswered for sending in _sendings_on_these_terms(day, car)), default=None)
        orders[broker] = Order(broker, tuple(own), unanswered, since)
    return orders


def is_accepted(day: Day, car_id: int) -> bool:
    return bool(day.fate(car_id).offer and acceptance_of(day, car_id))


def acceptance_of(day: Day, car_id: int) -> Acceptance | None:
    """It lapses when the car's broker, price, place or hours change."""
    said = day.all_of(Acceptance)
    undone = {own.undoes for own in said}
    if not (standing := [own for own in said if own.car == car_id and not own.undoes and own.id not in undone]):
        return None
    versions = {sending.version for sending in _sendings_on_these_terms(day, car_id)}
    return next((own for own in standing if own.version in versions), None)


def ever_ordered(day: Day, broker: str) -> dict[int, Version]:
    """For each car that he was ever sent, the last version that gave it to him."""
    return {
        version.car_ids[number]: version
        for version in day.sent_versions
        for number, offer in version.plan.brokered.items()
        if offer.broker == broker
    }


def news_for_broker(day: Day, broker: str, since: Version) -> Iterator[str]:
    """In words to him, where `news` speaks to the dispatcher. What he has refused or been to is no news."""
    assert day.sent
    for car_id in ever_ordered(day, broker):
        fate, versions = day.book[car_id], (since, day.sent)
        had, has = (bool((offer := offer_in(own, car_id)) and offer.broker == broker) for own in versions)
        if broker in fate.refused_by or (fate.offer and fate.offer.broker == broker):
            continue
        if had and not has:
            yield _("Called off: {car}.", car=fate.booking.label)
        elif has and not had:
            yield _("Added: {car}.", car=fate.booking.label)
        elif has and _terms(since, car_id) != _terms(day.sent, car_id):
            yield _("The price, place or hours of {car} have changed.", car=fate.booking.label)


def offer_in(version: Version, car_id: int) -> Offer | None:
    return None if (number := version.number_of(car_id)) is None else version.plan.brokered.get(number)


def _terms(version: Version, car_id: int) -> tuple[object, ...] | None:
    if (offer := offer_in(version, car_id)) is None:
        return None
    car = version.plan.problem.cars[version.car_ids.index(car_id)]
    return offer, car.postal_code, car.address, car.opens, car.closes, car.closed


def _sendings_on_these_terms(day: Day, car_id: int) -> list[Sending]:
    """The last sending, and those just before it that ordered the car in the same way."""
    same: list[Sending] = []
    terms = day.sent and _terms(day.sent, car_id)
    for sending in reversed(day.all_of(Sending)):
        if terms is None or _terms(day.versions[sending.version], car_id) != terms:
            break
        same.append(sending)
    return same


def _entries(day: Day, broker: str, says: BrokerSays) -> list[Report | Acceptance] | None:
    """What a tap adds to the record. None if it is not his to say."""
    if says.kind == "undo":
        return _undoing(day, broker, says)
    seen = next((version for version in day.sent_versions if version.number == says.version), None)
    if seen is None or says.car is None or (offer := offer_in(seen, says.car)) is None or offer.broker != broker:
        return None
    if says.kind == "accepted":
        return [Acceptance(id=says.id, broker=broker, car=says.car, version=says.version)]
    fate, last = day.book[says.car], ever_ordered(day, broker)[says.car]
    report = Report(
        id=says.id,
        kind=Kind(says.kind),
        car=says.car,
        offer=offer_in(last, says.car),
        minute=says.minute,
        reason=says.reason,
        note=says.note,
        by_phone=True,
    )
    is_his = last == day.sent and fate.is_open and broker not in fate.refused_by
    if says.kind == "refused":
        return [report] if is_his else []
    if says.kind == "failed":  # which must not take the car from whoever has it now
        return [report if is_his else replace(report, kind=Kind.NOTE, reason=None, note=_as_a_note(says))]
    if says.kind == "loaded" and fate.status == "collected":  # he cannot talk himself into another's pay
        return [] if fate.offer and fate.offer.broker == broker else None
    return [report]


def _as_a_note(says: BrokerSays) -> str:
    return ". ".join(map(str, filter(None, [says.reason and says.reason.label, says.note])))


def _undoing(day: Day, broker: str, says: BrokerSays) -> list[Report | Acceptance] | None:
    for entry in day.entries:
        if isinstance(entry, Acceptance) and entry.id == says.undoes:
            return [replace(entry, id=says.id, undoes=entry.id)] if entry.broker == broker else None
        if isinstance(entry, Report) and entry.id == says.undoes:
            is_his = entry.truck is None and entry.offer and entry.offer.broker == broker
            return [Report(kind=Kind.UNDO, id=says.id, undoes=entry.id, by_phone=True)] if is_his else None
    return []
