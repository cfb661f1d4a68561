"""Rows of a file that are no car, or that lean on the row above. Each is said."""

from dataclasses import replace

from elv_core.intake.car_list.headings import IDENTITY
from elv_core.intake.car_list.row_hours import HOUR_FIELDS
from elv_core.intake.columns.remarks import about_rows
from elv_core.intake.columns.table import Table
from elv_core.intake.files.sheet import Row
from elv_core.intake.word_matching import key, meanings
from elv_core.language import _

_IS_PICKUP = meanings(
    {
        True: "p, pu, pickup, collect, collection, ramassage, cueillette, collecte, chargement",
        False: "d, do, drop, dropoff, delivery, livraison, dépôt, dépose, déchargement, start, end, return, retour",
    }
)
_NAME = frozenset({"dealer", "first_name", "contact"})
_PLACE = frozenset(
    {
        "postal_code",
        "address",
        "address_2",
        "street_number",
        "apartment",
        "town",
        "latitude",
        "longitude",
        "coordinates",
    }
)
_OF_DEALER = (_NAME, _PLACE, HOUR_FIELDS, {"phone"}, {"email"}, {"date"}, {"last_date"})


def without_drop_offs(table: Table) -> Table:
    """A route planner has a row for the pickup and one for the drop-off. Some call every stop a delivery."""
    index = next((index for index in range(len(table.fields)) if _tells_stops_apart(table, index)), None)
    fields = tuple(
        "order_type" if at == index else "" if field == "order_type" else field for at, field in enumerate(table.fields)
    )
    if index is None:
        return replace(table, fields=fields)
    dropped = {row.number for row in table.rows if _IS_PICKUP.get(key(row.cells[index])) is False}
    return replace(
        table,
        fields=fields,
        rows=tuple(row for row in table.rows if row.number not in dropped),
        remarks=(*table.remarks, about_rows(sorted(dropped), _("left out, as it is a drop-off, not a car."))),
        guessed=tuple(heading for heading in table.guessed if heading != table.headings[index]),
    )


def _tells_stops_apart(table: Table, index: int) -> bool:
    if table.fields[index] not in ("", "order_type"):
        return False
    cells = {row.cells[index] for row in table.rows} - {""}
    if any(len(cell) == 1 for cell in cells) and not table.fields[index]:  # a bare P and D may be a gear lever's
        return False
    said = [_IS_PICKUP.get(key(cell)) for cell in cells] if len(cells) < 10 else []
    return True in said and False in said and said.count(None) <= 1


def with_dealers_carried_down(table: Table) -> Table:
    """A dealer is written once, and its other cars follow. If its own line has no car, that line is only a heading."""
    groups = [[at for at, field in enumerate(table.fields) if field in group] for group in _OF_DEALER]
    name, place, __, phone = groups[:4]
    car = [at for at, field in enumerate(table.fields) if field in (*IDENTITY, "size", "length_m")]
    rows: list[Row] = []
    carried, headings = [], []
    for row in table.rows:
        above = rows[-1] if rows else row
        is_bare = not _holds(row, place) or (not _holds(row, name) and _holds(above, name))
        leans = is_bare and above.number == row.number - 1 and _holds(row, car) and _holds(above, place)
        if not leans or any(row.cells[at] not in ("", above.cells[at]) for at in (*name, *place, *phone)):
            rows.append(row)
            continue
        lacking = {at for group in groups if not _holds(row, group) for at in group}
        if not _holds(above, car):
            headings.append(rows.pop().number)
            lacking |= {at for at, cell in enumerate(row.cells) if not cell and table.fields[at] == "notes"}
        rows.append(Row(row.number, tuple((above if at in lacking else row).cells[at] for at in range(len(row.cells)))))
        carried.append(row.number)
    said = (
        (carried, _("the dealer, its place and its hours are taken from the row above.")),
        (headings, _("left out, as it only names the dealer of the cars below it.")),
    )
    return replace(table, rows=tuple(rows), remarks=(*table.remarks, *(about_rows(*one) for one in said if one[0])))


def _holds(row: Row, indices: list[int]) -> bool:
    return any(row.cells[index] for index in indices)
