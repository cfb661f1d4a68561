"""Cells that hold something, yet no value of their own: "n/a", a formula's error, a ditto mark."""

import re

_NO_VALUE = frozenset(
    {"", "-", "--", "---", "–", "—", "?", "??", "n/a", "na", "n.a.", "n/d", "nd", "n.d.", "s/o", "s.o.", "null", "nan"}
)
_DITTO = frozenset(
    {"idem", "idem.", "id.", "ibid", "ibid.", "ditto", "do.", "same", "same as above", "as above", "see above"}
    | {"même", "meme", "même chose", "meme chose", "pareil", "comme ci-dessus", "voir ci-dessus", "même adresse"}
    | {'"', '""', '" "', "''", "’’", "”", "“", "“”", "„", "″", "〃", "»", "«", '-"-', '- " -', "-//-", "//", "↑", "^"}
)
_ERROR = re.compile(r"#(?:N/[AD]|DIV/0!|[A-ZÉ_ ]{3,12} ?[!?]|#{2,})|Err ?:\d{3}")


def has_value(cell: str) -> bool:
    return cell.lower() not in _NO_VALUE


def is_ditto(cell: str) -> bool:
    return cell.lower() in _DITTO


def is_formula_error(cell: str) -> bool:
    return _ERROR.fullmatch(cell) is not None
