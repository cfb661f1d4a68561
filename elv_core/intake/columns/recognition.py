"""Which column holds which field. The cells say what a column can be, and its heading chooses among look-alikes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice

from elv_core.intake.cells.blanks import has_value
from elv_core.intake.cells.kinds import Kind, share_of
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.columns.header import as_typed
from elv_core.intake.columns.vocabulary import Vocabulary
from elv_core.intake.files.sheet import Row

_VALUES_SAMPLED = 60
_ENOUGH_ALONE = 0.6  # of the cells, where the heading says nothing: two of three
_ENOUGH_IF_ALL_FIT = 0.3  # as where garages and people are mixed
_UNMISTAKABLE = Kind.ADDRESS | Kind.LOCALITY | Kind.POSTAL_CODE | Kind.EMAIL
_PART_OF_A_PLACE = Kind.NAME | Kind.POSTAL_CODE | Kind.LOCALITY


class _Heading(IntEnum):
    """What a heading adds to the cells."""

    NOTHING = 0
    HINT = 1  # one of its words fits
    GUESS = 2  # all of them do, but vaguely
    NAME = 3


@dataclass(frozen=True)
class _Claim:
    index: int
    field: str
    heading: _Heading
    share: float  # of the cells that agree
    strength: tuple[int, ...]
    tie_break: tuple[float, ...]


def recognise(
    headings: Sequence[str], rows: Sequence[Row], vocabulary: Vocabulary
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The field of each column, and the headings for which it is a guess. Equal claims all stand, to be asked about."""
    samples = [sample(rows, index) for index in range(len(headings))]
    foreign = set(_rest_of_other_addresses(headings, samples, vocabulary))
    claims = [
        claim
        for index, (heading, values) in enumerate(zip(headings, samples, strict=True))
        if index not in foreign
        for claim in _claims(index, as_typed(heading), values, vocabulary, has_rows=bool(rows))
    ]
    upheld: dict[int, _Claim] = {}
    for claim in sorted(claims, key=lambda claim: (claim.strength, claim.tie_break), reverse=True):
        rivals = [other for other in upheld.values() if other.field == claim.field]
        if claim.index not in upheld and all(_stands_beside(claim, rival, rows, vocabulary) for rival in rivals):
            upheld[claim.index] = claim
    return (
        tuple(upheld[index].field if index in upheld else "" for index in range(len(headings))),
        tuple(headings[index] for index in sorted(upheld) if upheld[index].heading < _Heading.NAME),
    )


def sample(rows: Sequence[Row], index: int) -> list[str]:
    """The first values of a column."""
    return list(islice(filter(has_value, (row.cells[index] for row in rows)), _VALUES_SAMPLED))


def _rest_of_other_addresses(
    headings: Sequence[str], samples: Sequence[list[str]], vocabulary: Vocabulary
) -> Iterator[int]:
    """A plain "City" and "Postal code" straight after a billing address that lacks them are its own."""
    is_unfinished = False
    for index, (heading, values) in enumerate(zip(map(as_typed, headings), samples, strict=True)):
        if vocabulary.is_contrary(heading):
            is_unfinished = is_unfinished or share_of(Kind.ADDRESS | Kind.STREET, values) > 0
        elif is_unfinished:
            is_unfinished = not vocabulary.is_preferred(heading) and (
                not values or share_of(_PART_OF_A_PLACE, values) >= 0.5
            )
            if is_unfinished and (vocabulary.is_place(heading) or any(map(codes_in, values))):
                yield index
        is_unfinished = is_unfinished and not any(map(codes_in, values))


def _claims(index: int, heading: str, values: list[str], vocabulary: Vocabulary, *, has_rows: bool) -> list[_Claim]:
    def claim(field: str, said: _Heading, share: float, *, is_literal: bool = False) -> _Claim:
        column, is_sure, is_confirmed = vocabulary.columns[field], said is _Heading.NAME, share >= 0.5
        is_preferred = vocabulary.is_preferred(heading, field)
        # A guess may stand in for what no row can do without. But beside an empty "Broker price", "Price" is the car's.
        comes_first = is_confirmed if column.is_place or vocabulary.requires(field) else is_sure
        strength = (comes_first, is_confirmed, is_preferred and (is_sure or column.is_place), said)
        if is_sure:
            return _Claim(index, field, said, share, strength, (share, is_literal))
        likeness = (share_of(column.alone, values) >= 0.5, is_preferred, vocabulary.hint_in(heading, field))
        return _Claim(index, field, said, share, strength, (*likeness, share, len(set(values)) > 1))

    named = []
    for meaning in vocabulary.meanings(heading):
        column = vocabulary.columns[meaning.field]
        share = column.share_accepted(values)
        is_indispensable = vocabulary.requires(meaning.field) or heading == meaning.field  # a dealer may have any name
        if not meaning.is_sure and (share >= 0.5 or not has_rows):
            named.append(claim(meaning.field, _Heading.GUESS, share))
        elif meaning.is_sure and (share or not values or is_indispensable or not column.is_spare):
            named.append(claim(meaning.field, _Heading.NAME, share, is_literal=meaning.is_literal))
    if any(one.heading is _Heading.NAME and (one.share >= 0.5 or heading == one.field) for one in named):
        return named
    seen = [claim(*found) for found in _seen_in_cells(heading, values, vocabulary)]
    # "To" over addresses is no time that was typed wrongly.
    is_refuted = seen or share_of(_UNMISTAKABLE, values) == 1
    return [*(one for one in named if one.share or not is_refuted), *seen]


def _seen_in_cells(heading: str, values: list[str], vocabulary: Vocabulary) -> Iterator[tuple[str, _Heading, float]]:
    for field, column in vocabulary.columns.items():
        share = share_of(column.alone | column.hinted, values)
        if share < 0.5 or vocabulary.forbids(heading, field):
            continue
        if vocabulary.hint_in(heading, field):
            yield field, _Heading.HINT, share
        elif share_of(column.alone, values) >= (_ENOUGH_ALONE if share < 1 else _ENOUGH_IF_ALL_FIT):
            yield field, _Heading.NOTHING, share


def _stands_beside(claim: _Claim, rival: _Claim, rows: Sequence[Row], vocabulary: Vocabulary) -> bool:
    column = vocabulary.columns[claim.field]
    own, others = ([row.cells[index] for row in rows] for index in (claim.index, rival.index))
    if column.is_joined and not column.is_place and claim.heading >= _Heading.HINT:
        return own != others or not any(own)
    if not any(own) or own == others or claim.strength != rival.strength:
        return False
    return not column.is_spare or (vocabulary.requires(claim.field) and claim.heading is _Heading.NAME)
