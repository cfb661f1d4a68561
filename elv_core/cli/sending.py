"""`elv plan --send`: the office's verbs, one after another."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from elv_core.cli.terminal import tell, warn
from elv_core.errors import InputError
from elv_core.exports.plan.json_data import plan_json
from elv_core.intake.car_list.headings import LIST
from elv_core.intake.car_list.row_dates import DateReader
from elv_core.intake.cells.dates import AmbiguousDates
from elv_core.intake.columns.row_reader import Reading
from elv_core.intake.columns.table import Table
from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.settings import Settings
from elv_core.office import Day, DayKey, Office
from elv_core.office.book.booking import public_id
from elv_core.office.book.verbs import order_of_dates, rows_by_date
from elv_core.office.clock import in_zone
from elv_core.office.days.lineup import yard_key
from elv_core.office.days.links import day_path
from elv_core.office.days.news import news_between, told_before
from elv_core.office.days.record import OwnSetup
from elv_core.office.days.renumbering import renumbered
from elv_core.office.days.verbs import Impossible, OutOfDate
from elv_core.office.telling.courier import deliver_now
from elv_core.solvers import rules_beyond_the_thesis
from elv_core.solvers.contract import Options
from elv_core.storage import SavedList

_MOST_SOLVES = 3  # each further one takes in what a colleague changed during the last


@dataclass(frozen=True)
class DayRows:
    date: datetime.date | None
    table: Table
    day_first: bool | None
    earlier: frozenset[int] = frozenset()  # the rows of earlier dates whose cars may still come on this one

    @property
    def own(self) -> Table:
        return replace(self.table, rows=tuple(row for row in self.table.rows if row.number not in self.earlier))


@dataclass(frozen=True)
class Orders:
    """What the command's flags ask for."""

    settings: Settings | None
    rates: RateCard | None
    matrix: bytes | None
    options: Options
    yard: str | None
    whole: bool | None
    slower: float | None
    already_left: bool


def rows_of_one_day(table: Table, date: datetime.date | None, day_first: bool | None) -> DayRows:
    """That date's rows, the undated ones, and earlier ones that may still come on it.

    A date that reads both ways is settled by `date`, or refused.
    """
    try:
        tables = rows_by_date(table, day_first)
    except AmbiguousDates:
        if (
            date is None
            or (day_first := next((way for way in (True, False) if date in rows_by_date(table, way)), None)) is None
        ):
            raise
        tables = rows_by_date(table, day_first)
    dates = sorted(filter(None, tables))
    if day_first is None:
        day_first = order_of_dates(table)
    earlier = frozenset(_waiting_rows(table, date, day_first) if date else ())
    if (date is None and len(dates) > 1) or (date and date not in dates and None not in tables and not earlier):
        raise InputError(_("The list has cars for {dates}. Choose one of these with --date.", dates=tuple(dates)))
    date = date or next(iter(dates), None)
    kept = earlier.union(row.number for own in (date, None) if own in tables for row in tables[own].rows)
    rows = tuple(row for row in table.rows if row.number in kept)
    return DayRows(date, replace(table, rows=rows), day_first, earlier)


def _waiting_rows(table: Table, date: datetime.date, day_first: bool | None) -> Iterator[int]:
    reading = Reading(table, replace(LIST, required=()))
    reader = DateReader(reading, day_first, many_days=False)
    for record in reading.records():
        first, last, is_urgent = reader.days(record)
        if first and last and first < date <= last and not is_urgent:
            yield record.number


def send_list(office: Office, name: str, rows: DayRows, orders: Orders) -> tuple[Day, list[int]]:
    """The day once it is sent, and the ids of the cars that its JSON counts first."""
    settings = orders.settings or office.settings
    today = in_zone(office.clock(), settings.time_zone).date()
    key = DayKey(rows.date or today, yard_key(settings, orders.yard))
    settings.slower_by(orders.slower or 0)  # refused before anything is saved
    lists = office.read_list(
        key, rows.table, day_first=rows.day_first, needs_places=not orders.matrix, settings=settings
    )
    # A car of a past date is booked on that date, where the book may know it already, and comes on from there.
    if past := {other: cars for other, cars in lists.items() if other.date < min(key.date, today)}:
        office.take_in(past, whole=False)
    listed = lists.get(key) or replace(next(iter(lists.values())), cars=(), rows=(), stated=(), warnings=())
    own, source = OwnSetup(settings=orders.settings, rates=orders.rates), SavedList(name, rows.own)
    (merge,) = office.take_in(
        {key: listed}, whole=orders.whole if key in lists else False, source=source, own_setup=own
    )
    warn(merge.warnings)
    if merge.had_cars:
        tell(merge.summary)
    if orders.slower is not None:
        office.set_slower(key, orders.slower, from_now=office.day(key).is_under_way)
    day = _planned_and_sent(office, key, name, orders)
    _tell_the_news(day)
    _deliver_messages(office, day)
    return day, [] if orders.whole is False else [booking.id for booking in merge.rows]


def _planned_and_sent(office: Office, key: DayKey, name: str, orders: Orders) -> Day:
    why, day = _("Planned from {list}, by the command", list=name), office.day(key)
    if day.is_past:
        warn([_("{day} is past, so this plan is saved as the one that was driven.", day=key.label)])
    # A scheduled command that names one of the thesis's methods must not stop sending when the office gains a rule.
    is_beyond = not orders.settings and rules_beyond_the_thesis(day.settings, (fate.car for fate in day.cars))
    options = replace(orders.options, method="best") if is_beyond else orders.options
    for solves_left in reversed(range(_MOST_SOLVES)):
        solve = office.plan(office.day(key), options, why=why, whole_day=orders.already_left, matrix=orders.matrix)
        try:
            day = office.send(solve.result(), already_left=orders.already_left or day.is_past)
            break
        except (OutOfDate, Impossible):
            if not solves_left:
                raise
    assert day.sent
    if day.sent.plan.method != orders.options.method:
        warn([_("Only the default method can keep this day’s rules and what has happened, so it is used.")])
    return day


def _tell_the_news(day: Day) -> None:
    assert day.sent
    tell(_("Version {number} is sent for {day}.", number=day.sent.number, day=day.key.label))
    tell(_("The day’s link, after the dashboard’s address: {path}", path=day_path(day)))
    if before := told_before(day):
        news = news_between(before, day.sent, day)
        for name, items in (*news.drivers.items(), (_("Brokers"), news.brokers)):
            for item in items:
                tell(_("{name}: {news}", name=name, news=item))


def _deliver_messages(office: Office, day: Day) -> None:
    tellings = deliver_now(office, day)
    for telling in tellings:
        words = _("{name}: {news}", name=telling.person.name, news=telling.words)
        if telling.message.is_told:
            tell(words)
        else:
            warn([words])
    if any(telling.message.state in ("waiting", "leaving") for telling in tellings):
        warn([_("The plan is sent all the same. What was not delivered waits for the dashboard, or the next --send.")])


def json_of(office: Office, day: Day, first_ids: list[int]) -> dict[str, Any]:
    """A program counts cars as its own file has them. The sheets keep the numbers that were first sent out."""
    assert day.sent
    cars = dict(zip(day.sent.car_ids, day.sent.plan.problem.cars, strict=True))
    in_order = {car_id: cars[car_id] for car_id in (*first_ids, *cars) if car_id in cars}
    data = plan_json(renumbered(day.sent.plan, day.sent.car_ids, in_order))
    return {**data, "car_ids": list(map(public_id, in_order))}
