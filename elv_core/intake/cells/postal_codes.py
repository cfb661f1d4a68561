"""Postal codes as typed: in any case and spacing, alone or inside an address."""

import re

_CODE = re.compile(r"(?<![A-Z0-9])([ABCEGHJ-NPRSTVXY]\d[A-Z])[\s.–-]{0,3}(\d[A-Z]\d)(?![A-Z0-9])", re.IGNORECASE)
_CODE_OR_AREA = re.compile(r"[ABCEGHJ-NPRSTVXY][0-9][A-Z](?:[0-9][A-Z][0-9])?")
_PREFIX = re.compile(r"[ABCEGHJ-NPRSTVXY](?:[0-9](?:[A-Z](?:[0-9](?:[A-Z][0-9]?)?)?)?)?")


def codes_in(text: str) -> list[str]:
    return list(dict.fromkeys(f"{area} {unit}".upper() for area, unit in _CODE.findall(text)))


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
        raise ValueError(f"has a letter in place of a digit. Is it {postal_code(with_digits)}?")
    raise ValueError("is not a postal code. Write six characters, as in H7E 4P2.")


def code_of_address(text: str) -> str:
    """The postal code inside the text, or "" for none."""
    codes = codes_in(text)
    if len(codes) > 1:
        raise ValueError("holds more than one postal code. Keep the one where the car stands.")
    return codes[0] if codes else ""


def postal_prefix(text: str) -> str:
    prefix = _compact(text).rstrip("*")
    if not _PREFIX.fullmatch(prefix):
        raise ValueError("is not the start of a postal code. Write H, H7, H7E or H7E 4P2, or * for everywhere.")
    return prefix


def _compact(text: str) -> str:
    return re.sub(r"[\s.–-]", "", text).upper()
