"""Showing a list's table as it was understood, and changing it cell by cell."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from elv_core.intake.car_list.car_row import FLAGS
from elv_core.intake.car_list.headings import COLUMNS
from elv_core.intake.car_list.unused_columns import lacking
from elv_core.intake.cells import car_traits, numbers, times
from elv_core.intake.cells.blanks import has_value
from elv_core.intake.cells.postal_codes import postal_code
from elv_core.intake.cells.yes_no import Marks
from elv_core.intake.columns.table import Table
from elv_core.intake.files.sheet import Row, clean
from elv_core.intake.writing import price_text, yes_or_no_text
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


def with_field(table: Table, field: str) -> Table:
    """A new column is headed by the field's own name, which is the same in every language."""
    return table if field in table.fields else table.with_column(field, [""] * len(table.rows))


def without_row(table: Table, position: int) -> Table:
    return replace(table, rows=table.rows[:position] + table.rows[position + 1 :])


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
