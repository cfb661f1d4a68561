"""A day's list: the rows that belong to it, and the cars that earlier days have left to it."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from elv_core.errors import InputError
from elv_core.intake.car_list.headings import LIST
from elv_core.intake.car_list.row_dates import DateReader
from elv_core.intake.columns.row_reader import Reading
from elv_core.intake.columns.table import Table
from elv_core.model.cars import Car
from elv_core.workdays import summaries
from elv_core.workdays.day import Day
from elv_core.workdays.entries import CarriedOver, DayKey
from elv_core.workdays.record import Workdays

_OPEN_DAYS_AHEAD = datetime.timedelta(days=14)


def by_date(table: Table, undated: datetime.date, day_first: bool | None = None) -> dict[datetime.date, Table]:
    """The rows of each date, in order of date. A row with no date that can be read goes to `undated`."""
    try:
        reading = Reading(table, replace(LIST, required=()))
    except InputError:  # two columns hold one field, which reading its cars will say
        return {undated: table}
    reader = DateReader(reading, day_first, many_days=False)
    dates = {record.number: reader.date(record) for record in reading.records()}
    rows = defaultdict(list)
    for row in table.rows:
        rows[dates.get(row.number) or undated].append(row)
    return {date: replace(table, rows=tuple(rows[date])) for date in sorted(rows)} or {undated: table}


def add_to_list(
    workdays: Workdays, key: DayKey, cars: Iterable[Car], *, who: str = "", once: str | None = None
) -> None:
    """Carry cars over to this day. Of requests with the same `once`, only the first counts."""
    with workdays.writing() as rows:
        brought = (*rows.day(key).carried_over, *(replace(car, date=None) for car in cars))
        rows.append(key, CarriedOver(cars=brought), who, token=once)
        summaries.index(rows, key, "", brought, planned=True)


def leave_out(workdays: Workdays, key: DayKey, car: Car, *, who: str = "") -> None:
    """Drop a car that was carried over."""
    with workdays.writing() as rows:
        brought = list(rows.day(key).carried_over)
        if car in brought:
            brought.remove(car)
            rows.append(key, CarriedOver(cars=tuple(brought)), who)


def carried_beside(day: Day, listed: Sequence[Car]) -> tuple[Car, ...]:
    """The cars carried over that the list does not name itself."""
    named = {paper for car in listed for paper in _papers(car)}
    return tuple(car for car in day.carried_over if named.isdisjoint(_papers(car)))


def vins_elsewhere(workdays: Workdays, key: DayKey) -> dict[str, str]:
    """The other day that is yet to collect each VIN, in words."""
    today, found = datetime.date.today(), {}
    for day in workdays.between(today, max(today, key.date) + _OPEN_DAYS_AHEAD):
        if day.key != key:
            table = day.list_edit.saved.table if day.list_edit else None
            vins = ["".join(filter(str.isalnum, cell)).upper() for cell in table.column("vin")] if table else []
            found.update({vin: day.key.label for vin in vins if vin})
    return found


def _papers(car: Car) -> set[tuple[str, str]]:
    return {(kind, text) for kind, text in (("vin", car.vin), ("plate", car.plate), ("stock", car.reference)) if text}
