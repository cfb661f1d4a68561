"""A day at one moment: a view of the book, its own record, and the clock. All else is worked out from these."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.model.travel import TravelTable
from elv_core.office.book.booking import Booking
from elv_core.office.clock import END_OF_DAY, minutes_into
from elv_core.office.days.lineup import settings_for
from elv_core.office.days.record import (
    BookChange,
    Lineup,
    ListReceived,
    Sending,
    SolveBegun,
    SolveEnded,
    Undo,
    Version,
    Wishes,
)
from elv_core.office.days.renumbering import renumbered
from elv_core.office.entries import DayKey, Entry
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.outcome import Outcome, follow
from elv_core.office.tracking.reports import Kind, Report, in_force
from elv_core.storage.names import Names

_E = TypeVar("_E", bound=Entry)


@dataclass(frozen=True)
class Setup:
    """The office's settings and rate card, or those that came with a day's list."""

    settings: Settings
    rates: RateCard
    names: Names


@dataclass(frozen=True, eq=False)
class Day:
    key: DayKey
    setup: Setup
    now: datetime.datetime  # in the yard's time zone
    entries: tuple[Entry, ...] = ()
    bookings: tuple[Booking, ...] = ()  # every car that has ever been on this day, in order of booking
    other_reports: tuple[Report, ...] = ()  # of the other days that these cars have been on
    link: str = ""  # the secret of its read-only link; a day with no entry has none yet
    as_of: int = 0  # the serial of the office's last entry

    def all_of(self, kind: type[_E]) -> list[_E]:
        return [entry for entry in self.entries if isinstance(entry, kind)]

    def last_of(self, kind: type[_E]) -> _E | None:
        return next((entry for entry in reversed(self.entries) if isinstance(entry, kind)), None)

    # The clock

    @property
    def minute(self) -> int | None:
        """The time, on the day itself."""
        return minutes_into(self.key.date, self.now) if self.now.date() == self.key.date else None

    @property
    def is_past(self) -> bool:
        return self.key.date < self.now.date()

    @property
    def is_to_come(self) -> bool:
        return self.key.date > self.now.date()

    @property
    def is_under_way(self) -> bool:
        return self.sent is not None and (not self.is_to_come or bool(self.reports))

    @property
    def reached(self) -> int:
        """The minute from which it can still be planned. On another day than today, that of its last report."""
        return max((report.minute or 0 for report in self.reports), default=0) if self.minute is None else self.minute

    # Trucks and prices

    @property
    def lineup(self) -> Lineup:
        return self.last_of(Lineup) or Lineup()

    @cached_property
    def settings(self) -> Settings:
        """With this day's yard, trucks and pace. If its yard has since closed, those of its last plan."""
        if self.current and self.key.yard not in ("", *(yard.name for yard in self.setup.settings.yards)):
            return self.current.plan.problem.settings
        return settings_for(self.key, self.lineup, self.setup.settings)

    @property
    def rates(self) -> RateCard:
        return self.setup.rates

    @property
    def booked_trucks(self) -> set[str]:
        """Those with a trip in the version sent or in the current one."""
        return {truck for version in (self.sent, self.current) if version for truck in version.busy_trucks}

    # Versions

    @cached_property
    def versions(self) -> dict[int, Version]:
        return {version.number: version for version in self.all_of(Version)}

    @property
    def last_change(self) -> Version | Undo | None:
        return next((entry for entry in reversed(self.entries) if isinstance(entry, Version | Undo)), None)

    @cached_property
    def current(self) -> Version | None:
        """The version that the dispatcher works on."""
        change = self.last_change
        return self.versions.get(change.back_to or 0) if isinstance(change, Undo) else change

    @cached_property
    def sent_versions(self) -> list[Version]:
        return [self.versions[sending.version] for sending in self.all_of(Sending)]

    @property
    def sent(self) -> Version | None:
        """The version that drivers and brokers work from."""
        return self.sent_versions[-1] if self.sent_versions else None

    @property
    def is_draft(self) -> bool:
        """Whether the current version has yet to be sent."""
        return self.current != self.sent

    @property
    def can_undo(self) -> bool:
        """Never back to a version that lacks a car which was sent out, or a report that the one sent has answered."""
        if self.current is None or self.sent is None:
            return self.current is not None
        back = self.versions.get(self.current.before or 0)
        if back is None or any(back.as_of < report.serial <= self.sent.as_of for report in self.reports):
            return False
        return set(back.car_ids) >= set(self.sent.car_ids)

    @property
    def wishes(self) -> Wishes:
        return self.current.wishes if self.current else Wishes()

    @property
    def open_solves(self) -> list[SolveBegun]:
        """Those under way, or cut short."""
        ended = {entry.begun for entry in self.all_of(SolveEnded)}
        return [solve for solve in self.all_of(SolveBegun) if solve.serial not in ended]

    # Cars

    @property
    def waiting_list(self) -> ListReceived | None:
        """A file that is not in the book yet."""
        return last if (last := self.last_of(ListReceived)) and last.waits else None

    @property
    def book_change_to_undo(self) -> BookChange | None:
        """The last change to its cars, while nobody has touched them since."""
        change, revisions = self.last_of(BookChange), {booking.id: booking.revision for booking in self.bookings}
        if change is None or change.is_undo:
            return None
        return change if all(revisions.get(car, own) == own for car, own in change.revisions.items()) else None

    @cached_property
    def reports(self) -> list[Report]:
        """This day's that are in force, in order of arrival."""
        return [report for report in self.reports_as_of(self.as_of) if report.day == self.key]

    def reports_as_of(self, serial: int) -> list[Report]:
        """Those that were in force then, with the other days' that concern its cars."""
        known = (report for report in (*self.all_of(Report), *self.other_reports) if report.serial <= serial)
        return in_force(sorted(known, key=lambda report: report.serial))

    @cached_property
    def book(self) -> dict[int, Fate]:
        """Each car's fate by the book and the reports alone, which takes no plan to be read. See also `fate`."""
        about = defaultdict(list)
        for report in self.reports_as_of(self.as_of):
            about[report.car].append(report)
        return {booking.id: Fate.of(booking, self.key, about[booking.id]) for booking in self.bookings}

    @cached_property
    def car_ids(self) -> tuple[int, ...]:
        """The day's list. A car that was sent out keeps its place for good, so its number on the sheets stays true."""
        wanted = {fate.id for fate in self.book.values() if fate.is_open or fate.reports}
        sent = (car_id for version in reversed(self.sent_versions) for car_id in version.car_ids)
        others = (
            car_id for car_id in (*(self.current.car_ids if self.current else ()), *self.book) if car_id in wanted
        )
        seen = (stop.car for report in self.reports if report.trip for stop in report.trip.stops)
        return tuple(dict.fromkeys([*sent, *others, *seen]))

    @property
    def cars(self) -> list[Fate]:
        """Every car that the day has had, with who was sent it: the list, then those that have left it."""
        return [self.fate(car_id) for car_id in dict.fromkeys([*self.car_ids, *self.book])]

    def fate(self, car_id: int) -> Fate:
        if car_id not in self.book:
            raise InputError(_("This car is not on {day}.", day=self.key.label))
        return self.outcome.fate(car_id) if self.outcome and car_id in self.outcome.numbers else self.book[car_id]

    def may_be_collected(self, car_id: int) -> bool:
        """Whether it may have left its dealer's."""
        if self.book[car_id].stranding:
            return True
        if self.sent and self.outcome and car_id in self.outcome.numbers:
            return self.outcome.may_be_collected(car_id)
        return self.book[car_id].status == "collected"

    # What has happened

    @property
    def in_hand(self) -> Version | None:
        """The version that reports are about: the one sent. One that never was counts once it is reported on."""
        return self.sent or (self.current if self.reports else None)

    @cached_property
    def outcome(self) -> Outcome | None:
        """The version in hand, on the day's whole list, with the reports laid over it."""
        version = self.in_hand
        if version is None and not self.reports:
            return None
        plan, ids = (version.plan, version.car_ids) if version else (Plan(_empty_problem(self)), ())
        cars = {car_id: self.book[car_id].car for car_id in (*self.car_ids, *ids)}
        plan = with_trucks_reported(renumbered(plan, ids, cars), self)
        return self.followed(plan, list(cars), END_OF_DAY if self.is_past else self.reached)

    def followed(self, plan: Plan, car_ids: Sequence[int], now: int) -> Outcome:
        """The reports laid over the version in hand, as it is numbered in `plan`."""
        then = self.reports_as_of(self.in_hand.as_of if self.in_hand else 0)
        # A driver who takes back his own tap still has the stop.
        reopened = {own.car for own in then if own.kind is Kind.LOADED and own.car is not None and not own.by_phone}
        withdrawn = {
            fate.id: minutes_into(self.key.date, fate.booking.withdrawn_at.astimezone(self.now.tzinfo))
            for fate in self.book.values()
            if fate.status in ("cancelled", "moved") and fate.booking.withdrawn_at
        }
        listed = set(car_ids)
        reports = [report for report in self.reports if listed.issuperset(_cars_named(report))]
        fates = [self.book[car_id] for car_id in car_ids]
        problem, slower = self._as_it_now_is(plan.problem, fates), (self.lineup.slower_percent, self.lineup.slower_from)
        taps = [report for report in self.all_of(Report) if report.by_phone]
        return follow(
            plan, fates, reports, now, reopened=reopened, withdrawn=withdrawn, problem=problem, slower=slower, taps=taps
        )

    def _as_it_now_is(self, problem: Problem, fates: Sequence[Fate]) -> Problem:
        """With any snow or new window since the plan was made. What is changed on a later day does not reach back."""
        settings, cars, rush_hours = (
            problem.settings,
            tuple(fate.car for fate in fates),
            self.settings.travel.rush_hours,
        )
        if self.is_past or (cars, rush_hours) == (problem.cars, settings.travel.rush_hours):
            return problem
        return replace(
            problem, cars=cars, settings=settings.changed(travel=settings.travel.changed(rush_hours=rush_hours))
        )


def _empty_problem(day: Day) -> Problem:
    """For a day on which cars were collected with no plan at all."""
    yards = len(day.settings.yards)
    nowhere = np.zeros((yards, yards))
    return Problem((), day.settings, TravelTable(nowhere, nowhere, "estimate"), (None,) * yards, day.rates)


def _cars_named(report: Report) -> list[int]:
    return [*(stop.car for stop in (report.trip.stops if report.trip else ())), *filter(None, [report.car])]


def with_trucks_reported(plan: Plan, day: Day) -> Plan:
    """With any truck that the plan left in the yard, but that is said to have worked."""
    settings, reported = plan.problem.settings, {report.truck for report in day.reports} - {None, *plan.problem.trucks}
    if not reported:
        return plan
    earlier = (truck for version in day.sent_versions for truck in version.plan.problem.settings.trucks)
    yards = {yard.name for yard in settings.yards}
    added = {
        truck.name: truck.changed(off=False, yard=truck.yard if truck.yard in yards else None)
        for truck in (*day.setup.settings.trucks, *day.lineup.hired, *earlier, *settings.trucks)
        if truck.name in reported
    }
    trucks = {truck.name: truck for truck in settings.trucks} | added
    return replace(plan, problem=replace(plan.problem, settings=settings.changed(trucks=list(trucks.values()))))
