"""Columns that are not read, and what each may have been meant for."""

import re

from elv_core.errors import Remark
from elv_core.intake.car_list.headings import COLUMNS, LIST, TEMPLATE
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.columns.header import as_typed
from elv_core.intake.columns.recognition import sample
from elv_core.intake.columns.remarks import quoted
from elv_core.intake.columns.table import Table
from elv_core.intake.word_matching import folded
from elv_core.language import _

_SUGGESTED = ("postal_code", "window", "opens", "closes")
_MONEY_WORD = re.compile(r"\b(?:price|prix|cost|cout|tarif|rate|fee|frais|broker|courtier)\b|\$")


def lacking(table: Table) -> list[str]:
    """The template's fields that no column gives."""
    return [field for field, stand_ins in TEMPLATE.items() if {field, *stand_ins}.isdisjoint(table.fields)]


def likely_fields(table: Table, index: int) -> list[str]:
    """The fields that the list leaves empty and that this column's cells would suit."""
    values, heading = sample(table.rows, index), table.headings[index]
    empty = [
        field for field, others in TEMPLATE.items() if not any(any(table.column(name)) for name in (field, *others))
    ]
    if {"opens", "closes"} <= set(empty):
        empty.insert(empty.index("opens"), "window")
    if "postal_code" not in table.fields and not any(map(codes_in, table.column("address"))):
        empty = list(dict.fromkeys(["postal_code", *empty]))
    suited = [field for field in empty if field != "dealer" and COLUMNS[field].share_accepted(values) >= 0.5]
    if all(value.replace(".", "").replace(",", "").isdecimal() for value in values):  # figures suit almost anything
        return [field for field in suited if _suits_figures(field, heading, values)]
    return suited


def suggested_fields(table: Table) -> dict[int, str]:
    """For each unused column whose cells leave little doubt. Ticks leave some: they may mean the opposite."""
    suggested: dict[int, str] = {}
    for index, (heading, held) in enumerate(zip(table.headings, table.fields, strict=True)):
        likely = [] if held or LIST.is_contrary(heading) else likely_fields(table, index)
        if fields := [
            field for field in likely if field in _SUGGESTED and field not in (*table.fields, *suggested.values())
        ]:
            suggested[index] = fields[0]
    return suggested


def unused_column_warnings(table: Table) -> list[Remark]:
    warnings = [
        Remark(said) for index, field in enumerate(table.fields) if not field and (said := _suspicion(table, index))
    ]
    return [*warnings, Remark(_("Columns left unused: {names}.", names=quoted(table.unused)))] if table.unused else []


def holds_postal_codes(table: Table, index: int) -> bool:
    return any(map(codes_in, sample(table.rows, index)))


def _suspicion(table: Table, index: int) -> str:
    heading, values = table.headings[index], sample(table.rows, index)
    if labels := tuple(quoted([COLUMNS[field].label]) for field in likely_fields(table, index)):
        return _(
            'The column "{name}" is not used, but is likely to hold {labels:or}, which the list does not give. '
            "If it does, rename it.",
            name=heading,
            labels=labels,
        )
    named = [COLUMNS[meaning.field] for meaning in LIST.meanings(as_typed(heading)) if meaning.is_sure]
    if values and named and not any(column.share_accepted(values) for column in named):
        return _(
            'The column "{name}" is not used, as "{cell}" does not suit "{label}".',
            name=heading,
            cell=values[0][:60],
            label=named[0].label,
        )
    if holds_postal_codes(table, index) and not LIST.is_contrary(heading) and _differs_in_place(table, index):
        return _(
            'The column "{name}" is not used, but holds other postal codes. Check where the cars are.', name=heading
        )
    if values and not LIST.is_contrary(heading) and _holds_hours(values):
        return _('The column "{name}" is not used, but holds hours. Check the windows.', name=heading)
    return ""


def _holds_hours(values: list[str]) -> bool:
    return COLUMNS["window"].share_accepted(values) >= 0.5 and any(re.search(r"\d ?[:hap]", cell) for cell in values)


def _differs_in_place(table: Table, index: int) -> bool:
    used = [at for at, field in enumerate(table.fields) if field in COLUMNS and COLUMNS[field].is_place]
    return any(
        set(codes_in(row.cells[index])) - set(codes_in(" ".join(row.cells[at] for at in used)))
        for row in table.rows[:60]
    )


def _suits_figures(field: str, heading: str, values: list[str]) -> bool:
    if field == "broker_price":
        return _MONEY_WORD.search(folded(heading)) is not None
    if field in ("opens", "closes"):
        are_counts = any(re.fullmatch("[0-5]", value) for value in values)
        return not are_counts and not _MONEY_WORD.search(folded(heading))
    return field != "size"
