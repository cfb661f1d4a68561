"""One thing that somebody said had happened. A report is never changed: a slip is undone by another."""

import secrets
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple, Self

from elv_core.language import Text, _
from elv_core.model.brokers import Offer
from elv_core.model.cars import Car, Place
from elv_core.model.plan import Plan
from elv_core.model.trips import Trip
from elv_core.office.entries import Entry
from elv_core.storage.names import Names

LONGEST_NOTE = 500


class Kind(StrEnum):
    LEFT = "left"  # the yard
    ARRIVED = "arrived"
    LOADED = "loaded"  # with no truck: collected by a broker
    FAILED = "failed"
    RETRY = "retry"  # a car that failed is to be tried again on the same day
    REFUSED = "refused"  # by a broker
    NOTE = "note"
    BACK = "back"  # at the yard
    HEARD = "heard"  # the dispatcher rang the driver
    BROKE_DOWN = "broke_down"
    STRANDED = "stranded"  # a car on a truck that cannot drive home
    REPAIRED = "repaired"
    UNDO = "undo"


class Reason(StrEnum):
    """Why a car failed."""

    NOT_THERE = "not_there"
    CLOSED = "closed"
    CANNOT_LOAD = "cannot_load"

    @property
    def label(self) -> Text:
        return {
            Reason.NOT_THERE: _("Car not there"),
            Reason.CLOSED: _("Dealer closed"),
            Reason.CANNOT_LOAD: _("Cannot be loaded"),
        }[self]


class Stage(StrEnum):
    """Of a trip."""

    HEADING = "heading"  # for a dealer
    AT_DEALER = "at_dealer"
    HOMEWARD = "homeward"
    UNLOADING = "unloading"
    IN_THE_YARD = "in_the_yard"  # after it


@dataclass(frozen=True)
class Position:
    """Where a driver said that he was."""

    stage: Stage
    car: int | None = None  # the id of the one that he was at, or heading for


@dataclass(frozen=True)
class Roadside:
    """Where a stranded car is to be fetched, and in what hours."""

    place: Place | None
    postal_code: str
    address: str
    opens: int
    closes: int
    phone: str  # the driver's
    notes: str

    def holding(self, car: Car) -> Car:
        return replace(car, **vars(self), closed=(), closed_weekdays=(), last_date=None, email="")


class Attempt(NamedTuple):
    """A stop, as it is known in every version. A car that failed and was put back has a second."""

    car: int  # its id
    number: int  # from 0


@dataclass(frozen=True)
class TripSeen:
    """The trip that a reporter had before him, in a version that may since be replaced."""

    version: int
    position: int  # among that truck's trips, from 0
    stops: tuple[Attempt, ...]


@dataclass(frozen=True, kw_only=True)
class Report(Entry):
    stored_as = "report"
    kind: Kind
    car: int | None = None  # its id
    truck: str | None = None
    offer: Offer | None = None  # where it is about a broker: who, and at what price
    minute: int | None = None  # from the day's midnight; None where only the fact is known
    trip: TripSeen | None = None
    reason: Reason | None = None
    note: str = ""
    position: Position | None = None  # the driver's answer to a call, if he gave one
    roadside: Roadside | None = None  # of a stranded car
    km: float | None = None  # where a truck cannot drive home: how far it had come on that trip
    by_phone: bool = False
    undoes: str | None = None
    replaces: tuple[str, ...] = ()  # the reports that it corrects, which stand again if it is undone
    follows: str | None = None  # the report that it falls with
    id: str = field(default_factory=lambda: secrets.token_hex(8))  # chosen by its sender: sent twice, it counts once

    @property
    def attempt(self) -> Attempt | None:
        """The stop that it is about, if a truck made one."""
        if self.car is None or self.truck is None:
            return None
        return (
            next((stop for stop in self.trip.stops if stop.car == self.car), None)
            if self.trip
            else Attempt(self.car, 0)
        )

    def undoing(self) -> "Report":
        return Report(kind=Kind.UNDO, truck=self.truck, undoes=self.id, id=f"undo:{self.id}")

    def named(self, names: Names) -> Self:
        return replace(self, truck=self.truck and names.truck(self.truck), offer=self.offer and names.offer(self.offer))


def attempts_of(plan: Plan, car_ids: Sequence[int], trip: Trip) -> tuple[Attempt, ...]:
    """Each stop of the trip, counted after the vain ones that the plan has made for its car before."""
    vain = Counter(stop.car for other in plan.trips if other.depart < trip.depart for stop in other.wasted)
    return tuple(Attempt(car_ids[car], vain[car]) for car in trip.path)


def in_force(reports: Iterable[Report]) -> list[Report]:
    """Those that were not undone or corrected. An undo counts whenever it arrives, but never against another truck."""
    reports = list(reports)
    undone = {(report.truck, report.undoes) for report in reports if report.kind is Kind.UNDO}
    fallen = {report.id for report in reports if (report.truck, report.id) in undone}
    for report in reports:  # in order of arrival, so a whole chain falls
        if report.follows in fallen:
            fallen.add(report.id)
    fallen.update([old for report in reports if report.id not in fallen for old in report.replaces])
    standing = [report for report in reports if report.kind is not Kind.UNDO and report.id not in fallen]
    # A truck has not collected a car that is stranded on it, however late its driver's taps arrive.
    stranded = {(report.day, report.truck, report.car) for report in standing if report.kind is Kind.STRANDED}
    return [
        report
        for report in standing
        if report.kind not in (Kind.ARRIVED, Kind.LOADED) or (report.day, report.truck, report.car) not in stranded
    ]


def ending_of(reports: Sequence[Report]) -> Report | None:
    """Of one car's reports, the one that settles its fate. If it was loaded it is collected, whoever had failed."""
    last_try = next((report for report in reversed(reports) if report.kind in (Kind.FAILED, Kind.RETRY)), None)
    return first_of(Kind.LOADED, reports) or (last_try if last_try and last_try.kind is Kind.FAILED else None)


def first_of(kind: Kind, reports: Iterable[Report]) -> Report | None:
    """Where both reported it, the driver's tap: it was made on the spot."""
    of_kind = (report for report in reports if report.kind is kind)
    return min(of_kind, key=lambda report: not report.by_phone, default=None)
