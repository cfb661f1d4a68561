"""Finding a sheet's header among its titles. A header may take two or three rows, and no word of them is lost."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from elv_core.intake.cells.blanks import has_value
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.columns.vocabulary import Vocabulary
from elv_core.intake.files.sheet import Row, Sheet, column_letter
from elv_core.intake.word_matching import key, words

_HEADER_WITHIN_ROWS = 50
_LONGEST_GROUP_LABEL = 4  # words, as in "Adresse de facturation" above the columns of an address
_EXAMPLE_CODES = {"A1A 1A1", "H0H 0H0", "X0X 0X0", "X1X 1X1"}


@dataclass(frozen=True)
class Header:
    rows: tuple[Row, ...]
    names: tuple[str, ...]  # of each column, from all its rows


def find_header(sheet: Sheet, vocabulary: Vocabulary) -> Header | None:
    """None where the data starts at once."""
    main = _main_row(sheet.rows[:_HEADER_WITHIN_ROWS], vocabulary)
    if main is None:
        return None
    position = sheet.rows.index(main)
    header = Header((main,), main.cells)
    for below in sheet.rows[position + 1 : position + 3]:
        if not _continues(header.names, below, vocabulary):
            break
        pairs = _columns(header.names, below.cells)
        header = Header((*header.rows, below), tuple(_with_lower(*pair, vocabulary) for pair in pairs))
    if position and sheet.rows[position - 1].number == main.number - 1:
        above = sheet.rows[position - 1]
        names = _under(above, header.names, vocabulary)
        if names != header.names or vocabulary.score(above.cells) > 2:
            return Header((above, *header.rows), names)
    return header


def distinct_headings(names: Sequence[str], indices: Sequence[int]) -> tuple[str, ...]:
    """None is empty, and no two are alike. They are keys, so the words made up here are never translated."""
    uses = Counter(map(key, names))
    return tuple(
        f"Column {letter}" if not name else name if uses[key(name)] == 1 else f"{name} (column {letter})"
        for name, letter in zip(names, map(column_letter, indices), strict=True)
    )


def as_typed(heading: str) -> str:
    return re.sub(r"^Column [A-Z]+(?: of \d+)?$| \(column [A-Z]+\)$", "", heading)


def is_made_up(heading: str) -> bool:
    """Whether the heading stands in for an empty or a repeated one, and so says nothing about another file."""
    return re.fullmatch(r"Column [A-Z]+|.* \(column [A-Z]+\)", heading) is not None


def has_postal_code(row: Row) -> bool:
    return any(set(codes_in(cell)) - _EXAMPLE_CODES for cell in row.cells)


def _main_row(top: Sequence[Row], vocabulary: Vocabulary) -> Row | None:
    """The row that names the most fields, or else the first wide one."""
    if not top:
        return None
    first_data = next((index for index, row in enumerate(top) if len(row.filled) > 3 and has_postal_code(row)), None)
    early = top[:first_data]
    candidates = early if any(vocabulary.score(row.cells) > 4 for row in early) else top  # spares scoring the data
    best = max(candidates, key=lambda row: (vocabulary.score(row.cells), len(row.filled) > 1))
    widths = [len(row.filled) for row in top if has_postal_code(row)] or [len(row.filled) for row in top]
    usual_width = sorted(widths)[len(widths) // 2]
    wide = [row for row in top if 2 * len(row.filled) > usual_width]
    score = vocabulary.score(best.cells)
    if score and not has_postal_code(best) and (score > 2 or best in wide):
        return best
    return None if has_postal_code(wide[0]) else wide[0]


def _continues(names: Sequence[str], below: Row, vocabulary: Vocabulary) -> bool:
    """Whether most of the row is the rest of the headings, their translation or their units, and not values."""
    votes = [_is_heading_part(name, cell, vocabulary) for name, cell in _columns(names, below.cells) if has_value(cell)]
    return 2 * sum(votes) > len(votes) and not has_postal_code(below)


def _is_heading_part(name: str, cell: str, vocabulary: Vocabulary) -> bool:
    if cell == name or re.fullmatch(r"\(\D*\)|\[\D*]", cell):
        return True
    columns = [vocabulary.columns[meaning.field] for meaning in vocabulary.meanings(name)]
    is_value = any(column.accepts(cell) and not column.accepts(name) for column in columns)  # free text proves nothing
    if re.fullmatch(r"[\d\W]*\d[\d\W]*", cell) or is_value:
        return False
    return bool(vocabulary.whole_meanings(f"{name} {cell}") or vocabulary.whole_meanings(cell))


def _with_lower(name: str, lower: str, vocabulary: Vocabulary) -> str:
    if not name or not has_value(lower) or _mean_the_same(name, lower, vocabulary):
        return name or lower
    if vocabulary.whole_meanings(f"{name} {lower}") or _overturns(name, lower, vocabulary):
        return f"{name} {lower}"
    return f"{lower} ({name})" if vocabulary.whole_meanings(lower) else f"{name} ({lower.strip('()[]')})"


def _under(above: Row, names: Sequence[str], vocabulary: Vocabulary) -> tuple[str, ...]:
    """The names with the words above them, which may as well be a title. A group's label is over its first column."""
    repeated = {name for name, uses in Counter(names).items() if uses > 1}
    group, joined = "", []
    for index, (upper, name) in enumerate(_spread(_columns(above.cells, names), vocabulary)):
        both = f"{upper} {name}".strip()
        is_label = len(words(upper)) <= _LONGEST_GROUP_LABEL and (index > 0 or len(above.filled) > 1)
        changes = (vocabulary.is_contrary(upper) or vocabulary.is_preferred(upper)) and is_label
        if upper:
            is_negation = vocabulary.is_contrary(upper) and vocabulary.whole_meanings(both)
            group = upper if changes and not is_negation else ""
        if not upper:
            grouped = f"{group} {name}".strip()
            is_title = not vocabulary.is_contrary(group) and not vocabulary.meanings(grouped)  # "Liste de ramassage"
            joined.append(
                grouped if name and (name in repeated or (vocabulary.is_place(name) and not is_title)) else name
            )
        elif _mean_the_same(name, upper, vocabulary) and not changes:
            joined.append(name)
        elif vocabulary.whole_meanings(both) or (is_label and (_overturns(upper, name, vocabulary) or not name)):
            joined.append(both)
        else:
            joined.append(name)
    return tuple(joined)


def _spread(pairs: list[tuple[str, str]], vocabulary: Vocabulary) -> list[tuple[str, str]]:
    """A label over "From" is over "To" as well."""
    before = [("", ""), *pairs]
    return [
        (upper or (label if vocabulary.are_ends(first, name) else ""), name)
        for (upper, name), (label, first) in zip(pairs, before, strict=False)
    ]


def _overturns(upper: str, name: str, vocabulary: Vocabulary) -> bool:
    return vocabulary.is_contrary(upper) or any(vocabulary.rules_out(upper, one) for one in vocabulary.meanings(name))


def _mean_the_same(name: str, other: str, vocabulary: Vocabulary) -> bool:
    """As a heading and its translation do."""
    fields = {meaning.field for meaning in vocabulary.meanings(name) if meaning.is_sure}
    return name == other or any(meaning.field in fields for meaning in vocabulary.meanings(other))


def _columns(upper: Sequence[str], lower: Sequence[str]) -> list[tuple[str, str]]:
    return list(zip_longest(upper, lower, fillvalue=""))
