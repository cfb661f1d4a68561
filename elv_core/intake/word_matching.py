"""Matching the words that people type, whatever their case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TypeVar

_T = TypeVar("_T")

_FILLERS = frozenset({"de", "du", "des", "la", "le", "of", "the", "en", "in"})
_ASIDE = re.compile(r"\([^()]*\)|\[[^][]*]")
_LONGEST_HEADING = 80


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower case, without accents, with single plain spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("œ", "oe").replace("’", "'").replace("×", "x"))
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """What "Prix du courtier", "prix_courtier" and "PrixCourtier" have in common."""
    words = re.findall(r"[^\W_]+", re.sub(r"\b[dl]'|'s\b", " ", folded(text)))
    return "".join([word for word in words if word not in _FILLERS] or words)


def meanings(spellings: Mapping[_T, str]) -> dict[str, _T]:
    """Turn {meaning: "one, other"} into {key: meaning}."""
    return {key(word): meaning for meaning, words in spellings.items() for word in words.split(",") if word}


@dataclass(frozen=True)
class Column:
    label: str  # as the page names it
    names: str  # headings that surely mean it, between commas
    guesses: str = ""  # headings that probably do: used for want of a sure one, and said
    parse: Callable[[str], object] = str  # a guess stands only if this accepts one of the column's cells
    has_unit: bool = False  # words in brackets may change its meaning

    def accepts(self, cell: str) -> bool:
        try:
            return bool(cell) and self.parse(cell) is not None
        except ValueError:
            return False


@dataclass(frozen=True)
class Vocabulary:
    """The columns of one kind of table, by field."""

    columns: Mapping[str, Column] = field(repr=False)
    required: tuple[tuple[str, ...], ...]  # one field of each group

    def field_of(self, heading: str) -> str:
        """The field that the heading surely means, or "" for none."""
        return self._look_up(heading, self._names)

    def guess(self, heading: str) -> str:
        return self._look_up(heading, self._guesses)

    def score(self, cells: Iterable[str]) -> int:
        """How many fields a row would name if it were the header."""
        return len({self.field_of(cell) or self.guess(cell) for cell in cells} - {""})

    def missing(self, fields: Iterable[str]) -> list[tuple[str, ...]]:
        present = set(fields)
        return [group for group in self.required if present.isdisjoint(group)]

    def _look_up(self, heading: str, known: Mapping[str, str]) -> str:
        if len(heading) > _LONGEST_HEADING:
            return ""
        if found := known.get(key(heading)):
            return found
        found = known.get(key(_ASIDE.sub("", heading)))
        if found and not self.columns[found].has_unit:
            return found
        in_both_languages = {known.get(key(half), "") for half in heading.split("/")}
        return in_both_languages.pop() if len(in_both_languages) == 1 else ""

    @cached_property
    def _names(self) -> dict[str, str]:
        return meanings({name: f"{name},{column.label},{column.names}" for name, column in self.columns.items()})

    @cached_property
    def _guesses(self) -> dict[str, str]:
        return meanings({name: column.guesses for name, column in self.columns.items()})
