"""Columns that are not read. All are named, and one gets a hint only where its heading and its cells give cause."""

import re

from elv_core.errors import Remark
from elv_core.intake.car_list.headings import COLUMNS, LIST, TEMPLATE
from elv_core.intake.cells.kinds import Kind, share_of
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.columns.header import as_typed
from elv_core.intake.columns.recognition import sample
from elv_core.intake.columns.remarks import quoted
from elv_core.intake.columns.table import Table
from elv_core.intake.word_matching import folded
from elv_core.language import _

_SIZE_WORD = re.compile(r"small|large|petite?|grande?|grosse|gros")  # "medium" may be a priority


def lacking(table: Table) -> list[str]:
    """The template's fields that no column gives."""
    return [field for field, stand_ins in TEMPLATE.items() if {field, *stand_ins}.isdisjoint(table.fields)]


def suggested_fields(table: Table) -> dict[int, str]:
    """For each unused column whose cells leave little doubt. Ticks leave some: they may mean the opposite."""
    likely = {
        _likely_field(table, index): index for index in reversed(range(len(table.fields))) if not table.fields[index]
    }
    return {index: field for field, index in likely.items() if field in ("opens", "size") and field not in table.fields}


def unused_column_warnings(table: Table) -> list[Remark]:
    warnings = [
        Remark(said) for index, field in enumerate(table.fields) if not field and (said := _suspicion(table, index))
    ]
    return [*warnings, Remark(_("Columns left unused: {names}.", names=quoted(table.unused)))] if table.unused else []


def holds_postal_codes(table: Table, index: int) -> bool:
    return any(map(codes_in, sample(table.rows, index)))


def _likely_field(table: Table, index: int) -> str:
    """One that the list leaves empty."""
    values, heading = sample(table.rows, index), as_typed(table.headings[index])
    are_marks = share_of(Kind.MARK, values) >= 0.5
    evidence = {
        "opens": share_of(Kind.TIME, values) >= 0.5 and not LIST.forbids(heading, "opens"),
        "size": COLUMNS["size"].share_accepted(values) >= 0.5
        and any(_SIZE_WORD.fullmatch(folded(cell)) for cell in values),
        "towable": are_marks and LIST.hint_in(heading, "towable") and not LIST.hint_in(heading, "four_wheel_drive"),
        "four_wheel_drive": are_marks and LIST.hint_in(heading, "four_wheel_drive"),
    }
    likely = (field for field, is_likely in evidence.items() if is_likely)
    return next(
        (field for field in likely if not any(any(table.column(name)) for name in (field, *TEMPLATE[field]))), ""
    )


def _suspicion(table: Table, index: int) -> str:
    heading, values = table.headings[index], sample(table.rows, index)
    if field := _likely_field(table, index):
        return _(
            'The column "{name}" is not used, but is likely to hold "{label}", which the list does not give. '
            "If it does, rename it.",
            name=heading,
            label=COLUMNS[field].label,
        )
    named = [COLUMNS[meaning.field] for meaning in LIST.meanings(as_typed(heading)) if meaning.is_sure]
    if values and named and not any(column.share_accepted(values) for column in named):
        return _(
            'The column "{name}" is not used, as "{cell}" does not suit "{label}".',
            name=heading,
            cell=values[0][:60],
            label=named[0].label,
        )
    if holds_postal_codes(table, index) and not LIST.forbids(heading, "address") and _differs_in_place(table, index):
        return _(
            'The column "{name}" is not used, but holds other postal codes. Check where the cars are.', name=heading
        )
    if share_of(Kind.HOURS, values) >= 0.5 and not LIST.forbids(heading, "window"):
        return _('The column "{name}" is not used, but holds hours. Check the windows.', name=heading)
    return ""


def _differs_in_place(table: Table, index: int) -> bool:
    used = [at for at, field in enumerate(table.fields) if field in COLUMNS and COLUMNS[field].is_place]
    return any(
        set(codes_in(row.cells[index])) - set(codes_in(" ".join(row.cells[at] for at in used)))
        for row in table.rows[:60]
    )
