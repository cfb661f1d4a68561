"""Showing a list's table as it was understood, and changing it cell by cell."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from elv_core.intake.car_list.car_row import FLAGS, vehicle_of
from elv_core.intake.car_list.headings import COLUMNS, LIST_WITHOUT_PLACES
from elv_core.intake.car_list.reading import CarList
from elv_core.intake.car_list.unused_columns import lacking
from elv_core.intake.cells import car_traits, numbers, times
from elv_core.intake.cells.blanks import has_value
from elv_core.intake.cells.postal_codes import postal_code
from elv_core.intake.cells.yes_no import Marks
from elv_core.intake.columns.row_reader import Reading
from elv_core.intake.columns.table import Table, column_faults
from elv_core.intake.files.sheet import Row, clean
from elv_core.intake.writing import closed_text, list_rows, price_text, yes_or_no_text
from elv_core.model.cars import Car, Place, Size
from elv_core.model.units import hh_mm

Changes = Mapping[int, Mapping[str, str]]  # new text, by the row's position and the heading


def as_shown(table: Table) -> Table:
    """In the template's order and spellings, with its columns added where they lack. Faults stay as typed."""
    for field in lacking(table):
        table = with_field(table, field)
    rank = {field: number for number, field in enumerate(COLUMNS)}
    order = sorted(range(len(table.fields)), key=lambda index: rank.get(table.fields[index], len(rank)))
    columns = [_spelled(table, index) for index in order]
    rows = tuple(Row(row.number, cells) for row, cells in zip(table.rows, zip(*columns, strict=True), strict=True))
    return Table(tuple(table.headings[at] for at in order), tuple(table.fields[at] for at in order), rows)


def with_cells(table: Table, changes: Changes) -> Table:
    """The headings are those of `as_shown`."""
    typed_in = {heading for cells in changes.values() for heading in cells}
    for field in lacking(table):
        wider = with_field(table, field)
        table = wider if wider.headings[-1] in typed_in else table
    for heading, field in zip(table.headings, table.fields, strict=True):
        table = _in_words(table, field) if heading in typed_in else table
    rows = list(table.rows)
    for position, cells in changes.items():
        old = dict(zip(table.headings, rows[position].cells, strict=True))
        rows[position] = replace(rows[position], cells=tuple(clean(cells.get(name, old[name])) for name in old))
    return replace(table, rows=tuple(rows))


def with_place(table: Table, numbers_of_rows: Collection[int], place: Place) -> Table:
    """Coordinates win over all else that a row says of its place."""
    for number in numbers_of_rows:
        table = _with_values(
            table, number, {"latitude": f"{place.latitude:.6f}", "longitude": f"{place.longitude:.6f}"}
        )
    return table


def with_window(table: Table, car_list: CarList, position: int, opens: int, closes: int) -> Table:
    """One car gets another window. A row of several cars is split, so that each car keeps its place in the list."""
    car, number = car_list.cars[position], car_list.rows[position]
    table = _split(table, number, position - car_list.rows.index(number), car_list.rows.count(number))
    day = f"{car.date} " if car.date and "date" not in table.fields else ""
    hours = {"opens": day + hh_mm(opens), "closes": hh_mm(closes), "window": "", "closed": closed_text(car.closed)}
    return _with_values(table, number, hours)


def with_car(table: Table, car: Car) -> Table:
    """A new last row, with the columns that it needs."""
    fields, cells = list_rows([car])
    values = dict(zip(fields, cells, strict=True)) | ({"cars": "1"} if "cars" in table.fields else {})
    for field in FLAGS:
        table = _in_words(table, field)
    table = with_new_row(table)
    return _with_values(table, table.rows[-1].number, values)


def with_field(table: Table, field: str) -> Table:
    """A new column is headed by the field's own name, which is the same in every language."""
    return table if field in table.fields else table.with_column(field, [""] * len(table.rows))


def with_new_row(table: Table) -> Table:
    number = max((row.number for row in table.rows), default=1) + 1
    return replace(table, rows=(*table.rows, Row(number, ("",) * len(table.headings))))


def without_row(table: Table, position: int) -> Table:
    return replace(table, rows=table.rows[:position] + table.rows[position + 1 :])


def chosen_sizes(before: Table, after: Table) -> dict[str, Size]:
    """The size that an edit gave to each vehicle."""
    if column_faults(after, LIST_WITHOUT_PLACES):
        return {}
    old = dict(zip((row.number for row in before.rows), before.column("size"), strict=False))
    return {
        vehicle: Size(size)
        for record in Reading(after, LIST_WITHOUT_PLACES).records()
        if (size := record.text("size")) != old.get(record.number) and size in tuple(Size)
        if (vehicle := vehicle_of(record))
    }


def _with_values(table: Table, number: int, values: Mapping[str, str]) -> Table:
    for field, value in values.items():
        if value or field in table.fields:
            table = with_field(table, field)
            pairs = zip(table.rows, table.column(field), strict=True)
            table = table.with_column(field, [value if row.number == number else cell for row, cell in pairs])
    return table


def _split(table: Table, number: int, before: int, count: int) -> Table:
    """The row keeps one of its cars. Those before and after it get rows with new numbers."""
    if count == 1:
        return table
    last = max(row.number for row in table.rows)
    at, row = next((at, row) for at, row in enumerate(table.rows) if row.number == number)
    parts = {new: cars for new, cars in ((last + 1, before), (number, 1), (last + 2, count - before - 1)) if cars}
    table = replace(table, rows=(*table.rows[:at], *(Row(new, row.cells) for new in parts), *table.rows[at + 1 :]))
    for new, cars in parts.items():
        table = _with_values(table, new, {"cars": str(cars)})
    return table


def _in_words(table: Table, field: str) -> Table:
    """A "yes" put among ticks would change what the other marks mean, so they are spelled out first."""
    is_marked = field in FLAGS and field in table.fields
    return table.with_column(field, _spelled(table, table.fields.index(field))) if is_marked else table


def _spelled(table: Table, index: int) -> list[str]:
    cells, field = [row.cells[index] for row in table.rows], table.fields[index]
    marks = Marks(cells if field in FLAGS else ())
    spell = _spellers(marks, table.headings[index]).get(field)
    spellings = {cell: _spelling(cell, spell, marks) for cell in set(cells)} if spell else {}
    return [spellings.get(cell, cell) for cell in cells]


def _spellers(marks: Marks, heading: str) -> dict[str, Callable[[str], str]]:
    return {
        "postal_code": postal_code,
        "opens": lambda text: hh_mm(times.time_of_day(text)),
        "closes": lambda text: hh_mm(times.time_of_day(text)),
        "four_wheel_drive": lambda text: yes_or_no_text(car_traits.four_wheel_drive(text, marks)),
        "size": lambda text: car_traits.size(text, heading).value,
        "towable": lambda text: yes_or_no_text(car_traits.towable(text, marks)),
        "not_towable": lambda text: yes_or_no_text(not car_traits.towable(text, marks, negated=True)),
        "broker_price": lambda text: price_text(numbers.price(text)),
    }


def _spelling(cell: str, spell: Callable[[str], str], marks: Marks) -> str:
    if not has_value(cell):
        return yes_or_no_text(False) if marks.blank_is_no else cell
    try:
        return spell(cell)
    except ValueError:
        return cell
