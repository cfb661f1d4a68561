"""Telling the rows of data from totals, footers and the empty rows of a form. No row is left out unsaid."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from elv_core.errors import Remark
from elv_core.intake.cells.blanks import has_value, is_ditto, is_formula_error
from elv_core.intake.cells.kinds import Kind, kind_of
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.cells.texts import is_address
from elv_core.intake.cells.towns import towns
from elv_core.intake.cells.yes_no import is_no
from elv_core.intake.columns.header import Header, as_typed, has_postal_code
from elv_core.intake.columns.recognition import sample
from elv_core.intake.columns.remarks import about_rows
from elv_core.intake.columns.vocabulary import Vocabulary
from elv_core.intake.files.sheet import Row
from elv_core.intake.word_matching import folded
from elv_core.language import _

_TOTAL = re.compile(
    r"(?:(?:(?:grand|sous|sub)[ -]?)?(?:totals?|totaux|somme|sum)|nombre|nb|number|count|moyenne|average|tps|tvq|gst|"
    r"qst|taxes?)(?: (?:general|du jour|cost|price|prix|total|(?:des? |of |d')?(?:vehicules|vehicles|autos|cars|"
    r"voitures|ramassages|pickups)))*(?: ?[:=(].*| \d.*)?|(?:sous|sub)[ -]?total .*|"
    r"\d+ (?:records?|rows?|results?|vehicles?|enregistrements?|lignes?|resultats?|vehicules?)(?:\(s\))?(?: \w+)?"
)
_FIGURE = re.compile(r"[-+$ ]*\d[\d\s.,]*(?:\$| cars?| autos?| voitures?| vehicules?)?|[-–—=_]+")
_FOOTER = re.compile(
    r".*:|(?:\w+ ){1,2}(?:par|by)\b ?(?::.*)?|"
    r"(?:prepar|verifi|approuv|approv|imprim|print|gener|export|mise? a jour|updat)\w* "
    r"(?:par|by|le|on)\b.*|(?:signature|date|notes?|n\.?b\.?|source|legende?) ?:.*|signature|page \d.*|merci\W*|"
    r"thanks\W*|thank you\W*|(?:fin|end) (?:de|du|of) .*|(?:#|\*|--|==|`).*|"
    r"(?:rapport|report|liste?) (?:gener|produi|print|imprim).*|(?:envoye de|sent from|mise? a jour) .*"
)
_LONG_TOTAL = re.compile(r"(?:Total|TOTAL)(?: [a-zà]\S*)+")  # a dealer would be "Total Auto"
_NO_NAME = re.compile(r".*(?:: ?\d|[?©]|www\.|https?:|\S@\S).*|.* [a-z]\w+ ?!|\(.*\)")
_SECTION = re.compile(r"(?:sect\w+|zone|region|rive|\w+ shore|am|pm|\w+day|(?:lun|mar|mercre|jeu|vendre)di)\b")
_DIGIT = re.compile(r"\d")
_ZERO = re.compile(r"[$ ]*(?:[0:.,]+|[-–—_=*]+)[\s$]*")


def data_rows(rows: Sequence[Row], header: Header | None, vocabulary: Vocabulary) -> tuple[list[Row], list[Remark]]:
    judge = _RowJudge(rows, header, vocabulary)
    kept: list[Row] = []
    left_out: dict[str, list[int]] = defaultdict(list)
    last_number = header.rows[-1].number if header else None
    sections = _section_lines(rows)
    for row in rows:
        follows_on = last_number in (None, row.number - 1) and row.number not in sections
        if why := judge.why_not_data(row, follows_on=follows_on):
            left_out[why].append(row.number)
        else:
            kept.append(row)
            last_number = row.number
    return kept, [about_rows(numbers, why) for why, numbers in left_out.items()]


def with_borrowed_cells(
    rows: Sequence[Row], headings: Sequence[str], vocabulary: Vocabulary
) -> tuple[list[Row], list[Remark]]:
    """Ditto marks become the cell above, and the errors of formulas nothing."""
    odd = {cell for cell in {cell for row in rows for cell in row.cells} if is_ditto(cell) or is_formula_error(cell)}
    # Beside a billing address, "same" in a place alone is as likely to point sideways. It stays, and is a fault.
    has_rival = any(
        vocabulary.is_contrary(heading) and any(map(is_address, sample(rows, index)))
        for index, heading in enumerate(headings)
    )
    doubtful = [has_rival and vocabulary.is_place(as_typed(heading)) for heading in headings]
    mended: list[Row] = []
    said: dict[str, list[int]] = defaultdict(list)
    for row in rows:
        if odd.isdisjoint(row.cells):
            mended.append(row)
            continue
        cells = list(row.cells)
        points_up = mended and any(is_ditto(cell) and not doubt for cell, doubt in zip(cells, doubtful, strict=True))
        for index, cell in enumerate(row.cells):
            if is_formula_error(cell):
                cells[index] = ""
                said[_('"{cell}" is the error of a formula, and is read as empty.', cell=cell)].append(row.number)
            elif cell in odd and points_up and mended[-1].cells[index]:
                cells[index] = mended[-1].cells[index]
                said[_('"{cell}" is read as the cell above it.', cell=cell)].append(row.number)
        mended.append(Row(row.number, tuple(cells)))
    return mended, [about_rows(list(dict.fromkeys(numbers)), message) for message, numbers in said.items()]


def _section_lines(rows: Sequence[Row]) -> set[int]:
    """A lone word over a group of cars: a sector, a day. Further down, one that is neither may be a begun car."""
    lone = [row for row, below in pairwise(rows) if len(row.filled) == 1 and len(below.filled) > 2]
    lone = [row for row in lone if kind_of(row.filled[0]) not in Kind.VEHICLE | Kind.VIN | Kind.BUSINESS]
    if lone[:1] == list(rows[:1]):
        return {row.number for row in lone}
    return {row.number for row in lone if _SECTION.match(folded(row.filled[0])) or towns(row.filled[0])}


class _RowJudge:
    def __init__(self, rows: Sequence[Row], header: Header | None, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._header_rows = [row.filled for row in header.rows] if header else []
        names = header.names if header else ()
        self._width = sum(map(bool, names))
        self._most_sparse = max(2, self._width // 2 + 1)
        self._last_full = next((row.number for row in reversed(rows) if len(row.filled) > 1), 0)
        self._fields = fields = [{meaning.field for meaning in vocabulary.meanings(name)} for name in names]
        self._needed = {index for index, held in enumerate(fields) if any(map(vocabulary.requires, held))}
        self._places = {index for index, name in enumerate(names) if vocabulary.is_place(name)}
        if not self._places and (first := next(filter(has_postal_code, rows), None)):  # their headings are unknown
            self._places = {index for index, cell in enumerate(first.cells[: len(names)]) if codes_in(cell)}
            self._needed |= self._places

    def why_not_data(self, row: Row, *, follows_on: bool) -> str | None:
        filled = row.filled
        is_sparse = len(filled) <= self._most_sparse or ("__" in "".join(filled) and self._is_mostly_lines(filled))
        if not is_sparse and filled not in self._header_rows and self._has_place(row):
            return None
        if filled in self._header_rows or self._translates_headings(row):
            return _("left out, as it repeats the headings.")
        if self._is_unused_form_row(row):
            return _("left out, as nothing is filled in but empty boxes or zeros.")
        if (is_sparse or self._is_placeless_foot(row)) and self._is_total(row, is_sparse):
            return _("left out as a total.")
        if is_sparse and self._width > 2 and self._is_note(row, follows_on):
            return _('left out, as it holds only "{text}".', text=" ".join(filled)[:60])
        return None

    def _is_mostly_lines(self, filled: list[str]) -> bool:
        """As the row of a form on which to sign."""
        return sum("__" not in cell for cell in filled) <= self._most_sparse

    def _has_place(self, row: Row) -> bool:
        return any(codes_in(row.cells[at]) for at in self._places if at < len(row.cells))

    def _translates_headings(self, row: Row) -> bool:
        """As where a list in French and one in English were pasted together."""
        needed = [(row.cells[at], self._fields[at]) for at in self._needed if at < len(row.cells) and row.cells[at]]
        return (
            len(needed) > 1
            and not any(_DIGIT.search(cell) for cell, __ in needed)
            and all(any(one.field in held for one in self._vocabulary.meanings(cell)) for cell, held in needed)
        )

    def _is_placeless_foot(self, row: Row) -> bool:
        is_last = row.number >= self._last_full and bool(self._needed)
        places = (cell for at, cell in enumerate(row.cells) if at in self._places)
        return is_last and not any(re.search(r"\d[.,]\d", cell) for cell in places)  # coordinates are figures too

    def _is_unused_form_row(self, row: Row) -> bool:
        """Checkboxes, formulas and line numbers run on below the last car."""
        return bool(self._needed) and all(
            not has_value(cell)
            or is_formula_error(cell)
            or _ZERO.fullmatch(cell)
            or (index not in self._needed and (is_no(cell) or (index == 0 and cell.isdecimal())))
            for index, cell in enumerate(row.cells)
        )

    def _is_total(self, row: Row, is_sparse: bool) -> bool:
        """Figures under a word such as Total, or alone at the foot. A dealer named Total has a place or hours too."""
        is_last = row.number >= self._last_full
        labels = [cell for cell in row.filled if not _FIGURE.fullmatch(folded(cell))]
        if labels:
            others = sum(not (_TOTAL.fullmatch(folded(label)) or _LONG_TOTAL.fullmatch(label)) for label in labels)
            notes_allowed = is_last and is_sparse
            return others < len(labels) and others <= notes_allowed and not has_postal_code(row)
        return is_last and not row.cells[0] and 2 * len(row.filled) < self._width

    def _is_note(self, row: Row, follows_on: bool) -> bool:
        """A name straight under a car may be a car that was begun, and is kept to be mended."""
        first, *others = row.filled
        is_long = not others and len(first.split()) > 4
        if has_postal_code(row):
            return is_long and bool(self._places) and row.cells.index(first) not in self._places and not follows_on
        if _FOOTER.fullmatch(folded(first)) and (not others or first[0].isalpha()):
            return True
        if row.number >= self._last_full and _NO_NAME.fullmatch(first[:200]):
            return True
        if not others and follows_on and kind_of(first) is Kind.VEHICLE:
            return False
        if not others:
            return is_long or not follows_on
        return not follows_on and row.number >= self._last_full and not re.search(r"\d", "".join(row.filled))
