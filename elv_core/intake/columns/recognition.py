"""Which column holds which field. A heading is a claim, and the cells settle it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from elv_core.intake.cells.blanks import has_value
from elv_core.intake.cells.postal_codes import codes_in
from elv_core.intake.cells.texts import is_address
from elv_core.intake.columns.header import as_typed
from elv_core.intake.columns.vocabulary import Meaning, Vocabulary
from elv_core.intake.files.sheet import Row

_VALUES_SAMPLED = 60


@dataclass(frozen=True)
class _Claim:
    index: int
    meaning: Meaning
    strength: tuple[bool, ...]
    share: float  # of the cells that agree


def recognise(
    headings: Sequence[str], rows: Sequence[Row], vocabulary: Vocabulary
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The field of each column, and the headings for which it is a guess. Equal claims all stand, to be asked about."""
    foreign = set(_rest_of_other_addresses(headings, rows, vocabulary))
    own = (index for index in range(len(headings)) if index not in foreign)
    claims = [claim for index in own for claim in _claims(index, headings[index], rows, vocabulary)]
    upheld: dict[int, _Claim] = {}
    for claim in sorted(
        claims, key=lambda claim: (claim.strength, claim.share, claim.meaning.is_literal), reverse=True
    ):
        rivals = [other for other in upheld.values() if other.meaning.field == claim.meaning.field]
        if claim.index not in upheld and all(_stands_beside(claim, rival, rows, vocabulary) for rival in rivals):
            upheld[claim.index] = claim
    return (
        tuple(upheld[index].meaning.field if index in upheld else "" for index in range(len(headings))),
        tuple(headings[index] for index in sorted(upheld) if not upheld[index].meaning.is_sure),
    )


def sample(rows: Sequence[Row], index: int) -> list[str]:
    """The first values of a column."""
    return list(islice(filter(has_value, (row.cells[index] for row in rows)), _VALUES_SAMPLED))


def _rest_of_other_addresses(headings: Sequence[str], rows: Sequence[Row], vocabulary: Vocabulary) -> Iterator[int]:
    """A plain "City" and "Postal code" straight after a billing address that lacks them are its own."""
    is_unfinished = False
    for index, heading in enumerate(map(as_typed, headings)):
        values = sample(rows, index)
        has_streets = any(is_address(value) and len(value) > len("H7E 4P2") for value in values)
        if vocabulary.is_contrary(heading):
            is_unfinished = is_unfinished or has_streets
        elif has_streets or vocabulary.is_preferred(heading) or not vocabulary.meanings(heading):
            is_unfinished = False
        elif is_unfinished and vocabulary.is_place(heading):
            yield index
        is_unfinished = is_unfinished and not any(map(codes_in, values))


def _claims(index: int, heading: str, rows: Sequence[Row], vocabulary: Vocabulary) -> Iterator[_Claim]:
    values = sample(rows, index)
    for meaning in vocabulary.meanings(as_typed(heading)):
        column = vocabulary.columns[meaning.field]
        share = column.share_accepted(values)
        is_confirmed = share >= 0.5
        if not meaning.is_sure and not is_confirmed and rows:
            continue
        is_indispensable = meaning.is_sure and vocabulary.requires(meaning.field)  # a dealer may have any name
        if column.is_spare and values and not share and not is_indispensable and heading != meaning.field:
            continue
        # A guess may stand in for what no row can do without. But beside an empty "Broker price", "Price" is the car's.
        is_needed = column.is_place or vocabulary.requires(meaning.field)
        is_preferred = meaning.is_preferred and (meaning.is_sure or column.is_place)
        strength = (is_confirmed if is_needed else meaning.is_sure, is_confirmed, is_preferred, meaning.is_sure)
        yield _Claim(index, meaning, strength, share)


def _stands_beside(claim: _Claim, rival: _Claim, rows: Sequence[Row], vocabulary: Vocabulary) -> bool:
    column = vocabulary.columns[claim.meaning.field]
    own, others = ([row.cells[index] for row in rows] for index in (claim.index, rival.index))
    if column.is_joined and not column.is_place:
        return own != others or not any(own)
    if not any(own) or own == others:
        return False
    return claim.strength == rival.strength and (not column.is_spare or vocabulary.requires(claim.meaning.field))
