"""Cars that wait, from one day to the next.

A car stays on its day while it waits, so a re-plan or Undo can still take it. It goes on to a later day, by a move
that is marked, when that day is planned or has come.
"""

import contextlib
import datetime
import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from elv_core.errors import InputError
from elv_core.language import ngettext
from elv_core.model.cars import Car
from elv_core.model.choices import Wait
from elv_core.model.plan import Plan
from elv_core.model.problem import ComingDay
from elv_core.office.book.booking import Booking, Move
from elv_core.office.book.cells import CellReader
from elv_core.office.days.day import Day
from elv_core.office.days.lineup import settings_for
from elv_core.office.days.record import Lineup
from elv_core.office.entries import ALL_YARDS, DayKey
from elv_core.office.ledger import Ledger
from elv_core.office.tracking.fates import Fate
from elv_core.waiting.forecast import DAYS_AHEAD, TYPICAL_DAYS, Ahead, typical_days
from elv_core.waiting.leeway import days_after, last_day, may_come_on

_LOOKED_BACK = datetime.timedelta(days=90)
_MAY_STILL_COME = """date >= ? AND date < ? AND EXISTS
    (SELECT 1 FROM cars WHERE due = days.id AND json_extract(body, '$.car.last_date') >= ?)"""


@dataclass(frozen=True)
class StripDay:
    key: DayKey
    due: tuple[int, ...]  # the ids of the waiting cars whose last day it is
    forecast: ComingDay | None  # None beyond the days that were looked at


def strip_of(day: Day) -> list[StripDay]:
    """The coming days, as the current version sees them. Empty if it leaves no car waiting."""
    if not day.current or not day.current.figures.waiting:
        return []
    problem, due = day.current.plan.problem, defaultdict(list)
    for number, wait in problem.choices.waiting.items():
        due[wait.last_day].append(day.current.car_ids[number])
    forecasts = {coming.date: coming for coming in problem.coming_days}
    dates = sorted({*forecasts, *due})
    return [StripDay(replace(day.key, date=date), tuple(due[date]), forecasts.get(date)) for date in dates]


def ahead_of(ledger: Ledger, day: Day) -> Ahead:
    """The later days' cars, and those that came in on each of the last days on which the office worked."""
    key, usual = day.key, day.setup.settings
    with contextlib.suppress(InputError):  # its yard has closed
        usual = settings_for(key, Lineup(), usual)
    horizon = max(itertools.islice(days_after(key.date, usual), DAYS_AHEAD), default=key.date)
    dates = str(_long_before(key.date)), str(horizon)
    keys = [other for other in ledger.keys("date BETWEEN ? AND ?", *dates) if key.yard in (ALL_YARDS, other.yard)]
    past = sorted({other.date for other in keys if other.date <= key.date and usual.is_working_day(other.date)})
    arrivals: dict[datetime.date, list[Car]] = {date: [] for date in past[-TYPICAL_DAYS - 1 :]}
    booked = []
    for other in (other for other in keys if other.date in arrivals or other.date > key.date):
        for booking in ledger.bookings_of(other):
            car = replace(booking.car, date=other.date)
            if booking.cancelled_by or booking.is_sample:
                continue
            if other.date > key.date and booking.moves[-1].to == other:
                booked.append(car)
            elif other.date <= key.date and booking.moves[0].to == other:
                arrivals[other.date].append(car)
    return Ahead(tuple(booked), typical_days(list(arrivals.values())), usual)


def promised(day: Day, car_ids: Sequence[int]) -> set[int]:
    """The numbers of the cars that were sent out for this day, or that a person moved to it."""

    def was_moved_here(booking: Booking) -> bool:
        return len(booking.days) > 1 and not booking.moves[-1].waited and booking.listed_on != day.key

    return {
        number
        for number, car_id in enumerate(car_ids)
        if day.book[car_id].car.last_date
        and ((day.sent and day.sent.gives_out(car_id)) or was_moved_here(day.book[car_id].booking))
    }


def with_those_gone_on(plan: Plan, day: Day, car_ids: Sequence[int]) -> Plan:
    """A car that has gone on to a later day by waiting was not cancelled: this day's plan still shows it as waiting."""
    problem, choices = plan.problem, plan.problem.choices
    gone = {
        number: replace(choices.waiting.get(number) or Wait(_last_day(fate, day)), gone_to=fate.whereabouts.date)
        for number, fate in enumerate(map(day.book.__getitem__, car_ids))
        if fate.has_gone_on and number in choices.set_aside
    }
    come_back = {
        number: replace(wait, gone_to=None)
        for number, wait in choices.waiting.items()
        if number not in gone and wait.gone_to and day.book[car_ids[number]].is_open
    }
    if (waiting := {**choices.waiting, **come_back, **gone}) == choices.waiting:
        return plan
    choices = replace(choices, waiting=waiting, cancelled=choices.cancelled.difference(gone))
    return replace(plan, problem=replace(problem, choices=choices))


def arriving(ledger: Ledger, key: DayKey) -> list[Fate]:
    """The cars that wait on earlier days, and that this day takes over as it is planned."""
    found = list(_left_over(ledger, key.date))
    if not (found := [fate for fate in found if key.yard in (ALL_YARDS, fate.day.yard)]):
        return []
    settings = ledger.day(key).setup.settings
    between = ledger.keys("date > ? AND date < ?", str(min(fate.day.date for fate in found)), str(key.date))
    # A day in between that is yet to be sent has its turn first.
    open_days = [day.key for day in map(ledger.day, between) if day.car_ids and not (day.sent or day.is_past)]
    return [
        fate
        for fate in found
        if may_come_on(fate.car, key.date, settings)
        and not any(_is_next_for(fate, other, ledger) for other in open_days)
    ]


def bring_in(ledger: Ledger, key: DayKey) -> None:
    _go_on(ledger, [(fate, key) for fate in arriving(ledger, key)])


def overnight(ledger: Ledger) -> list[tuple[Fate, DayKey]]:
    """Each car that a past day left over, with the first day still to come on which it may be collected."""
    today, settings, moves = ledger.now.date(), ledger.office.settings.value, []
    for fate in _left_over(ledger, today):
        last = fate.car.last_date or today
        dates = itertools.takewhile(last.__ge__, itertools.chain([today], days_after(today, settings)))
        if date := next((date for date in dates if may_come_on(fate.car, date, settings)), None):
            moves.append((fate, replace(fate.day, date=date)))
    return moves


def catch_up(ledger: Ledger) -> None:
    _go_on(ledger, overnight(ledger))


def _left_over(ledger: Ledger, date: datetime.date) -> Iterator[Fate]:
    """Of the days before this one, the cars that nobody was sent for and that may still come on it, or later."""
    for day in map(ledger.day, ledger.keys(_MAY_STILL_COME, str(_long_before(date)), str(date), str(date))):
        for fate in day.book.values():
            if not (fate.is_open and fate.car.last_date and fate.car.last_date >= date) or fate.reports:
                continue
            # A plan that was never sent may have been printed and driven.
            is_taken = any(version.gives_out(fate.id) for version in (day.sent, day.current) if version)
            if not is_taken and (day.is_past or (day.current and day.current.leaves_waiting(fate.id))):
                yield fate


def _is_next_for(fate: Fate, key: DayKey, ledger: Ledger) -> bool:
    is_later = key.yard == fate.day.yard and key.date > fate.day.date
    return is_later and may_come_on(fate.car, key.date, ledger.office.settings.value)


def _go_on(ledger: Ledger, moves: Sequence[tuple[Fate, DayKey]]) -> None:
    reader, bookings = CellReader(ledger.office.settings.value, ledger.dealers), []
    for fate, to in moves:
        booking = fate.booking
        # A dealer's usual leeway counts from the car's first day, and must not begin again on each new one.
        fixed = {} if "last_date" in booking.cells else {"last_date": str(fate.car.last_date)}
        booking = replace(booking, moves=(*booking.moves, Move(to, waited=True)), typed={**booking.typed, **fixed})
        with contextlib.suppress(InputError):  # its dealer's hours may differ by weekday
            booking = replace(booking, car=reader.read(booking, to.date, same_place=True).cars[0])
        bookings.append(replace(booking, withdrawn_at=ledger.now))
    why = ngettext(
        "{count} car that waited went on to a later day", "{count} cars that waited went on to a later day", len(moves)
    )
    ledger.change_book(why, bookings, is_undo=True)


def _last_day(fate: Fate, day: Day) -> datetime.date:
    return last_day(fate.car, day.key.date, day.settings) or fate.whereabouts.date


def _long_before(date: datetime.date) -> datetime.date:
    return date - min(_LOOKED_BACK, date - datetime.date.min)
