"""Rate cards that are laid out otherwise, turned into a row for each broker and prefix."""

from dataclasses import replace

from elv_core.intake.cells.blanks import has_value
from elv_core.intake.columns.table import Table
from elv_core.intake.columns.vocabulary import Column
from elv_core.intake.files.sheet import Row

LAST_PREFIX = "last_prefix"


def with_ranges_joined(table: Table) -> Table:
    """A range may have a column for each end."""
    if not {"postal_prefix", LAST_PREFIX} <= set(table.fields):
        return replace(table, fields=tuple("" if held == LAST_PREFIX else held for held in table.fields))
    ends = zip(table.column("postal_prefix"), table.column(LAST_PREFIX), strict=True)
    return table.with_column("postal_prefix", [f"{a}-{z}" if has_value(z) and a != z else a for a, z in ends])


def with_prefixes_in_rows(table: Table, prefix: Column) -> Table:
    """A card may have a row for each broker and a column for each prefix."""
    across = [at for at, heading in enumerate(table.headings) if not table.fields[at] and prefix.accepts(heading)]
    if not across or "broker" not in table.fields or not {"postal_prefix", "price"}.isdisjoint(table.fields):
        return table
    others = [at for at in range(len(table.headings)) if at not in across]
    rows = tuple(
        Row(row.number, (*(row.cells[other] for other in others), table.headings[at], row.cells[at]))
        for row in table.rows
        for at in across
        if has_value(row.cells[at])
    )
    added = ("postal_prefix", "price")
    headings, fields = ((*(names[at] for at in others), *added) for names in (table.headings, table.fields))
    return replace(table, headings=headings, fields=fields, rows=rows)
