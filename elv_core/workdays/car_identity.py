"""Which car of an edited list is which car of the day, so that what was reported stays with its car."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import count

from elv_core.intake.word_matching import folded
from elv_core.model.cars import Car

_SAME_NAME = 0.8  # the share of letters that a mended spelling keeps


def _spot(car: Car) -> Hashable:
    return car.postal_code or car.place


# From the surest sign to the weakest. A sign that a car lacks is empty, and matches nothing.
_SIGNS: tuple[Callable[[Car], Hashable], ...] = (
    lambda car: car,
    lambda car: folded(car.vin),
    lambda car: folded(car.reference),
    lambda car: folded(car.plate),
    lambda car: (folded(car.dealer), _spot(car), car.vehicle, car.size, car.four_wheel_drive, car.towable, car.opens),
    lambda car: (folded(car.dealer), _spot(car), car.vehicle, car.size, car.four_wheel_drive, car.towable),
    lambda car: (folded(car.dealer), _spot(car)),
    lambda car: _spot(car) and (_spot(car), car.opens, car.closes, car.size),  # the dealer's name was mended
    lambda car: not car.dealer.isdecimal() and (folded(car.dealer), car.opens, car.closes, car.size),  # or its place
)


def identify(cars: Sequence[Car], known: Mapping[int, Car]) -> tuple[int, ...]:
    """The id of each car: a known car's where it is that car, else a new one. Of look-alikes, the first known wins."""
    ids: dict[int, int] = {}
    for sign in _SIGNS:
        taken, free = set(ids.values()), defaultdict(list)
        for car_id, car in known.items():
            if car_id not in taken and (shown := sign(car)):
                free[shown].append(car_id)
        for index, car in enumerate(cars):
            alike = [] if index in ids else free.get(sign(car), [])
            if (match := next((other for other in alike if not _told_apart(car, known[other])), None)) is not None:
                ids[index] = match
                alike.remove(match)
    new_ids = count(max(known, default=0) + 1)
    return tuple(ids[index] if index in ids else next(new_ids) for index in range(len(cars)))


def _told_apart(car: Car, other: Car) -> bool:
    """Papers decide where both have them. Else a mended spelling is the same car, and another name is not."""
    papers = ((car.vin, other.vin), (car.reference, other.reference), (car.plate, other.plate))
    if agreements := [folded(ours) == folded(theirs) for ours, theirs in papers if ours and theirs]:
        return not any(agreements)
    return _unlike(car.dealer, other.dealer) or _unlike(car.vehicle, other.vehicle)


def _unlike(name: str, other: str) -> bool:
    if not (name and other) or name == other:
        return False
    return name.isdecimal() or SequenceMatcher(None, folded(name), folded(other)).ratio() < _SAME_NAME
