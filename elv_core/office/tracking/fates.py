"""What has become of a car on a day. Only a report makes a fact: a time that nobody gave is None."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

from elv_core.model.brokers import Offer
from elv_core.model.cars import Car
from elv_core.office.book.booking import Booking
from elv_core.office.entries import DayKey
from elv_core.office.tracking.reports import Kind, Reason, Report, ending_of, first_of

Status = Literal["planned", "collected", "failed", "cancelled", "moved"]


@dataclass(frozen=True)
class Assignment:
    """Who a version gives a car to."""

    truck: str | None = None
    offer: Offer | None = None
    start: int | None = None


@dataclass(frozen=True)
class Fate:
    booking: Booking
    day: DayKey
    whereabouts: DayKey  # the day that has the car now
    reports: tuple[Report, ...] = ()  # this day's, in force
    assignment: Assignment = Assignment()
    stranding: Report | None = None  # if it was left on a truck that broke down, on whatever day

    @classmethod
    def of(cls, booking: Booking, day: DayKey, reports: Sequence[Report]) -> "Fate":
        """`reports` are those in force about the car, on any of its days."""
        own = tuple(report for report in reports if report.day == day)
        stranding = next((report for report in reversed(reports) if report.kind is Kind.STRANDED), None)
        return cls(booking, day, booking.whereabouts(reports), own, stranding=stranding)

    @property
    def id(self) -> int:
        return self.booking.id

    @cached_property
    def car(self) -> Car:
        """As it is to be collected: at its dealer's, or where it is stranded."""
        roadside = self.stranding and self.stranding.roadside
        return roadside.holding(self.booking.car) if roadside else self.booking.car

    @property
    def is_here(self) -> bool:
        return self.whereabouts == self.day

    @property
    def has_gone_on(self) -> bool:
        """Whether it left this day by waiting."""
        left = [move for before, move in pairwise(self.booking.moves) if before.to == self.day]
        return self.status == "moved" and bool(left) and left[-1].waited

    @cached_property
    def ending(self) -> Report | None:
        """The report that settled its fate on this day."""
        return ending_of([report for report in self.reports if self.is_here or report.kind is not Kind.LOADED])

    @cached_property
    def status(self) -> Status:
        if self.ending:
            return "collected" if self.ending.kind is Kind.LOADED else "failed"
        if not self.is_here:
            return "moved"
        return "cancelled" if self.booking.cancelled_by else "planned"

    @property
    def is_open(self) -> bool:
        """Whether it is still to be collected on this day."""
        return self.status == "planned"

    @property
    def is_unsettled(self) -> bool:
        """Whether somebody has yet to collect it, move it or cancel it."""
        return self.is_here and self.status != "collected" and not self.booking.cancelled_by

    @property
    def truck(self) -> str | None:
        """The one that collected it or failed to, or else the one that is to."""
        return self.ending.truck if self.ending else self.assignment.truck if self.is_open else None

    @property
    def offer(self) -> Offer | None:
        """As `truck`, for a broker. One who has refused it, or failed, has it no longer."""
        if self.ending:
            return self.ending.offer
        offer = self.assignment.offer if self.is_open else None
        return None if offer and (offer.broker or "") in self.refused_by else offer

    @property
    def refused_by(self) -> frozenset[str]:
        gave_up = (report for report in self.reports if report.kind in (Kind.REFUSED, Kind.FAILED))
        return frozenset(report.offer.broker or "" for report in gave_up if report.offer)

    @property
    def arrival(self) -> Report | None:
        """Of the latest try."""
        since = max((at for at, report in enumerate(self.reports) if report.kind is Kind.RETRY), default=0)
        return first_of(Kind.ARRIVED, (report for report in self.reports[since:] if report.truck == self.truck))

    @property
    def arrived(self) -> int | None:
        return self.arrival.minute if self.arrival else None

    @property
    def loaded(self) -> int | None:
        return self.ending.minute if self.ending and self.status == "collected" else None

    @property
    def reason(self) -> Reason | None:
        return self.ending.reason if self.ending else None

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(report.note for report in self.reports if report.note)
