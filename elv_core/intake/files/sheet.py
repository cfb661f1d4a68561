"""A sheet: the rows that hold something, as text, under the numbers that a spreadsheet shows."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from elv_core.errors import InputError, Remark
from elv_core.language import _

MAX_COLUMNS = 256
MAX_CELLS = 5_000_000
TOO_WIDE = _(
    "The file has more than {columns} columns or {cells:,} cells. Save only those that you need.",
    columns=MAX_COLUMNS,
    cells=MAX_CELLS,
)
HIDDEN_ROWS = _("The workbook has hidden or filtered rows. They are read like the others.")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ufffe\uffff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
_FORCED_TEXT = re.compile('="([^"]*)"')  # how exports keep Excel from turning 007 into 7


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    cells: tuple[str, ...]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: tuple[Row, ...]
    separator: str = ""  # only a text file has one
    remarks: tuple[Remark, ...] = ()


def clean(cell: str) -> str:
    """The cell as it looks on screen: on one line, without padding or invisible marks."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _CONTROL.sub(" ", _INVISIBLE.sub("", cell)))
    cell = cell.strip()
    forced = cell.startswith('="') and _FORCED_TEXT.fullmatch(cell)
    return forced[1].strip() if forced else cell


def filled_rows(lines: Iterable[tuple[int, Sequence[str]]], most_rows: int) -> tuple[Row, ...]:
    """Reading stops one row past `most_rows`, so that a file far too long costs no more than one at the limit."""
    rows: list[Row] = []
    cells = 0
    for number, line in lines:
        if not any(line):
            continue
        row = Row(number, _cleaned(line[:MAX_COLUMNS]))
        cells += len(row.cells)
        if any(line[MAX_COLUMNS:]) or cells > MAX_CELLS:
            raise InputError(TOO_WIDE)
        if any(row.cells):
            rows.append(row)
        if len(rows) > most_rows:
            break
    return tuple(rows)


def _cleaned(line: Sequence[str]) -> tuple[str, ...]:
    """Most rows need only their padding taken off, which one look at the whole row shows."""
    whole = "".join(line)
    is_plain = whole.isprintable() and '="' not in whole and unicodedata.is_normalized("NFC", whole)
    return tuple(map(str.strip if is_plain else clean, line))


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
