"""Which row of a file is which car of the book. In doubt it is a new car: one too many is seen, and one lost is not."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import IntEnum

from elv_core.intake.word_matching import folded
from elv_core.model.cars import Car

_SAME_NAME = 0.8  # the share of letters that a mended spelling keeps


class Proof(IntEnum):
    """How much a row must have in common with a known car."""

    RESEMBLANCE = 0  # a car that the day's whole list had, and that is still to collect
    LIKENESS = 1  # any other car of the day, for a whole list
    SAMENESS = 2  # a car of the day, for more cars: a dealer may well sell a second that looks like his first
    PAPERS = 3  # a car of another day


@dataclass(frozen=True)
class Known:
    id: int
    descriptions: tuple[Car, ...]  # as its file last had it, and as it is now
    needs: Proof


def paper(text: str) -> str:
    """A stock number, VIN or plate, however it was spaced."""
    return "".join(filter(str.isalnum, folded(text)))


def _dealer_and_spot(car: Car) -> Hashable:
    return folded(car.dealer), car.postal_code or car.place


def _build(car: Car) -> Hashable:
    return folded(car.vehicle), car.size, car.four_wheel_drive, car.towable


# From the surest sign to the weakest. A sign that a car lacks is empty, and matches nothing.
_SIGNS: tuple[tuple[Proof, Callable[[Car], Hashable]], ...] = (
    (Proof.PAPERS, lambda car: paper(car.vin)),
    (Proof.PAPERS, lambda car: paper(car.reference) and (paper(car.reference), folded(car.vehicle))),
    (Proof.PAPERS, lambda car: paper(car.reference)),
    (Proof.SAMENESS, lambda car: paper(car.plate)),
    (Proof.SAMENESS, lambda car: car),
    (Proof.LIKENESS, lambda car: (_dealer_and_spot(car), _build(car), car.opens, car.closes)),
    (Proof.SAMENESS, lambda car: car.vehicle and (_dealer_and_spot(car), folded(car.vehicle))),
    (Proof.RESEMBLANCE, lambda car: (_dealer_and_spot(car), _build(car))),
    (Proof.RESEMBLANCE, _dealer_and_spot),
    (Proof.RESEMBLANCE, lambda car: car.postal_code and (car.postal_code, car.opens, car.closes, car.size)),
    (
        Proof.RESEMBLANCE,
        lambda car: not car.dealer.isdecimal() and (folded(car.dealer), car.opens, car.closes, car.size),
    ),
)


def identify(cars: Sequence[Car], known: Iterable[Known]) -> dict[int, int]:
    """The id of each car that is a known one, by its position. Of look-alikes, the first known is taken first."""
    ids: dict[int, int] = {}
    free = {one.id: one for one in known}
    for proof, sign in _SIGNS:
        showing: dict[Hashable, list[tuple[Known, Car]]] = defaultdict(list)
        for one in free.values():
            for description in one.descriptions if one.needs <= proof else ():
                showing[sign(description)].append((one, description))
        for position, car in enumerate(cars):
            if position in ids or not (shown := sign(car)):
                continue
            for one, description in showing.get(shown, ()):
                if one.id in free and not _told_apart(car, description, one.needs):
                    ids[position] = free.pop(one.id).id
                    break
    return ids


def is_repeat(car: Car, other: Car) -> bool:
    """Whether two rows of one file are one car. A lot of several cars may share its stock number."""
    if car.vin and other.vin:
        return paper(car.vin) == paper(other.vin)
    same_stock = bool(car.reference) and paper(car.reference) == paper(other.reference)
    return same_stock and not _told_apart(car, other, Proof.PAPERS) and not _unlike(car.vehicle, other.vehicle)


def _told_apart(car: Car, other: Car, needs: Proof) -> bool:
    """Papers decide where both have them. Else a mended spelling is the same car, and another name is not."""
    vin, stock, plate = (
        paper(ours) == paper(theirs) if ours and theirs else None
        for ours, theirs in ((car.vin, other.vin), (car.reference, other.reference), (car.plate, other.plate))
    )
    another_dealer, another_vehicle = _unlike(car.dealer, other.dealer), _unlike(car.vehicle, other.vehicle)
    if vin:
        return False
    if stock:  # some lists number their rows from 1 each day
        has_moved = another_dealer and (car.postal_code, car.place) != (other.postal_code, other.place)
        is_counter = len(paper(car.reference)) < 3 and not (car.vehicle and other.vehicle and not another_vehicle)
        if needs is Proof.PAPERS:
            return vin is False or has_moved or is_counter
        return another_vehicle and (vin is False or has_moved)
    return not plate if {vin, stock, plate} != {None} else another_dealer or another_vehicle


def _unlike(name: str, other: str) -> bool:
    if not (name and other) or name == other:
        return False
    return name.isdecimal() or SequenceMatcher(None, folded(name), folded(other)).ratio() < _SAME_NAME
