"""Finding a car again in a list that was edited, reordered or read anew."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

from elv_core.model.cars import Car

# The surest sign first. A car that lacks a sign is not matched by it.
_SIGNS: tuple[Callable[[Car], Hashable], ...] = (
    lambda car: car,
    lambda car: car.vin,
    lambda car: car.reference and (car.reference, car.dealer),
    lambda car: car.plate,
    lambda car: (car.dealer, car.postal_code, car.vehicle, car.size, car.opens, car.closes),
    lambda car: (car.dealer, car.postal_code, car.vehicle, car.size),
    lambda car: (car.dealer, car.opens, car.closes),
)


def same_cars(old: Sequence[Car], new: Sequence[Car]) -> dict[int, int]:
    """The number in `new` of each car of `old` that is still there. Cars that look alike keep their order."""
    if tuple(new[: len(old)]) == tuple(old):
        return {number: number for number in range(len(old))}
    found: dict[int, int] = {}
    for sign in _SIGNS:
        free = defaultdict(list)
        for number in sorted(set(range(len(new))) - set(found.values())):
            free[sign(new[number])].append(number)
        for number, car in enumerate(old):
            alike = free[sign(car)] if number not in found and sign(car) else []
            if (match := next((other for other in alike if not _told_apart(car, new[other])), None)) is not None:
                alike.remove(match)
                found[number] = match
    return found


def _told_apart(one: Car, other: Car) -> bool:
    """By the surest mark that both have."""
    marks = ((one.vin, other.vin), (one.reference, other.reference), (one.plate, other.plate))
    return next((mine != theirs for mine, theirs in marks if mine and theirs), False)
