"""Values that a list spreads over several columns, or puts in another's, gathered where each belongs."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from elv_core.errors import Remark
from elv_core.intake.car_list.headings import TEMPLATE
from elv_core.intake.cells import car_traits
from elv_core.intake.cells.blanks import has_value
from elv_core.intake.cells.dates import date_span
from elv_core.intake.cells.kinds import Kind, kind_of
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.cells.times import local_moment
from elv_core.intake.cells.yes_no import Marks
from elv_core.intake.columns.remarks import about_rows
from elv_core.intake.columns.table import Table
from elv_core.intake.word_matching import folded
from elv_core.language import _

PLACES = ("postal_code", *TEMPLATE["postal_code"])


def with_whole_values(table: Table) -> Table:
    for gather in (_names, _streets, _other_addresses, _coordinates, _date_spans, _body_styles, _towing, _notes):
        table = gather(table)
    return table


def named_by_place(table: Table) -> tuple[Table, set[int]]:
    """A car with a place and no dealer's name is still a car. Also gives the rows that were so named."""
    names = _cells(table, "dealer")
    if all(names) or set(PLACES).isdisjoint(table.fields):
        return table, set()
    streets = [re.split(r"(?<=\D), ", address)[0] for address in _cells(table, "address")]
    points = [
        f"{a}, {b}" if a and b else ""
        for a, b in zip(_cells(table, "latitude"), _cells(table, "longitude"), strict=True)
    ]
    choices = zip(streets, _cells(table, "postal_code"), _cells(table, "coordinates"), points, strict=True)
    named = [name or next(filter(has_value, places), "") for name, places in zip(names, choices, strict=True)]
    rows = [row.number for row, old, new in zip(table.rows, names, named, strict=True) if old != new]
    if not any(names) and rows:
        table = replace(
            table, remarks=(*table.remarks, Remark(_("The list names no dealer, so each is named by its address.")))
        )
    else:
        table = _said(table, rows, _("the dealer has no name, so it is named by its address."))
    return table.with_column("dealer", named), set(rows)


def in_local_time(table: Table, zone: str) -> Table:
    for field in ("opens", "closes", "date", "last_date"):
        cells, is_utc = table.column(field), any("utc" in folded(name) for name in table.headings_of(field))
        local = {cell: local_moment(cell, zone, is_utc=is_utc) for cell in set(cells)}
        is_dates = field.endswith("date") and all(cell[11:16] == "00:00" for cell in local if cell)
        if any(local.values()) and is_dates:  # how a program writes a date with no time
            table = table.with_column(field, [cell[:10] for cell in cells])
        elif any(local.values()):
            said = _(
                'The times under "{name}" are in UTC, and are changed to those of {zone}.',
                name=table.headings_of(field)[0],
                zone=zone,
            )
            table = replace(table, remarks=(*table.remarks, Remark(said)))
            table = table.with_column(field, [local[cell] or cell for cell in cells])
    return table


def _names(table: Table) -> Table:
    if {"first_name", "contact"}.isdisjoint(table.fields):
        return table
    return _filled(
        table,
        "dealer",
        lambda name, *person: name if has_value(name) else _spaced(*person) or name,
        "first_name",
        "contact",
    )


def _streets(table: Table) -> Table:
    if "street_number" in table.fields:
        table = _filled(
            table,
            "address",
            lambda street, number: (
                street if f"{street} ".startswith((f"{number} ", f"{number},")) else _spaced(number, street)
            ),
            "street_number",
        )
    if "apartment" in table.fields:
        table = _filled(
            table,
            "address_2",
            lambda line, unit: _spaced(
                f"#{unit}" if unit.isalnum() and len(unit) < 5 and has_value(unit) else unit, line
            ),
            "apartment",
        )
    return table


def _other_addresses(table: Table) -> Table:
    """Where the car is not at its seller's address, nothing of that address may stay."""
    others = [
        cell if has_value(cell) and kind_of(cell) in Kind.ADDRESS | Kind.STREET | Kind.LOCALITY else ""
        for cell in table.column("other_address")
    ]
    for field in (
        ("address", "address_2", "town", "postal_code", "latitude", "longitude", "coordinates") if any(others) else ()
    ):
        if field == "address" or field in table.fields:
            pairs = zip(_cells(table, field), others, strict=True)
            table = table.with_column(
                field, [(other if field == "address" else "") if other else cell for cell, other in pairs]
            )
    return table


def _coordinates(table: Table) -> Table:
    """A car in a field has them in place of an address."""
    for field in ("address", "postal_code"):
        points = {
            cell
            for cell in set(table.column(field))
            if re.search(r"\d[.,]\d{3}|°", cell) and not codes_in(cell) and kind_of(cell) is Kind.COORDINATES
        }
        if points:
            table = _filled(
                table, "coordinates", lambda old, cell, points=points: old or (cell if cell in points else ""), field
            )
            table = table.with_column(field, ["" if cell in points else cell for cell in table.column(field)])
    return table


def _date_spans(table: Table) -> Table:
    """A window of days, as "2027-03-15 to 2027-03-18"."""
    for field in ("date", "window"):
        spans = {cell: span for cell in set(table.column(field)) if (span := date_span(cell))}
        if spans:
            cells = table.column(field)
            for end, into in enumerate(("date", "last_date")):
                pairs = zip(_cells(table, into), cells, strict=True)
                table = table.with_column(into, [spans[cell][end] if cell in spans else old for old, cell in pairs])
            table = table.with_column(field, ["" if cell in spans else cell for cell in table.column(field)])
    return table


def _body_styles(table: Table) -> Table:
    """A sedan may be of any size, so it is as if none were given."""
    cells = table.column("size")
    styles = {cell for cell in set(cells) if car_traits.is_body_style(cell)}
    rows = [row.number for row, cell in zip(table.rows, cells, strict=False) if cell in styles]
    if not rows:
        return table
    table = _said(table, rows, _("a kind of body is not a size, so it is not used."))
    return table.with_column("size", ["" if cell in styles else cell for cell in cells])


def _towing(table: Table) -> Table:
    """A form may ask for wheels, for rolling and for a flatbed. One bad answer puts the car on the deck."""
    asked = [
        at
        for at, field in enumerate(table.fields)
        if field in ("towable", "not_towable") and table.headings[at] in table.guessed
    ]
    answers = [_towable_by(table, at) for at in asked]
    if not asked or (
        len(asked) == 1 and all(map(car_traits.is_towability, filter(has_value, table.column("towable"))))
    ):
        return table
    # A cell that is not understood comes first, to be refused.
    worst = [
        max(cells, key=lambda cell: {"": 0, "yes": 1, "no": 2}.get(cell, 3)) for cells in zip(*answers, strict=True)
    ]
    fields = tuple(
        "towable" if at == asked[0] else "merged" if at in asked else field for at, field in enumerate(table.fields)
    )
    return replace(table, fields=fields).with_column("towable", worst)


def _towable_by(table: Table, index: int) -> list[str]:
    cells, negated = [row.cells[index] for row in table.rows], table.fields[index] == "not_towable"
    if not negated and not all(map(car_traits.is_towability, filter(has_value, cells))):  # wheels, counted or described
        cells = [{True: "yes", False: "no", None: cell}[car_traits.has_its_wheels(cell)] for cell in cells]
    marks = Marks(cells)

    def answer(cell: str) -> str:
        if not has_value(cell):
            return "no" if marks.blank_is_no and not negated else ""
        try:
            return "yes" if car_traits.towable(cell, marks, negated=negated) else "no"
        except ValueError:
            return cell

    return list(map(answer, cells))


def _notes(table: Table) -> Table:
    """Where no column says whether a car can be towed, a note such as "no wheels" does."""
    notes = [at for at, field in enumerate(table.fields) if field == "notes"]
    if not notes or not {"towable", "not_towable", "condition"}.isdisjoint(table.fields):
        return table
    found = [car_traits.needs_the_deck(" ; ".join(row.cells[at] for at in notes)) for row in table.rows]
    rows = [row.number for row, needs in zip(table.rows, found, strict=True) if needs]
    if not rows:
        return table
    table = _said(table, rows, _("the note says that the car cannot be towed, so it goes on the deck."))
    return table.with_column("towable", ["no" if needs else "" for needs in found])


def _cells(table: Table, field: str) -> list[str]:
    return table.column(field) or [""] * len(table.rows)


def _filled(table: Table, field: str, value: Callable[..., str], *others: str) -> Table:
    """`value` makes each new cell from the field's own and the others'."""
    return table.with_column(field, list(map(value, *(_cells(table, name) for name in (field, *others)))))


def _spaced(*parts: str) -> str:
    return " ".join(filter(has_value, parts))


def _said(table: Table, rows: Sequence[int], message: str) -> Table:
    return replace(table, remarks=(*table.remarks, about_rows(rows, message))) if rows else table
