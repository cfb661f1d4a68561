"""A table: a sheet's data rows, and the field that each column holds. Its cells are still as typed."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from elv_core.errors import InputError, Remark
from elv_core.intake.columns.data_rows import data_rows, with_borrowed_cells
from elv_core.intake.columns.header import Header, distinct_headings, find_header, has_postal_code
from elv_core.intake.columns.recognition import recognise
from elv_core.intake.columns.remarks import quoted
from elv_core.intake.columns.sheet_choice import chosen_sheet
from elv_core.intake.columns.vocabulary import Vocabulary
from elv_core.intake.files.sheet import MAX_CELLS, Row, Sheet, column_letter
from elv_core.intake.files.source import Source, read_bytes
from elv_core.intake.word_matching import key
from elv_core.language import _, joined

Answers = Mapping[str, str]  # a person's word on what a heading means: the field, or "" for a column to leave unused

OVERFLOW = "overflow"  # the field of cells that lie past the end of the header
OVERFLOW_HEADING = "Extra cells"
_SPARE_ROWS = 1_500  # titles, totals and the empty rows of a form, which do not count towards a limit


@dataclass(frozen=True)
class Table:
    headings: tuple[str, ...]
    fields: tuple[str, ...]  # of each column; "" where it is unused
    rows: tuple[Row, ...]
    remarks: tuple[Remark, ...] = ()  # about the file as a whole
    guessed: tuple[str, ...] = ()  # the headings whose field is only probable
    has_header: bool = True

    @classmethod
    def typed(cls, vocabulary: Vocabulary, rows: Sequence[Sequence[str]]) -> "Table":
        """Rows from a page's own table, which has the vocabulary's columns."""
        labels = tuple(str(column.label) for column in vocabulary.columns.values())
        return cls(labels, tuple(vocabulary.columns), tuple(Row(n, tuple(row)) for n, row in enumerate(rows, 1)))

    @property
    def unused(self) -> list[str]:
        return self.headings_of("")

    def headings_of(self, field: str) -> list[str]:
        return [heading for heading, held in zip(self.headings, self.fields, strict=True) if held == field]

    def column(self, field: str) -> list[str]:
        """The cells that hold a field, from the top; none if no column does."""
        index = self.fields.index(field) if field in self.fields else None
        return [] if index is None else [row.cells[index] for row in self.rows]

    def with_column(self, field: str, cells: Sequence[str]) -> "Table":
        """The cells take the place of the field's own, or make a new column at the right."""
        at = self.fields.index(field) if field in self.fields else len(self.fields)
        pairs = zip(self.rows, cells, strict=True)
        rows = tuple(Row(row.number, (*row.cells[:at], cell, *row.cells[at + 1 :])) for row, cell in pairs)
        if field in self.fields:
            return replace(self, rows=rows)
        heading = f"{field} (column {column_letter(at)})" if field in self.headings else field
        return replace(self, headings=(*self.headings, heading), fields=(*self.fields, field), rows=rows)

    def answered(self, answers: Answers) -> "Table":
        """The table with the fields that a person chose. An answer takes its field from any other column."""
        given = {key(heading): field for heading, field in answers.items()}
        taken = {given.get(key(heading)) for heading in self.headings}
        fields = tuple(
            given.get(key(heading), "" if field in taken else field)
            for heading, field in zip(self.headings, self.fields, strict=True)
        )
        return replace(self, fields=fields, guessed=tuple(name for name in self.guessed if key(name) not in given))


def read_table(source: Source, vocabulary: Vocabulary, most_rows: int, *, sheet: str | None = None) -> Table:
    chosen = chosen_sheet(read_bytes(source), vocabulary, most_rows + _SPARE_ROWS, sheet)
    too_long = InputError(_("The file has more than {most:,} rows, which is the limit. Split it.", most=most_rows))
    if len(chosen.rows) > most_rows + _SPARE_ROWS:
        raise too_long
    header = find_header(chosen, vocabulary)
    start = chosen.rows.index(header.rows[-1]) + 1 if header else 0
    rows, left_out = data_rows(chosen.rows[start:], header, vocabulary)
    if len(rows) > most_rows:
        raise too_long
    headings, rows = _squared(header, rows, chosen.separator)
    rows, borrowed = with_borrowed_cells(rows, headings, vocabulary)
    fields, guessed = recognise(headings, rows, vocabulary)
    if headings[-1:] == (OVERFLOW_HEADING,):
        fields = (*fields[:-1], OVERFLOW)
    remarks = (*chosen.remarks, *_header_remarks(chosen, header, vocabulary), *left_out, *borrowed)
    return Table(headings, fields, tuple(rows), remarks, guessed, header is not None)


def column_faults(table: Table, vocabulary: Vocabulary) -> list[Remark]:
    """What must be settled about the columns before any row can be read."""
    missing = vocabulary.missing(table.fields)
    if missing and not table.has_header:
        names = tuple(group[0] for group in vocabulary.required)
        advice = _(
            "The first row holds data, not headings. Add a row that names the columns: {names:commas}, ...", names=names
        )
        return [Remark(advice)]
    faults = [
        _('The columns {names} all stand for "{label}". Keep only one.', names=quoted(headings), label=column.label)
        for field, column in vocabulary.columns.items()
        if len(headings := table.headings_of(field)) > 1 and not column.is_joined
    ]
    unknown = [_("These columns were not recognised: {names}.", names=quoted(table.unused))] if table.unused else []
    for group in missing:
        faults.append(
            joined([_('No column is headed "{name}". Add or rename one.', name=group[0]), *unknown], "spaces")
        )
    return [Remark(fault) for fault in faults]


def guess_warnings(table: Table, vocabulary: Vocabulary) -> list[Remark]:
    return [
        Remark(_('The column "{name}" is taken as "{label}".', name=heading, label=vocabulary.columns[field].label))
        for heading, field in zip(table.headings, table.fields, strict=True)
        if heading in table.guessed and field in vocabulary.columns
    ]


def _header_remarks(sheet: Sheet, header: Header | None, vocabulary: Vocabulary) -> list[Remark]:
    if header is None:
        return []
    above = [
        Remark(_("left out, as it lies above the headings."), row.number)
        for row in sheet.rows[: sheet.rows.index(header.rows[0])]
        if len(row.filled) > 2 and (has_postal_code(row) or not vocabulary.score(row.cells))
    ]
    return above + [Remark(_("left out, as it belongs to the headings."), row.number) for row in header.rows[1:]]


def _squared(header: Header | None, rows: list[Row], separator: str) -> tuple[tuple[str, ...], list[Row]]:
    """A heading for each column that holds something, and rows as wide as the headings."""
    names = header.names if header else ()
    if header and separator and any(_overflow(row, len(names), separator) for row in rows):
        width = len(names)
        rows = [Row(row.number, (*_pick(row.cells, range(width)), _overflow(row, width, separator))) for row in rows]
        names = (*names, OVERFLOW_HEADING)
    kept = sorted(
        {index for cells in (names, *(row.cells for row in rows)) for index, cell in enumerate(cells) if cell}
    )
    if len(kept) * len(rows) > MAX_CELLS:
        raise InputError(
            _("The table has more than {most:,} cells. Save only the columns that you need.", most=MAX_CELLS)
        )
    is_gapless = kept == list(range(len(kept)))
    rows = [
        row if is_gapless and len(row.cells) == len(kept) else Row(row.number, _pick(row.cells, kept)) for row in rows
    ]
    if header:
        return distinct_headings(_pick(names, kept), kept), rows
    # Answers about a list with no header are worth keeping only for another of the same width.
    return tuple(f"Column {column_letter(index)} of {len(kept)}" for index in kept), rows


def _overflow(row: Row, width: int, separator: str) -> str:
    """Cells past the header mean that a separator inside a value, as in 80,50, has shifted the rest."""
    extra = row.cells[width:]
    if any(extra):
        return separator.join(extra)
    split_decimal = extra and separator == "," and re.search(r"(?:^|\t)\d+\t\d\d?\b", "\t".join(row.cells[1:]))
    return separator if split_decimal else ""


def _pick(cells: Sequence[str], indices: Sequence[int]) -> tuple[str, ...]:
    return tuple(cells[index] if index < len(cells) else "" for index in indices)
