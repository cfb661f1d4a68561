"""Cells that hold something, yet no value of their own: "n/a", a formula's error, a ditto mark."""

import re
from functools import lru_cache

_NO_VALUE = frozenset(
    {"", "-", "--", "---", "–", "—", "?", "??", "n/a", "na", "n.a.", "n/d", "nd", "n.d.", "s/o", "s.o.", "null", "nan"}
    | {"unknown", "not sure", "unsure", "don't know", "i don't know", "inconnu", "ne sais pas", "je ne sais pas"}
)
_DITTO_MARKS = frozenset(
    {'"', '""', '" "', "''", "’’", "”", "“", "“”", "„", "″", "〃", "»", "«", '-"-', '- " -', "-//-", "//", "↑", "^"}
)
_DITTO_WORDS = re.compile(
    r"\(?(?:idem|id\.|ibid|ditto|do\.|pareil|(?:see|as|voir|comme) (?:above|ci-dessus|plus haut)|(?:same|m[eê]mes?)"
    r"(?: (?:chose|client|customer|dealer|concessionnaire|garage|ad+resse?|place|endroit|location|heures|hours))?"
    r"(?: as above| que ci-dessus| qu['’]en haut)?)\.?\)?"
)
_ERROR = re.compile(r"#(?:N/[AD]|DIV/0!|[A-ZÉ_ ]{3,12} ?[!?]|#{2,})|Err ?:\d{3}")


def has_value(cell: str) -> bool:
    return cell.lower() not in _NO_VALUE


@lru_cache(maxsize=4096)
def is_ditto(cell: str) -> bool:
    return cell in _DITTO_MARKS or _DITTO_WORDS.fullmatch(cell.lower()) is not None


def is_formula_error(cell: str) -> bool:
    return _ERROR.fullmatch(cell) is not None
