"""Telling a sheet's header and data from its titles, totals and footnotes. No row is left out unsaid."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from elv_core.errors import InputError, Remark
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.files.sheet import MAX_CELLS, Row, Sheet, column_letter
from elv_core.intake.word_matching import Vocabulary, folded, key

OVERFLOW_HEADING = "Extra cells"

_HEADER_WITHIN_ROWS = 50
_TOTAL = re.compile(
    r"(?:(?:grand|sous|sub)[ -]?)?(?:totals?|totaux|somme|sum)(?: (?:general|du jour|cost|price|prix))?"
    r"(?: ?[:=(].*| \d.*)?"
)
_FIGURE = re.compile(r"[-+$ ]*\d[\d\s.,]*(?:\$| cars?| autos?| voitures?| vehicules?)?|[-–—=_]+")


@dataclass(frozen=True)
class Layout:
    headings: tuple[str, ...]  # none is empty, and no two are alike
    rows: tuple[Row, ...]  # each as wide as the headings
    remarks: tuple[Remark, ...]
    has_header: bool


def find_header(sheet: Sheet, vocabulary: Vocabulary) -> Row | None:
    """The row that names the most fields, or else the first wide one. None where the data starts at once."""
    top = sheet.rows[:_HEADER_WITHIN_ROWS]
    if not top:
        return None
    best = max(top, key=lambda row: (vocabulary.score(row.cells), len(row.filled) > 1))
    usual_width = sorted(len(row.filled) for row in top)[len(top) // 2]
    wide = [row for row in top if 2 * len(row.filled) > usual_width]
    score = vocabulary.score(best.cells)
    if score > 2 or (score and best in wide and not _has_postal_code(best)):
        return best
    return None if _has_postal_code(wide[0]) else wide[0]


def lay_out(sheet: Sheet, vocabulary: Vocabulary) -> Layout:
    header = find_header(sheet, vocabulary)
    start = sheet.rows.index(header) + 1 if header else 0
    remarks = [
        Remark("left out, as it lies above the headings.", row.number)
        for row in sheet.rows[: max(0, start - 1)]
        if len(row.filled) > 2 and (_has_postal_code(row) or not vocabulary.score(row.cells))
    ]
    rows = _data_rows(sheet.rows[start:], header, remarks)
    names = header.cells if header else ()
    if header and sheet.separator and any(_overflow(row, len(names), sheet.separator) for row in rows):
        rows = [_with_overflow(row, len(names), sheet.separator) for row in rows]
        names = (*names, OVERFLOW_HEADING)
    kept = sorted({index for cells in (names, *(row.cells for row in rows)) for index in _filled_indices(cells)})
    if len(kept) * len(rows) > MAX_CELLS:
        raise InputError(f"The table has more than {MAX_CELLS:,} cells. Save only the columns that you need.")
    rows = [Row(row.number, _pick(row.cells, kept)) for row in rows]
    # Answers about a list with no header are worth keeping only for another of the same width.
    bare = tuple(f"Column {column_letter(index)} of {len(kept)}" for index in kept)
    headings = _headings(_pick(names, kept), kept) if header else bare
    return Layout(headings, tuple(rows), tuple(remarks), header is not None)


def is_made_up(heading: str) -> bool:
    """Whether the heading stands in for an empty or a repeated one, and so says nothing about another file."""
    return re.fullmatch(r"Column [A-Z]+|.* \(column [A-Z]+\)", heading) is not None


def _data_rows(rows: Sequence[Row], header: Row | None, remarks: list[Remark]) -> list[Row]:
    width = len(header.filled) if header else 0
    last_full = max((row.number for row in rows if len(row.filled) > 1), default=0)
    kept: list[Row] = []
    for row in rows:
        if header and row.filled == header.filled:  # repeated at the top of each printed page
            continue
        follows_on = row.number - 1 == (kept[-1] if kept else header or row).number
        if _is_total(row, width, is_last=row.number >= last_full):
            remarks.append(Remark("left out as a total.", row.number))
        elif width > 2 and _is_note(row, follows_on):
            remarks.append(Remark(f'left out, as it holds only "{row.filled[0][:60]}".', row.number))
        else:
            kept.append(row)
    return kept


def _is_total(row: Row, width: int, *, is_last: bool) -> bool:
    """Figures under a word such as Total, or alone at the foot. A dealer named Total has a place or a window too."""
    filled = row.filled
    if len(filled) > max(2, width // 2 + 1):
        return False
    words = [cell for cell in map(folded, filled) if not _FIGURE.fullmatch(cell)]
    if words:
        others = sum(not _TOTAL.fullmatch(word) for word in words)  # at the foot, a note may stand beside it
        return others < len(words) and others <= is_last and not _has_postal_code(row)
    return is_last and not row.cells[0] and 2 * len(filled) < width


def _is_note(row: Row, follows_on: bool) -> bool:
    """A lone cell straight under a car may be a car that was begun, and is kept to be mended."""
    if len(row.filled) > 1 or _has_postal_code(row):
        return False
    return not follows_on or row.filled[0].startswith(("#", "*", "--", "==", "`")) or len(row.filled[0].split()) > 4


def _has_postal_code(row: Row) -> bool:
    return any(codes_in(cell) for cell in row.cells)


def _overflow(row: Row, width: int, separator: str) -> str:
    """Cells past the header mean that a separator inside a value, as in 80,50, has shifted the rest."""
    extra = row.cells[width:]
    if any(extra):
        return separator.join(extra)
    split_decimal = extra and separator == "," and re.search(r"(?:^|\t)\d+\t\d\d?\b", "\t".join(row.cells[1:]))
    return separator if split_decimal else ""


def _with_overflow(row: Row, width: int, separator: str) -> Row:
    return Row(row.number, (*_pick(row.cells, range(width)), _overflow(row, width, separator)))


def _filled_indices(cells: Sequence[str]) -> list[int]:
    return [index for index, cell in enumerate(cells) if cell]


def _pick(cells: Sequence[str], indices: Sequence[int]) -> tuple[str, ...]:
    return tuple(cells[index] if index < len(cells) else "" for index in indices)


def _headings(names: Sequence[str], indices: Sequence[int]) -> tuple[str, ...]:
    uses = Counter(map(key, names))
    return tuple(
        f"Column {letter}" if not name else name if uses[key(name)] == 1 else f"{name} (column {letter})"
        for name, letter in zip(names, map(column_letter, indices), strict=True)
    )
