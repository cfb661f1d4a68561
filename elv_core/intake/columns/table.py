"""A table: a sheet's data rows, and the field that each column holds. Its cells are still as typed."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from elv_core.errors import InputError, Remark
from elv_core.intake.columns.header import OVERFLOW_HEADING, find_header, lay_out
from elv_core.intake.files.delimited import split_text
from elv_core.intake.files.encodings import decode
from elv_core.intake.files.sheet import Row, Sheet
from elv_core.intake.files.source import Source, read_bytes
from elv_core.intake.files.workbook import is_workbook, read_workbook
from elv_core.intake.word_matching import Vocabulary, key

Answers = Mapping[str, str]  # a person's word on what a heading means: the field, or "" for a column to leave unused

OVERFLOW = "overflow"  # the field of cells that lie past the end of the header
JOINED_FIELDS = ("notes", "phone", "address")  # several columns may hold one of these
_SPARE_ROWS = 500  # titles, totals and notes, which do not count towards a limit


@dataclass(frozen=True)
class Table:
    headings: tuple[str, ...]
    fields: tuple[str, ...]  # of each column; "" where it is unused
    rows: tuple[Row, ...]
    remarks: tuple[Remark, ...] = ()  # about the file as a whole
    guessed: tuple[str, ...] = ()  # the headings whose field is only probable
    has_header: bool = True

    @property
    def unused(self) -> list[str]:
        return [heading for heading, field in zip(self.headings, self.fields, strict=True) if not field]

    def column(self, field: str) -> list[str]:
        """The cells that hold a field, from the top; none if no column does."""
        index = self.fields.index(field) if field in self.fields else None
        return [] if index is None else [row.cells[index] for row in self.rows]

    def answered(self, answers: Answers) -> "Table":
        """The table with the fields that a person chose. An answer takes its field from any other column."""
        given = {key(heading): field for heading, field in answers.items()}
        taken = {given.get(key(heading)) for heading in self.headings}
        fields = tuple(
            given.get(key(heading), "" if field in taken else field)
            for heading, field in zip(self.headings, self.fields, strict=True)
        )
        return replace(self, fields=fields, guessed=tuple(name for name in self.guessed if key(name) not in given))


class SeveralSheets(InputError):  # noqa: N818
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(
            f"The workbook has a table on several sheets: {quoted(names)}. Choose one (--sheet), or save it alone."
        )
        self.names = tuple(names)


def read_table(source: Source, vocabulary: Vocabulary, most_rows: int, *, sheet: str | None = None) -> Table:
    chosen = _choose(_sheets(read_bytes(source), vocabulary, most_rows + _SPARE_ROWS), vocabulary, sheet)
    too_long = InputError(f"The file has more than {most_rows:,} rows, which is the limit. Split it.")
    if len(chosen.rows) > most_rows + _SPARE_ROWS:
        raise too_long
    layout = lay_out(chosen, vocabulary)
    if len(layout.rows) > most_rows:
        raise too_long
    fields, guessed = _recognise(layout.headings, layout.rows, vocabulary)
    return Table(layout.headings, fields, layout.rows, (*chosen.remarks, *layout.remarks), guessed, layout.has_header)


def column_faults(table: Table, vocabulary: Vocabulary) -> list[Remark]:
    """What must be settled about the columns before any row can be read."""
    faults = []
    for field, column in vocabulary.columns.items():
        headings = [heading for heading, held in zip(table.headings, table.fields, strict=True) if held == field]
        if len(headings) > 1 and field not in JOINED_FIELDS:
            faults.append(Remark(f'The columns {quoted(headings)} all stand for "{column.label}". Keep only one.'))
    missing = vocabulary.missing(table.fields)
    if missing and not table.has_header:
        names = ", ".join(group[0] for group in vocabulary.required)
        return [Remark(f"The first row holds data, not headings. Add a row that names the columns: {names}, ...")]
    unknown = f" These columns were not recognised: {quoted(table.unused)}." if table.unused else ""
    return faults + [Remark(f'No column is headed "{group[0]}". Add or rename one.{unknown}') for group in missing]


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _sheets(content: bytes, vocabulary: Vocabulary, most_rows: int) -> list[Sheet]:
    if is_workbook(content):
        sheets = read_workbook(content, most_rows)
    else:
        text, remarks = decode(content)
        sheets = [replace(split_text(text, vocabulary, most_rows), remarks=tuple(remarks))]
    return [_split_again(sheet, vocabulary, most_rows) for sheet in sheets if sheet.rows]


def _split_again(sheet: Sheet, vocabulary: Vocabulary, most_rows: int) -> Sheet:
    """French Excel opens a file with commas as a single column, and people save it so."""
    if any(len(row.filled) > 1 for row in sheet.rows):
        return sheet
    lines = {row.number: row.filled[0] for row in sheet.rows}
    text = "\n".join(lines.get(number, "") for number in range(1, sheet.rows[-1].number + 1))
    split = split_text(text, vocabulary, most_rows)
    return replace(sheet, rows=split.rows, separator=split.separator) if _score(split, vocabulary) > 1 else sheet


def _score(sheet: Sheet, vocabulary: Vocabulary) -> int:
    header = find_header(sheet, vocabulary)
    return vocabulary.score(header.cells) if header else 0


def _choose(sheets: list[Sheet], vocabulary: Vocabulary, name: str | None) -> Sheet:
    if not sheets:
        raise InputError("The file is empty.")
    if name is not None and sheets[0].name:
        if named := [sheet for sheet in sheets if sheet.name.casefold() == name.casefold()]:
            return named[0]
        raise InputError(f'The workbook has no sheet "{name}". Choose from {quoted(sheet.name for sheet in sheets)}.')
    best = max(_score(sheet, vocabulary) for sheet in sheets)
    likely = [sheet for sheet in sheets if 2 * _score(sheet, vocabulary) > best] or sheets
    likely = [sheet for sheet in likely if len(sheet.rows) > 1] or likely[:1]
    if any(sheet.rows != likely[0].rows for sheet in likely):
        raise SeveralSheets([sheet.name for sheet in likely])
    chosen = likely[0]
    if others := [sheet.name for sheet in sheets if sheet is not chosen and len(sheet.rows) > 1]:
        said = Remark(f'Only the sheet "{chosen.name}" was read, not {quoted(others)}.')
        return replace(chosen, remarks=(*chosen.remarks, said))
    return chosen


def _recognise(
    headings: Sequence[str], rows: Sequence[Row], vocabulary: Vocabulary
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The field of each column, and the headings for which it is a guess."""
    names = [re.sub(r" \(column [A-Z]+\)$", "", heading) for heading in headings]
    fields = [OVERFLOW if name == OVERFLOW_HEADING else vocabulary.field_of(name) for name in names]
    for field in set(fields) - {""}:
        _drop_idle_twins(fields, field, rows)
    guesses = {
        index: guess
        for index, name in enumerate(names)
        if not fields[index] and (guess := vocabulary.guess(name)) and guess not in fields
        if not rows or any(vocabulary.columns[guess].accepts(row.cells[index]) for row in rows)
    }
    return (
        tuple(guesses.get(index, field) for index, field in enumerate(fields)),
        tuple(headings[index] for index in guesses),
    )


def _drop_idle_twins(fields: list[str], field: str, rows: Sequence[Row]) -> None:
    """Of several columns for one field, leave unused those that are empty or only repeat another."""
    twins = [index for index, held in enumerate(fields) if held == field]
    if len(twins) > 1:
        content = {index: tuple(row.cells[index] for row in rows) for index in twins}
        distinct = {cells: index for index, cells in reversed(content.items()) if any(cells)}
        for index in set(twins) - set(distinct.values() or twins[:1]):
            fields[index] = ""
