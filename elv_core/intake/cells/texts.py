"""What free text looks like: enough to tell a column of names from one of ticks, and to tidy a VIN."""

import re

from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.cells.yes_no import is_mark
from elv_core.intake.word_matching import folded

_FIGURES = re.compile(r"[-+$ ]*\d[\d\s.,:h]*(?:\$.*|min|km)?")
_STREET = re.compile(
    r"^\d+[a-z]?(?:-\d+)?,? +\d*[a-z]|\b(?:rue|boul|boulevard|blvd|av|ave|avenue|ch|chemin|rang|route|montee|street|"
    r"road|rd)\b\.? "
)


def is_name(text: str) -> bool:
    return not is_mark(text) and not _FIGURES.fullmatch(text) and not (len(text) < 8 and codes_in(text))


def is_dealer(text: str) -> bool:
    """The thesis numbers its dealers."""
    return text.isdecimal() or is_name(text)


def is_address(text: str) -> bool:
    return bool(codes_in(text) or _STREET.search(folded(text)))


def is_email(text: str) -> bool:
    return re.fullmatch(r"[^\s@,;<>]+@[^\s@,;<>]+\.\w+", text) is not None


def is_phone(text: str) -> bool:
    return re.search(r"(?<!\d)1?\d{3}\W{0,3}\d{3}\W{0,3}\d{4}(?!\d)", text) is not None


def is_street_number(text: str) -> bool:
    return re.fullmatch(r"\d{1,6}(?:[ -]?[A-Za-z]|-\d+)?", text) is not None


def is_apartment(text: str) -> bool:
    return re.fullmatch(r"(?:[^\W\d]+\.? ?|# ?)?\w{1,4}", text) is not None


def is_year(text: str) -> bool:
    return re.fullmatch(r"(?:19|20|')?\d\d", text) is not None


def vin(text: str) -> str:
    return re.sub(r"[\s-]", "", text).upper()


def single_spaced(name: str) -> str:
    return " ".join(name.split())
