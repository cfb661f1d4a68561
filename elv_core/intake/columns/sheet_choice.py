"""The sheet of a file that holds the table."""

from collections.abc import Sequence
from dataclasses import replace

from elv_core.errors import InputError, Remark
from elv_core.intake.columns.header import find_header
from elv_core.intake.columns.remarks import quoted
from elv_core.intake.columns.vocabulary import Vocabulary
from elv_core.intake.files.delimited import split_text
from elv_core.intake.files.encodings import decode
from elv_core.intake.files.markup import is_markup, read_markup
from elv_core.intake.files.sheet import Sheet
from elv_core.intake.files.workbook import is_workbook, read_workbook
from elv_core.language import _


class SeveralSheets(InputError):  # noqa: N818
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(
            _(
                "The workbook has a table on several sheets: {names}. Choose one (--sheet), or save it alone.",
                names=quoted(names),
            )
        )
        self.names = tuple(names)


def chosen_sheet(content: bytes, vocabulary: Vocabulary, most_rows: int, name: str | None) -> Sheet:
    sheets = [_split_again(sheet, vocabulary, most_rows) for sheet in _sheets(content, vocabulary, most_rows)]
    if not sheets:
        raise InputError(_("The file is empty."))
    if name is not None and sheets[0].name:
        if named := [sheet for sheet in sheets if sheet.name.casefold() == name.casefold()]:
            return named[0]
        names = quoted(sheet.name for sheet in sheets)
        raise InputError(_('The workbook has no sheet "{name}". Choose from {names}.', name=name, names=names))
    return sheets[0] if len(sheets) == 1 else _likeliest(sheets, vocabulary)


def _sheets(content: bytes, vocabulary: Vocabulary, most_rows: int) -> list[Sheet]:
    if is_workbook(content):
        return [sheet for sheet in read_workbook(content, most_rows) if sheet.rows]
    text, remarks = decode(content)
    sheets = read_markup(text, most_rows) if is_markup(text) else [split_text(text, vocabulary.score, most_rows)]
    return [replace(sheet, remarks=(*remarks, *sheet.remarks)) for sheet in sheets if sheet.rows]


def _split_again(sheet: Sheet, vocabulary: Vocabulary, most_rows: int) -> Sheet:
    """French Excel opens a file with commas as a single column, and people save it so."""
    if any(len(row.filled) > 1 for row in sheet.rows):
        return sheet
    lines = {row.number: row.filled[0] for row in sheet.rows}
    text = "\n".join(lines.get(number, "") for number in range(1, sheet.rows[-1].number + 1))
    split = split_text(text, vocabulary.score, most_rows)
    return replace(sheet, rows=split.rows, separator=split.separator) if _score(split, vocabulary) > 1 else sheet


def _likeliest(sheets: list[Sheet], vocabulary: Vocabulary) -> Sheet:
    best = max(_score(sheet, vocabulary) for sheet in sheets)
    likely = [sheet for sheet in sheets if 2 * _score(sheet, vocabulary) > best] or sheets
    likely = [sheet for sheet in likely if len(sheet.rows) > 1] or likely[:1]
    if any(sheet.rows != likely[0].rows for sheet in likely):
        raise SeveralSheets([sheet.name for sheet in likely])
    chosen = likely[0]
    if others := [sheet.name for sheet in sheets if sheet is not chosen and len(sheet.rows) > 1]:
        said = _('Only the sheet "{name}" was read, not {others}.', name=chosen.name, others=quoted(others))
        return replace(chosen, remarks=(*chosen.remarks, Remark(said)))
    return chosen


def _score(sheet: Sheet, vocabulary: Vocabulary) -> int:
    header = find_header(sheet, vocabulary)
    return vocabulary.score(header.names) if header else 0
