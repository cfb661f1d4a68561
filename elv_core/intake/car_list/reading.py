"""The day's list: from a file as somebody saved it to cars, with every fault and every assumption named."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from elv_core.dealers.book import DealerBook
from elv_core.errors import InputError, Remark
from elv_core.intake.car_list.car_row import CarReader
from elv_core.intake.car_list.headings import COLUMNS, LIST, LIST_WITHOUT_PLACES
from elv_core.intake.car_list.row_dates import DateReader, crowded_days
from elv_core.intake.cells import numbers
from elv_core.intake.columns.row_reader import Reading, Record
from elv_core.intake.columns.table import Answers, Table, quoted, read_table
from elv_core.intake.files.source import Source
from elv_core.intake.writing import write_list as write_list
from elv_core.limits import MAX_CARS_A_DAY, MAX_REPLAY_ROWS
from elv_core.model.cars import Car
from elv_core.model.settings import Settings

_CANCELLED = re.compile(r"\b(?:annul[eé]e?|cancell?(?:ed|[eé]e?))\b", re.IGNORECASE)


@dataclass(frozen=True)
class CarList:
    cars: tuple[Car, ...]
    warnings: tuple[Remark, ...] = ()
    name: str = ""
    rows: tuple[int, ...] = field(default=(), compare=False)  # the number of each car's row
    doubtful_places: Mapping[int, str] = field(default_factory=dict, compare=False)  # why, by the car's position


def read_list(
    source: Source,
    *,
    settings: Settings | None = None,
    needs_places: bool = True,
    many_days: bool = False,
    day_first: bool | None = None,
    sheet: str | None = None,
    answers: Answers | None = None,
) -> CarList:
    """The cars in a CSV, TSV, xlsx, xls or ods file, given by its path or its bytes.

    `settings` gives the yards, and the hours of a missing window. A list that comes with a travel table
    `needs_places=False`. With `many_days`, every car must have a date, and `day_first` says how to read 03/04/2025.
    `answers` gives the field of headings that are not recognised. Raises InputError, with every fault at once.
    """
    table = list_table(source, many_days=many_days, sheet=sheet)
    return read_cars(
        table.answered(answers) if answers and table.has_header else table,
        name="" if isinstance(source, bytes) else Path(source).name,
        settings=settings,
        needs_places=needs_places,
        many_days=many_days,
        day_first=day_first,
    )


def list_table(source: Source, *, many_days: bool = False, sheet: str | None = None) -> Table:
    """The first half of `read_list`: the cells as typed, which a page can show and mend."""
    return read_table(source, LIST, _most_cars(many_days), sheet=sheet)


def read_cars(
    table: Table,
    *,
    name: str = "",
    settings: Settings | None = None,
    needs_places: bool = True,
    many_days: bool = False,
    day_first: bool | None = None,
    book: DealerBook | None = None,
) -> CarList:
    """The second half of `read_list`."""
    table = _without_cars_not_collected(table)
    reading = Reading(table, LIST if needs_places else LIST_WITHOUT_PLACES)
    dates = DateReader(reading, day_first, many_days=many_days)
    if many_days and not dates.is_dated:
        raise InputError('A replay needs the date of each car. Add a column headed "date".')
    reader = CarReader(reading, settings or Settings(), needs_places=needs_places)
    counted = [(reader.car(record, dates.date(record)), _count(record)) for record in reading.records()]
    if (total := sum(count for _, count in counted)) > _most_cars(many_days):
        reading.faults.append(Remark(f"The list has {total:,} cars. The limit is {_most_cars(many_days):,}."))
    reading.raise_faults()
    cars = tuple(car for car, count in counted for _ in range(count))
    if crowded := crowded_days(cars):
        raise InputError(crowded)
    warnings = (
        *table.remarks,
        *_column_warnings(table),
        *dates.warnings(),
        *_repeats(table),
        *_cancellations(table),
        *reading.warnings,
    )
    return CarList(cars, warnings, name)


def _without_cars_not_collected(table: Table) -> Table:
    statuses = table.column("status")
    if "collected_by" not in table.fields or not set(statuses) <= {"planned", "collected", "failed", "cancelled"}:
        return table
    gone = {row.number for row, word in zip(table.rows, statuses, strict=False) if word in ("failed", "cancelled")}
    said = (Remark(f"Left out as failed or cancelled: {len(gone)}."),) if gone else ()
    return replace(table, rows=tuple(r for r in table.rows if r.number not in gone), remarks=(*table.remarks, *said))


def _most_cars(many_days: bool) -> int:
    return MAX_REPLAY_ROWS if many_days else MAX_CARS_A_DAY


def _count(record: Record) -> int:
    count = record.read("cars", numbers.car_count)
    if count is None and "cars" in record.cells:
        record.warn("cars", "no number of cars is given, so one is assumed.")
    elif count and count > 1 and (record.has("broker_price") or record.has("actual_cost")):
        record.warn("cars", "the row has several cars, and its price is taken as that of each.")
    return count or 1


def _column_warnings(table: Table) -> list[Remark]:
    fields = dict(zip(table.headings, table.fields, strict=True))
    warnings = [
        Remark(f'The column "{heading}" is taken as "{COLUMNS[fields[heading]].label}".')
        for heading in table.guessed
        if fields[heading]
    ]
    return warnings + ([Remark(f"Columns left unused: {quoted(table.unused)}.")] if table.unused else [])


def _repeats(table: Table) -> list[Remark]:
    first_rows: dict[tuple[str, ...], int] = {}
    return [
        Remark(f"repeats row {first}. Both are planned: delete one if it is the same car.", row.number)
        for row in table.rows
        if (first := first_rows.setdefault(tuple(map(str.casefold, row.cells)), row.number)) != row.number
    ]


def _cancellations(table: Table) -> list[Remark]:
    return [
        Remark(f'says "{word[0]}", but is planned. Delete the row if the car is not to be collected.', row.number)
        for row in table.rows
        if (word := _CANCELLED.search(" ".join(row.cells)))
    ]
