"""The columns that a kind of table may have, and which of them a heading can mean.

A heading means a column only if each of its words is accounted for: by the column's names, in any order and in either
language, or as one of its `extras`. So "Code postal / Postal code" is a postal code and "Billing postal code" is not.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from elv_core.intake.word_matching import folded, words
from elv_core.language import speaking

_ASIDE = re.compile(r"\([^()]*\)|\[[^][]*]")
# These only say how to fill the column in.
_LEGEND = re.compile(
    r"\b(?:(?:oui|o|yes|y|vrai|true|1) ?(?:/|-|ou|or) ?(?:non|n|no|faux|false|0)|(?:ou|or) (?:non|pas|not)$|"
    r"(?:1|x|o|y) ?(?:=|si|if) ?(?:oui|yes)|(?:0|n|vide|blank) ?= ?(?:non|no)|"
    r"required|optional|obligatoire|requis|facultatif|optionnel)\b|"
    r"\((?:(?:mettre un |mettez un |mark |put an )?x|cochez|cocher|tick|check)(?: (?:if yes|si oui))?\)"
)
_EITHER = re.compile(r"\b(\w+) ?(?:/|ou|or) ?(?:non|not|pas)[ -]\1\b")
_LONGEST_HEADING = 120


@dataclass(frozen=True, eq=False)
class Column:
    label: str  # as the page names it
    names: str  # headings that surely mean it, between commas
    guesses: str = ""  # headings that probably do: used if the cells agree and no sure one is there, and said
    parse: Callable[[str], object] | None = None  # raises or gives False for a cell that is not of this column
    extras: str = ""  # words that may stand beside a name without changing it
    french: str = ""  # its heading in a French export
    surer: str = ""  # words that make it win over a plainer heading
    unless: str = ""  # words that make it another column, even in brackets or on the row above
    follows: str = ""  # the field at the other end of its range
    is_place: bool = False
    is_exact: bool = False  # it has a unit or a negation, which any word in brackets may change
    is_spare: bool = False  # better left unused than asked about, if its cells disagree or it has a twin
    is_joined: bool = False  # several columns may hold it

    @property
    def english(self) -> str:
        with speaking("en"):
            return str(self.label)

    def accepts(self, cell: str) -> bool:
        try:
            return self.parse is None or (len(cell) <= 300 and self.parse(cell) is not False)
        except ValueError:
            return False

    def share_accepted(self, values: Sequence[str]) -> float:
        return sum(map(self.accepts, values)) / len(values) if values else 0.0


@dataclass(frozen=True)
class Meaning:
    field: str
    is_sure: bool
    is_preferred: bool = False  # as "Pickup address" is to "Address"
    is_literal: bool = False  # one of the names, word for word


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The columns of one kind of table, by field."""

    columns: Mapping[str, Column] = field(repr=False)
    required: tuple[tuple[str, ...], ...]  # one field of each group
    preferred: str = ""  # words that make any heading surer
    contrary: str = ""  # words that make any heading mean something else, even in brackets

    def meanings(self, heading: str) -> tuple[Meaning, ...]:
        """All that the heading can mean, for the cells to choose from."""
        return _meanings(self, heading) if len(heading) <= _LONGEST_HEADING else ()

    def is_contrary(self, heading: str) -> bool:
        said = _heading_words(heading)
        return folded(heading) in ("no", "sans", "without") or not _word_set(self.contrary).isdisjoint(said)

    def is_preferred(self, heading: str) -> bool:
        return not _word_set(self.preferred).isdisjoint(_heading_words(heading))

    def rules_out(self, said: str, meaning: Meaning) -> bool:
        unless = _word_set(self.columns[meaning.field].unless)
        has_own_legend = "=" in _LEGEND.sub("", folded(said))
        return bool(unless) and (has_own_legend or not unless.isdisjoint(_heading_words(said)))

    def are_ends(self, first: str, second: str) -> bool:
        """Whether the headings are surely the two ends of one range."""
        starts = {self.columns[meaning.field].follows for meaning in self.meanings(second) if meaning.is_sure}
        return any(meaning.is_sure and meaning.field in starts for meaning in self.meanings(first))

    def is_place(self, heading: str) -> bool:
        return any(self.columns[meaning.field].is_place for meaning in self.meanings(heading))

    def score(self, cells: Iterable[str]) -> int:
        """How many fields a row would name if it were the header."""
        return len({found[0].field for cell in cells if cell and (found := self.meanings(cell))})

    def requires(self, field: str) -> bool:
        return any(field in group for group in self.required)

    def missing(self, fields: Iterable[str]) -> list[tuple[str, ...]]:
        present = set(fields)
        return [group for group in self.required if present.isdisjoint(group)]

    def whole_meanings(self, heading: str) -> tuple[Meaning, ...]:
        """Those that account for the words in brackets too."""
        said = _heading_words(heading)
        clues = {"".join(said), *said[:1], *map(_singular, said[:1])}
        return tuple(
            Meaning(
                name, is_sure, self.is_preferred(heading) or not wording.surer.isdisjoint(said), said in wording.names
            )
            for name, wording in self._wordings.items()
            if not clues.isdisjoint(wording.clues)
            and ((is_sure := wording.covers(said, wording.names)) or wording.covers(said, wording.with_guesses))
        )

    @cached_property
    def _wordings(self) -> dict[str, "_Wording"]:
        return {
            name: _Wording(
                sure := _phrases(f"{name},{column.english},{column.french},{column.names}"),
                sure + _phrases(column.guesses),
                _word_set(f"{column.extras} {column.surer} {self.preferred} and et for pour detail"),
                _word_set(column.surer),
            )
            for name, column in self.columns.items()
        }


@dataclass(frozen=True)
class _Wording:
    names: tuple[tuple[str, ...], ...]
    with_guesses: tuple[tuple[str, ...], ...]
    extras: frozenset[str]
    surer: frozenset[str]

    @cached_property
    def clues(self) -> frozenset[str]:
        """A heading that it covers starts with one of these, or is one run together. Most are turned away by that."""
        return self.extras.union(*self.with_guesses, map("".join, self.with_guesses))

    def covers(self, said: tuple[str, ...], names: Iterable[tuple[str, ...]]) -> bool:
        forms = {form for word in said for form in (word, _singular(word))}
        run_together = "".join(said)
        known: set[str] = set()
        for name in names:
            if forms.issuperset(name):
                known.update(name)
            elif run_together == "".join(name):
                return True
        return bool(known) and all(not {word, _singular(word)}.isdisjoint(known | self.extras) for word in said)


@lru_cache(maxsize=4096)
def _meanings(vocabulary: Vocabulary, heading: str) -> tuple[Meaning, ...]:
    whole = vocabulary.whole_meanings(heading)
    if whole or vocabulary.is_contrary(heading) or not _ASIDE.search(heading):
        return whole
    # Unknown words in brackets leave at best a guess.
    bare = vocabulary.whole_meanings(_ASIDE.sub(" ", heading))
    return tuple(
        Meaning(meaning.field, False, meaning.is_preferred)
        for meaning in bare
        if not vocabulary.columns[meaning.field].is_exact and not vocabulary.rules_out(heading, meaning)
    )


@lru_cache(maxsize=4096)
def _heading_words(heading: str) -> tuple[str, ...]:
    spaced = folded(re.sub(r"(?<=[a-zé]{2})(?=[A-Z][a-z]|\d$|ID$)", " ", heading))
    spaced = re.sub(r"\bpick[ -]up\b", "pickup", re.sub(r"\bdrop[ -]off\b", "dropoff", spaced))
    return words(re.sub(r"#|\bn ?°|\bn(?:umber|umero|um|br)\b", " no ", _LEGEND.sub(" ", _EITHER.sub(r"\1", spaced))))


def _phrases(listed: str) -> tuple[tuple[str, ...], ...]:
    return tuple(filter(None, map(_heading_words, listed.split(","))))


@lru_cache(maxsize=256)
def _word_set(listed: str) -> frozenset[str]:
    return frozenset(folded(listed).split())


def _singular(word: str) -> str:
    return word.removesuffix("s") if len(word) > 3 else word
