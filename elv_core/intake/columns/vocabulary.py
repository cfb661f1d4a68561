"""The columns that a kind of table may have, and which of them a heading can mean.

A heading names a column only if each of its words is accounted for: by the column's names, in any order and in either
language, or as one of its `extras`. So "Code postal / Postal code" is a postal code and "Billing postal code" is not.
Any other heading leaves it to the cells, and can only hint at a column or forbid it.

From four letters on, a word of `hints`, `unless`, `contrary` or `elsewhere` is a stem: "propri" finds "propriétaire".
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from elv_core.intake.cells.kinds import NOTHING, Kind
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
_LONGEST_QUESTION = 300  # on a web form
_SHORTEST_STEM = 4


@dataclass(frozen=True, eq=False)
class Column:
    label: str  # as the page names it
    names: str  # headings that surely mean it, between commas
    guesses: str = ""  # headings that probably do: used if the cells agree and no sure one is there, and said
    parse: Callable[[str], object] | None = None  # raises or gives False for a cell that is not of this column
    extras: str = ""  # words that may stand beside a name without changing it
    french: str = ""  # its heading in a French export
    alone: Kind = NOTHING  # cells that show it under any heading
    hinted: Kind = NOTHING  # cells that show it under a heading that holds one of its names or hints
    hints: str = ""  # between commas, the best first
    surer: str = ""  # words that make it win over a plainer heading
    unless: str = ""  # words that make it another column, even in brackets or on the row above
    follows: str = ""  # the field at the other end of its range
    is_place: bool = False
    is_exact: bool = False  # it has a unit or a negation, which any word in brackets may change
    is_vague: bool = False  # its name is in too many headings to be a hint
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
    is_literal: bool = False  # one of the names, word for word


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The columns of one kind of table, by field."""

    columns: Mapping[str, Column] = field(repr=False)
    required: tuple[tuple[str, ...], ...]  # one field of each group
    preferred: str = ""  # words that make any heading surer
    contrary: str = ""  # words that make any heading mean something else, even in brackets
    elsewhere: str = ""  # words for other people and other moments, whose cells look the same

    def meanings(self, heading: str) -> tuple[Meaning, ...]:
        """All that the heading can mean, for the cells to choose from."""
        return _meanings(self, heading) if len(heading) <= _LONGEST_HEADING else ()

    def is_contrary(self, heading: str) -> bool:
        said = _heading_words(heading)
        return folded(heading) in ("no", "sans", "without") or _has_stem(said, self.contrary)

    def is_preferred(self, heading: str, field: str = "") -> bool:
        """As "Pickup address" is to "Address"."""
        surer = self.columns[field].surer if field else ""
        return not _word_set(f"{self.preferred} {surer}").isdisjoint(_heading_words(heading))

    def hint_in(self, heading: str, field: str) -> float:
        """0 if no word of the heading points to the field. Of two headings, the likelier has the higher figure."""
        wording, said = self._wordings[field], _heading_words(heading[:_LONGEST_QUESTION])
        return next((1 / rank for rank, __ in wording.found_in(said)), 0.0)

    def forbids(self, heading: str, field: str) -> bool:
        """Whether the words beside its hints make the heading another column's, whatever the cells look like."""
        column, said = self.columns[field], _heading_words(heading[:_LONGEST_QUESTION])
        own = {word for __, found in self._wordings[field].found_in(said) for word in found}
        others = [word for word in said if word not in own]
        unless = (
            "" if column.is_place and self.is_preferred(heading) and "different" not in "".join(said) else column.unless
        )
        return _has_own_legend(heading) or _has_stem(others, f"{self.contrary} {self.elsewhere} {unless}")

    def rules_out(self, said: str, meaning: Meaning) -> bool:
        unless = self.columns[meaning.field].unless
        return bool(unless) and (_has_own_legend(said) or _has_stem(_heading_words(said), unless))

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
            Meaning(name, is_sure, said in wording.names)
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
                () if column.is_vague else sure,
                _phrases(column.hints),
            )
            for name, column in self.columns.items()
        }


@dataclass(frozen=True)
class _Wording:
    names: tuple[tuple[str, ...], ...]
    with_guesses: tuple[tuple[str, ...], ...]
    extras: frozenset[str]
    hinting_names: tuple[tuple[str, ...], ...]
    hints: tuple[tuple[str, ...], ...]

    def found_in(self, said: tuple[str, ...]) -> Iterator[tuple[int, list[str]]]:
        """The rank of each name or hint that is among the words, and those words."""
        for name in self.hinting_names:
            if all(part in said or f"{part}s" in said for part in name):
                yield 1, [word for word in said if word in name or _singular(word) in name]
        for rank, hint in enumerate(self.hints, 2):
            if all(_has_stem(said, part) for part in hint):
                yield rank, [word for word in said if _has_stem([word], " ".join(hint))]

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
        Meaning(meaning.field, False)
        for meaning in bare
        if not vocabulary.columns[meaning.field].is_exact and not vocabulary.rules_out(heading, meaning)
    )


@lru_cache(maxsize=4096)
def _heading_words(heading: str) -> tuple[str, ...]:
    spaced = folded(
        re.sub(r"(?<=[a-zé]{2})(?=[A-Z][a-z]|\d$|ID$)|(?<=[A-Z]{2})(?=[A-Z][a-z]{2}|\d$)", " ", heading)
    ).replace("_", " ")
    spaced = re.sub(r"n't\b", " not", re.sub(r"\bcan(?:no|')t\b", "can not", spaced))
    spaced = re.sub(r"\bpick[ -]up\b|\bpu\b", "pickup", re.sub(r"\bdrop[ -]off\b", "dropoff", spaced))
    return words(re.sub(r"#|\bn ?°|\bn(?:umber|umero|um|br)\b", " no ", _LEGEND.sub(" ", _EITHER.sub(r"\1", spaced))))


def _phrases(listed: str) -> tuple[tuple[str, ...], ...]:
    return tuple(filter(None, map(_heading_words, listed.split(","))))


@lru_cache(maxsize=256)
def _word_set(listed: str) -> frozenset[str]:
    return frozenset(folded(listed).split())


def _has_stem(said: Iterable[str], listed: str) -> bool:
    stems = _word_set(listed)
    return any(
        word in stems or any(word[:length] in stems for length in range(_SHORTEST_STEM, len(word))) for word in said
    )


def _has_own_legend(heading: str) -> bool:
    return "=" in _LEGEND.sub("", folded(heading))


def _singular(word: str) -> str:
    return word.removesuffix("s") if len(word) > 3 else word
