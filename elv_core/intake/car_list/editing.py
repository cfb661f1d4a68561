"""Showing a list's table as it was understood, and changing it cell by cell."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from elv_core.intake.car_list.headings import COLUMNS, TEMPLATE
from elv_core.intake.cells import car_traits, numbers, times
from elv_core.intake.cells.postal_codes import postal_code
from elv_core.intake.columns.table import Table
from elv_core.intake.files.sheet import Row, clean
from elv_core.intake.writing import price_text, yes_or_no_text
from elv_core.model.units import hh_mm

_ROWS_SAMPLED = 10
_SPELLINGS: dict[str, Callable[[str], str]] = {
    "postal_code": postal_code,
    "opens": lambda text: hh_mm(times.time_of_day(text)),
    "closes": lambda text: hh_mm(times.time_of_day(text)),
    "four_wheel_drive": lambda text: yes_or_no_text(car_traits.four_wheel_drive(text)),
    "size": lambda text: car_traits.size(text).value,
    "towable": lambda text: yes_or_no_text(car_traits.yes_or_no(text)),
    "broker_price": lambda text: price_text(numbers.price(text)),
}


def lacking(table: Table) -> list[str]:
    """The template's fields that no column gives."""
    return [field for field, stand_ins in TEMPLATE.items() if {field, *stand_ins}.isdisjoint(table.fields)]


def suggested_field(table: Table, index: int) -> str:
    """What a column of unknown heading seems to hold, where its cells leave little doubt."""
    cells = [row.cells[index] for row in table.rows[:_ROWS_SAMPLED] if row.cells[index]]
    for field in ("postal_code", "window"):
        if cells and field not in table.fields and all(map(COLUMNS[field].accepts, cells)):
            return field
    return ""


def shown_columns(table: Table) -> dict[str, list[str]]:
    """The cells by heading, in the template's order and spellings. What cannot be read stays as typed."""
    for field in lacking(table):
        table = _with_column(table, field)
    rank = {field: number for number, field in enumerate(COLUMNS)}
    order = sorted(range(len(table.fields)), key=lambda index: rank.get(table.fields[index], len(rank)))
    return {table.headings[i]: [_spelled(table.fields[i], row.cells[i]) for row in table.rows] for i in order}


def with_cells(table: Table, changes: Mapping[int, Mapping[str, str]]) -> Table:
    """`changes` holds new text by the row's position and the heading that `shown_columns` gave."""
    typed_in = {heading for cells in changes.values() for heading in cells}
    for field in lacking(table):
        wider = _with_column(table, field)
        table = wider if wider.headings[-1] in typed_in else table
    rows = list(table.rows)
    for position, cells in changes.items():
        old = dict(zip(table.headings, rows[position].cells, strict=True))
        rows[position] = replace(rows[position], cells=tuple(clean(cells.get(name, old[name])) for name in old))
    return replace(table, rows=tuple(rows))


def with_new_row(table: Table) -> Table:
    number = max((row.number for row in table.rows), default=1) + 1
    return replace(table, rows=(*table.rows, Row(number, ("",) * len(table.headings))))


def without_row(table: Table, position: int) -> Table:
    return replace(table, rows=table.rows[:position] + table.rows[position + 1 :])


def _with_column(table: Table, field: str) -> Table:
    label = COLUMNS[field].label
    heading = f"{label} (added)" if label in table.headings else label
    rows = tuple(replace(row, cells=(*row.cells, "")) for row in table.rows)
    return replace(table, headings=(*table.headings, heading), fields=(*table.fields, field), rows=rows)


def _spelled(field: str, text: str) -> str:
    try:
        return _SPELLINGS[field](text) if text and field in _SPELLINGS else text
    except ValueError:
        return text
