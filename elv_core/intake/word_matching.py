"""Matching the words that people type, whatever their case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

_T = TypeVar("_T")

_FILLERS = frozenset({"de", "du", "des", "la", "le", "of", "the", "en", "in"})


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower case, without accents, with single plain spaces."""
    if text.isascii():
        return " ".join(text.lower().split())
    letters = unicodedata.normalize("NFKD", text.casefold().replace("œ", "oe").replace("’", "'").replace("×", "x"))
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Folded, and without such as "of" and "du". The last word always counts: "Heure de", "Length (in)"."""
    found = re.findall(r"[^\W_]+", re.sub(r"\b[dl]'|'s\b", " ", folded(text)))
    return (*(word for word in found[:-1] if word not in _FILLERS), *found[-1:])


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """What "Prix du courtier", "prix_courtier" and "PrixCourtier" have in common."""
    return "".join(words(text))


def meanings(spellings: Mapping[_T, str]) -> dict[str, _T]:
    """Turn {meaning: "one, other"} into {key: meaning}."""
    return {key(word): meaning for meaning, listed in spellings.items() for word in listed.split(",") if word}
