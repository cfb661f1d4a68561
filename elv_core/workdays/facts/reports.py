"""One thing that somebody said had happened. A report is never changed: a slip is undone by another."""

import datetime
import secrets
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from elv_core.language import Text, _

LONGEST_NOTE = 500


class Kind(StrEnum):
    LEFT = "left"  # the yard
    ARRIVED = "arrived"
    LOADED = "loaded"  # with no truck: collected by its broker
    FAILED = "failed"
    NOTE = "note"
    BACK = "back"  # at the yard
    CARRIED_OVER = "carried_over"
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


@dataclass(frozen=True)
class Report:
    """`trip` and `car` count from 0 in the version that the reporter had before them, which may since be replaced."""

    kind: Kind
    version: int
    minute: int | None = None  # from the day's midnight; None where only the fact is known
    truck: str | None = None
    trip: int | None = None  # among that truck's
    car: int | None = None
    reason: Reason | None = None
    note: str = ""
    undoes: str | None = None
    carried_to: datetime.date | None = None
    by_phone: bool = False
    who: str = ""  # in the office, where there is a login
    id: str = field(default_factory=lambda: secrets.token_hex(8))

    def undoing(self, who: str = "") -> "Report":
        return Report(Kind.UNDO, self.version, truck=self.truck, undoes=self.id, who=who, id=f"undo:{self.id}")


def standing(reports: Iterable[Report]) -> list[Report]:
    """Those that were not undone. An undo counts whenever it arrives, but never against another truck."""
    reports = list(reports)
    undone = {(report.truck, report.undoes) for report in reports if report.kind is Kind.UNDO}
    return [report for report in reports if report.kind is not Kind.UNDO and (report.truck, report.id) not in undone]


def ending_of(reports: Sequence[Report]) -> Report | None:
    """Of one car's, the one that settles its fate. If it was loaded it is collected, whoever had failed to get it."""
    return first_of(Kind.LOADED, reports) or first_of(Kind.FAILED, reversed(reports))


def first_of(kind: Kind, reports: Iterable[Report]) -> Report | None:
    """Where both reported it, the driver's tap: it was made on the spot."""
    of_kind = (report for report in reports if report.kind is kind)
    return min(of_kind, key=lambda report: not report.by_phone, default=None)
