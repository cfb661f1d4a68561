"""Recording what happened. A report never conflicts with another write, and can be made days later."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

from elv_core.errors import InputError
from elv_core.intake.word_matching import folded
from elv_core.language import _
from elv_core.model.brokers import Offer, adjusted_price
from elv_core.model.cars import Car
from elv_core.office.days.day import Day
from elv_core.office.days.record import Version
from elv_core.office.entries import DayKey
from elv_core.office.ledger import Ledger
from elv_core.office.records import Records
from elv_core.office.tracking.answers import Answer, answers
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.reports import Kind, Reason, Report, Roadside, TripSeen, attempts_of
from elv_core.roads.postal import locate

When = int | Literal["now"] | None  # a minute of the day, or None where nobody knows
UNNAMED_BROKER = "broker"  # as `elv history` writes one
_MINUTES_TO_MEND_A_SLIP = 5


class ReportVerbs(Records):
    def report(self, key: DayKey, reports: Iterable[Report]) -> None:
        """On return they are on the disk. One that the day already has counts once."""
        with self.writing() as ledger:
            _append(ledger, key, reports)

    def collected(
        self,
        key: DayKey,
        car_ids: Iterable[int],
        by: str | None = None,
        *,
        price: float | None = None,
        when: When = None,
    ) -> list[Report]:
        """`by` is a truck or a broker, and by default whoever was sent the car. It corrects any earlier word."""
        return self._record(key, lambda day: (_collection(day, day.fate(car), by, price, when) for car in car_ids))

    def failed(
        self, key: DayKey, car_ids: Iterable[int], reason: Reason | None = None, note: str = "", *, when: When = None
    ) -> list[Report]:
        """Whoever was sent the car could not collect it. It stays in view until it is moved, cancelled or put back."""
        return self._record(key, lambda day: (_failure(day, day.fate(car), reason, note, when) for car in car_ids))

    def refused(self, key: DayKey, car_ids: Iterable[int]) -> list[Report]:
        """The broker who has each car will not take it, and is not offered it again on this day."""
        return self._record(key, lambda day: (_refusal(day, day.fate(car)) for car in car_ids))

    def heard_from(self, key: DayKey, truck: str, answer: Answer) -> list[Report]:
        """What the driver said when he was rung. It moves the forecast, and settles no car."""
        return self._record(key, lambda day: [_answer(day, truck, answer, day.reached)])

    def out_of_service(
        self,
        key: DayKey,
        truck: str,
        *,
        can_drive_home: bool = True,
        where: Answer | None = None,
        postal_code: str = "",
        when: When = "now",
    ) -> list[Report]:
        """`where` is the driver's word, and by default the forecast's.

        If the truck cannot drive home, its cars are to be collected again where it stands: at this postal code, or
        else at its last dealer's.
        """
        return self._record(key, lambda day: _breakdown(day, truck, can_drive_home, where, postal_code, when))

    def back_in_service(self, key: DayKey, truck: str, *, when: When = "now") -> list[Report]:
        """It brings home the cars that were stranded on it, if nobody has set out for them."""
        return self._record(key, lambda day: [_repair(day, truck, when)])

    def undo_reports(self, key: DayKey, report_ids: Iterable[str]) -> None:
        """With all that followed from them."""
        wanted = set(report_ids)
        self._record(key, lambda day: (report.undoing() for report in day.reports if report.id in wanted))

    def _record(self, key: DayKey, news: Callable[[Day], Iterable[Report | None]]) -> list[Report]:
        """Gives the reports made, for an Undo button. What the day already says makes none."""
        with self.writing() as ledger:
            made = [report for report in news(ledger.day(key)) if report]
            _append(ledger, key, made)
        return made


def _append(ledger: Ledger, key: DayKey, reports: Iterable[Report]) -> None:
    if [serial for report in reports if (serial := ledger.append(key, report))]:
        ledger.sum_up(key)


def trip_seen(version: Version, truck: str, position: int) -> TripSeen:
    trip = version.plan.trips_of(truck)[position]
    return TripSeen(version.number, position, attempts_of(version.plan, version.car_ids, trip))


def last_trip_with(day: Day, truck: str, car_id: int) -> TripSeen | None:
    """The last trip on which this truck was sent for the car, if it ever was."""
    for version in reversed(day.sent_versions or list(filter(None, [day.current]))):
        number = version.number_of(car_id)
        for position, trip in reversed(list(enumerate(version.plan.trips_of(truck)))):
            if number in trip.path:
                return trip_seen(version, truck, position)
    return None


def _minute(day: Day, when: When) -> int | None:
    if isinstance(when, int) and day.minute is not None and when > day.minute:
        raise InputError(_("That time is still to come."))
    return day.minute if when == "now" else when


def _trucks(day: Day) -> list[str]:
    sent = (truck for version in day.sent_versions for truck in version.busy_trucks)
    return list(dict.fromkeys([*(truck.name for truck in (*day.settings.trucks, *day.setup.settings.trucks)), *sent]))


def _carrier_sent(day: Day, fate: Fate) -> tuple[str | None, Offer | None]:
    """Before anything is sent, the draft's word will do."""
    if (
        fate.truck
        or fate.offer
        or day.sent
        or day.current is None
        or (number := day.current.number_of(fate.id)) is None
    ):
        return fate.truck, fate.offer
    return day.current.plan.truck_of(number), day.current.plan.brokered.get(number)


def _carrier_named(day: Day, fate: Fate, name: str, price: float | None) -> tuple[str | None, Offer | None]:
    """A broker's price is the one that he was last sent, or else his price today."""
    if truck := next((truck for truck in _trucks(day) if folded(truck) == folded(name)), None):
        return truck, None
    places = ((version.plan, version.number_of(fate.id)) for version in reversed(day.sent_versions))
    offers = [plan.brokered[number] for plan, number in places if number in plan.brokered]
    asked = [*filter(None, [day.rates.offer(fate.car)]), *day.rates.offers(fate.car.postal_code)]
    offers += [replace(own, price=adjusted_price(own.price, day.settings.rules.broker_surcharge)) for own in asked]
    if offer := next((own for own in offers if folded(own.broker or UNNAMED_BROKER) == folded(name)), None):
        return None, offer
    if price is None:
        names = (*_trucks(day), *dict.fromkeys(own.broker or UNNAMED_BROKER for own in offers))
        raise InputError(
            _(
                '"{name}" is no truck, and no broker with a price for this car. Choose {names:or}, or give the price.',
                name=name,
                names=names,
            )
        )
    known = (broker for broker in day.rates.brokers if folded(broker) == folded(name))
    return None, Offer(next(known, None if name == UNNAMED_BROKER else name), price)


def _collection(day: Day, fate: Fate, by: str | None, price: float | None, when: When) -> Report | None:
    truck, offer = _carrier_named(day, fate, by, price) if by else _carrier_sent(day, fate)
    if not (truck or offer):
        raise InputError(_("Nobody was sent for {car}. Say who collected it.", car=fate.booking.label))
    offer = replace(offer, price=price) if offer and price is not None else offer
    if fate.status == "collected" and (fate.truck, fate.offer) == (truck, offer) and not isinstance(when, int):
        return None
    trip = last_trip_with(day, truck, fate.id) if truck else None
    corrected = _loadings(day, fate)
    if fate.stranding and (fate.stranding.day, fate.stranding.truck) == (day.key, truck):  # it came home on that truck
        corrected += (fate.stranding.id,)
    return Report(
        kind=Kind.LOADED,
        car=fate.id,
        truck=truck,
        offer=offer,
        trip=trip,
        minute=_minute(day, when),
        replaces=corrected,
    )


def _failure(day: Day, fate: Fate, reason: Reason | None, note: str, when: When) -> Report | None:
    if fate.status == "failed":
        return None
    if fate.status in ("cancelled", "moved"):
        raise InputError(_("{car} is no longer to be collected on {day}.", car=fate.booking.label, day=day.key.label))
    truck, offer = _carrier_sent(day, fate)
    return Report(
        kind=Kind.FAILED,
        car=fate.id,
        truck=truck,
        offer=offer,
        trip=last_trip_with(day, truck, fate.id) if truck else None,
        minute=_minute(day, when),
        reason=reason,
        note=note,
        replaces=_loadings(day, fate),
    )


def _refusal(day: Day, fate: Fate) -> Report | None:
    _truck, offer = _carrier_sent(day, fate)
    if fate.is_open and fate.refused_by and (offer is None or (offer.broker or "") in fate.refused_by):
        return None  # said twice
    if offer is None or not fate.is_open:
        raise InputError(_("No broker has an open order for {car}.", car=fate.booking.label))
    return Report(kind=Kind.REFUSED, car=fate.id, offer=offer, minute=day.minute)


def _require_truck(day: Day, truck: str) -> None:
    if truck not in _trucks(day):
        raise InputError(_("{truck} is not one of today's trucks", truck=truck))


def _answer(day: Day, truck: str, answer: Answer, minute: int) -> Report:
    """A second answer so soon after the first mends a slip."""
    _require_truck(day, truck)
    calls = (own for own in day.reports if own.kind is Kind.HEARD and own.truck == truck and answer.position)
    slips = tuple(own.id for own in calls if 0 <= minute - (own.minute or 0) <= _MINUTES_TO_MEND_A_SLIP)
    return Report(
        kind=Kind.HEARD, truck=truck, minute=minute, trip=answer.trip, position=answer.position, replaces=slips
    )


def _breakdown(
    day: Day, truck: str, can_drive_home: bool, where: Answer | None, postal_code: str, when: When
) -> Iterator[Report]:
    if (broke := _about_truck(day, Kind.BROKE_DOWN, truck, when)) is None:
        return
    minute = broke.minute or 0
    said = where if where and where.position else None
    where = said or next((own for own in answers(day, truck, minute) if own.is_expected), None)
    stranded = where.aboard if where and not can_drive_home else ()
    if not (where and stranded):
        yield broke
    else:
        yield replace(broke, km=_km_driven(day, truck, where.made))
        roadside = _roadside(day, truck, day.book[where.made[-1]].car, postal_code)
        for car_id in stranded:
            loaded = Report(kind=Kind.LOADED, car=car_id, truck=truck, trip=where.trip, follows=broke.id)
            if day.book[car_id].status != "collected":  # for the day when the truck is repaired, and brings it home
                yield loaded
            yield replace(loaded, kind=Kind.STRANDED, roadside=roadside, id=f"{loaded.id}:stranded")
    if where and (said or stranded):
        yield replace(_answer(day, truck, where, minute), follows=broke.id)


def _km_driven(day: Day, truck: str, car_ids: Sequence[int]) -> float:
    assert day.outcome
    problem, path = day.outcome.plan.problem, tuple(day.outcome.numbers[car_id] for car_id in car_ids)
    legs = (float(problem.table.km[leg]) for leg in problem.legs(problem.trucks[truck], path)[:-1])
    return sum(filter(math.isfinite, legs))


def _roadside(day: Day, truck: str, last_stop: Car, postal_code: str) -> Roadside:
    place, address = last_stop.place, last_stop.address
    if postal_code.strip():
        if (place := locate(postal_code)) is None:
            raise InputError(_('No place has the postal code "{code}".', code=postal_code))
        code = "".join(postal_code.upper().split())
        postal_code, address = f"{code[:3]} {code[3:]}".strip(), ""
    trucks = day.settings.trucks
    return Roadside(
        place,
        postal_code.strip() or last_stop.postal_code,
        address,
        opens=min(own.shift_start for own in trucks),
        closes=max(own.shift_end for own in trucks),
        phone=next((own.phone or "" for own in trucks if own.name == truck), ""),
        notes=str(_("It is on a truck that has broken down here.")),
    )


def _repair(day: Day, truck: str, when: When) -> Report | None:
    repair = _about_truck(day, Kind.REPAIRED, truck, when)
    waiting = [fate for fate in day.book.values() if fate.is_open and fate.stranding]
    strandings = (fate.stranding for fate in waiting if not (day.outcome and day.outcome.may_be_collected(fate.id)))
    still_aboard = tuple(own.id for own in strandings if own and (own.day, own.truck) == (day.key, truck))
    return repair and replace(repair, replaces=still_aboard)


def _about_truck(day: Day, kind: Kind, truck: str, when: When) -> Report | None:
    _require_truck(day, truck)
    said = [
        report.kind
        for report in day.reports
        if report.truck == truck and report.kind in (Kind.BROKE_DOWN, Kind.REPAIRED)
    ]
    if kind is (said[-1] if said else Kind.REPAIRED):
        return None
    minute = _minute(day, when)
    return Report(kind=kind, truck=truck, minute=day.reached if minute is None else minute)


def _loadings(day: Day, fate: Fate) -> tuple[str, ...]:
    reports = day.reports_as_of(day.as_of)
    return tuple(report.id for report in reports if report.car == fate.id and report.kind is Kind.LOADED)
