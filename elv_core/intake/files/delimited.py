"""Rows from CSV, TSV and pasted text."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator

from elv_core.errors import InputError, Remark
from elv_core.intake.files.sheet import MAX_COLUMNS, Sheet, filled_rows
from elv_core.language import _

HeaderScore = Callable[[list[str]], int]  # how many headings a row holds

_SEPARATORS = "\t;,|"
_SAMPLE_CHARACTERS = 50_000
_SAMPLE_ROWS = 60
_HEADER_ROWS = 20
_MOST_LINES = 1_100_000  # Excel may write out every row of a sheet, empty
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_OTHER_FORMAT = re.compile(r"\s*(%PDF|\{\\rtf)", re.IGNORECASE)


def split_text(text: str, score: HeaderScore, most_rows: int) -> Sheet:
    if _OTHER_FORMAT.match(text):
        raise InputError(
            _("This is a document, not a table. Copy its rows to a spreadsheet, and save that as xlsx or CSV.")
        )
    text = text.replace("\r\r\n", "\r\n")
    if max(text.count("\n"), text.count("\r")) > _MOST_LINES:
        raise InputError(_("The file has more lines than a spreadsheet can hold. Save only the rows that you need."))
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]  # Excel does not show or count this line
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text[:_SAMPLE_CHARACTERS], candidate, score))
    return Sheet("", filled_rows(_lines(_with_dittos_quoted(text, separator), separator), most_rows), separator)


def _fit(sample: str, separator: str, score: HeaderScore) -> tuple[int, int]:
    """The right separator reveals the most headings, or else gives the most rows of one width."""
    lines = csv.reader(io.StringIO(sample, newline=""), delimiter=separator)
    rows = [row[:MAX_COLUMNS] for row in itertools.islice(filter(any, lines), _SAMPLE_ROWS) if len(row) > 1]
    widths = Counter(map(len, rows))
    return max(map(score, rows[:_HEADER_ROWS]), default=0), max(widths.values(), default=0)


def _with_dittos_quoted(text: str, separator: str) -> str:
    """In pasted rows a quotation mark alone in its cell is a ditto mark. Read so, the row is as wide as the last."""
    if f'"{separator}' not in text and f'{separator}"' not in text:
        return text
    lines, width = text.split("\n"), 0
    for index, line in enumerate(lines):
        cells = line.rstrip("\r").split(separator)
        if '"' not in line:
            width = len(cells)
        elif len(cells) == width > 1 and cells.count('"') == line.count('"'):
            lines[index] = line.replace('"', '"' * 4)
    return "\n".join(lines)


def _lines(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    source = io.StringIO(text, newline="")
    reader = csv.reader(source, delimiter=separator, skipinitialspace=separator != " ")
    width = 0
    for number in itertools.count(1):
        start, first_line = source.tell(), reader.line_num
        try:
            cells = next(reader, None)
        except csv.Error as error:
            raise _open_quote(number) from error
        if cells is None:
            return
        if not any(cells):
            continue
        raw = text[start : source.tell()]
        if reader.line_num - first_line > 1 and _swallows_rows(cells, raw, separator, width):
            raise _open_quote(number)
        width = max(width, len(cells))
        yield number, _with_literal_quotes(cells, raw, separator)


def _swallows_rows(cells: list[str], raw: str, separator: str, width: int) -> bool:
    """A quoted cell may run over several lines, but then it is closed, and does not hold a row's worth of cells."""
    longest = max((cell.count(separator) for cell in cells if "\n" in cell or "\r" in cell), default=0)
    return raw.count('"') % 2 == 1 or longest >= max(width - 1, 3)


def _with_literal_quotes(cells: list[str], raw: str, separator: str) -> list[str]:
    """Pasted rows are not quoted, so the marks in `"Big" Auto` belong to the name."""
    if '"' not in raw:
        return cells
    typed = raw.rstrip("\r\n").split(separator)
    if len(typed) != len(cells):
        return cells
    return [
        as_typed if re.fullmatch(r'\s*"[^"]+"\s*[^"\s].*', as_typed) else cell
        for cell, as_typed in zip(cells, typed, strict=True)
    ]


def _open_quote(number: int) -> InputError:
    message = _('a cell is far too long, or opens a quotation mark (") and never closes it. Remove the mark.')
    return InputError([Remark(message, number)])
