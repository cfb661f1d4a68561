"""Postal codes as typed: in any case and spacing, alone or inside an address."""

import itertools
import re
from functools import lru_cache

from elv_core.language import _

_CODE = re.compile(r"(?<![A-Z0-9])([ABCEGHJ-NPRSTVXY]\d[A-Z])[\s.–-]{0,3}(\d[A-Z]\d)(?![A-Z0-9])", re.IGNORECASE)
_CODE_OR_AREA = re.compile(r"[ABCEGHJ-NPRSTVXY][0-9][A-Z](?:[0-9][A-Z][0-9])?")
_PREFIX = re.compile(r"[ABCEGHJ-NPRSTVXY](?:[0-9](?:[A-Z](?:[0-9](?:[A-Z][0-9]?)?)?)?)?")
_RANGE_MARK = re.compile(r"\s*(?:[-–—−]|\.{2,}|…)\s*|\s+(?:à|a|au|to|jusqu['’]à|through|thru)\s+(?=[A-Za-z]\d)")
_LETTERS = "ABCEGHJKLMNPRSTVWXYZ"


@lru_cache(maxsize=4096)
def codes_in(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(f"{area} {unit}".upper() for area, unit in _CODE.findall(text)))


@lru_cache(maxsize=4096)
def postal_code(text: str) -> str:
    """As "H7E 4P2", or "H7E" where only the area is given."""
    compact = _compact(text)
    if _CODE_OR_AREA.fullmatch(compact):
        return f"{compact[:3]} {compact[3:]}".strip()
    if code := code_of_address(text):
        return code
    with_digits = "".join(
        {"O": "0", "I": "1", "L": "1"}.get(sign, sign) if index % 2 else sign for index, sign in enumerate(compact)
    )
    if len(compact) == 6 and _CODE_OR_AREA.fullmatch(with_digits):
        raise ValueError(_("has a letter in place of a digit. Is it {code}?", code=postal_code(with_digits)))
    raise ValueError(_("is not a postal code. Write six characters, as in H7E 4P2."))


def code_of_address(text: str) -> str:
    """The postal code inside the text, or "" for none."""
    codes = codes_in(text)
    if len(codes) > 1:
        raise ValueError(_("holds more than one postal code. Keep the one where the car stands."))
    return codes[0] if codes else ""


def postal_prefixes(text: str) -> list[str]:
    """One cell may hold several, and ranges: "H7A, H7B", "H1-H4", "H7A à H7E"."""
    ranges = _RANGE_MARK.sub("-", re.sub(r"(?i)^(?:de|from) ", "", text.strip(",; ")))
    parts = re.split(r"\s*(?:[,;/&+]|\b(?:et|and)\b)\s*|\s+(?=[A-Za-z]\d)", ranges)
    return [prefix for part in parts for prefix in _prefix_range(part)]


def _prefix_range(text: str) -> list[str]:
    if "-" not in text or _CODE.fullmatch(text):
        return [_prefix(text)]
    start, end = text.split("-", 1)
    first, end = _prefix(start), _compact(end).rstrip("*")
    last = _prefix(first[:-1] + end if len(end) == 1 else end)  # H1-4
    if "-" in text.split("-", 1)[1] or len(first) != len(last) or len(first) > 3 or first[0] != last[0] or first > last:
        raise ValueError(_("is not a range of postal prefixes. Write it as in H1-H4 or H7A-H7E."))
    candidates = map("".join, itertools.product(*(first[0], "0123456789", _LETTERS)[: len(first)]))
    return [prefix for prefix in candidates if first <= prefix <= last]


def _prefix(text: str) -> str:
    prefix = _compact(text).rstrip("*")
    if not _PREFIX.fullmatch(prefix):
        raise ValueError(_("is not the start of a postal code. Write H, H7, H7E or H7E 4P2, or * for everywhere."))
    return prefix


def _compact(text: str) -> str:
    return re.sub(r"[\s.–-]", "", text).upper()
