"""The loading rules: which car may take which place on a truck."""

from collections.abc import Sequence

from elv_core.language import Text, _, ngettext
from elv_core.model.cars import Car, Size

_DECK_ROOM = {Size.SMALL: 0, Size.MEDIUM: 1, Size.LARGE: 2}


def is_towed(capacity: int, position: int) -> bool:
    """Whether the car loaded at `position`, from 0, is towed and not on the deck."""
    return capacity > 1 and position == capacity - 1


def place_name(capacity: int, position: int) -> str:
    return "towed" if is_towed(capacity, position) else "deck"


def shares_deck(capacity: int, position: int) -> bool:
    """Whether the car loaded at `position` joins the one before it on the deck."""
    return position > 0 and not is_towed(capacity, position)


def fit_on_one_deck(first: Size, second: Size) -> bool:
    return _DECK_ROOM[first] + _DECK_ROOM[second] < 3


def place_fault(car: Car, capacity: int, position: int) -> Text | None:
    if car.four_wheel_drive and position > 0:
        return _("{dealer}'s 4x4 must be loaded first", dealer=car.dealer_label)
    if not car.towable and is_towed(capacity, position):
        return _("{dealer}'s car cannot be towed", dealer=car.dealer_label)
    return None


def loading_faults(cars: Sequence[Car], capacity: int) -> list[Text]:
    """Each rule that is broken by loading the cars in this order."""
    if not 1 <= len(cars) <= capacity:
        return [
            ngettext(
                "a {capacity}-car truck cannot make a trip with {count} car",
                "a {capacity}-car truck cannot make a trip with {count} cars",
                len(cars),
                capacity=capacity,
            )
        ]
    faults = [fault for position, car in enumerate(cars) if (fault := place_fault(car, capacity, position))]
    if len(cars) > 1 and shares_deck(capacity, 1) and not fit_on_one_deck(cars[0].size, cars[1].size):
        faults.append(_deck_fault(cars[0], cars[1]))
    return faults


def _deck_fault(first: Car, second: Car) -> Text:
    dealers = {"first": first.dealer_label, "second": second.dealer_label}
    if first.size is Size.MEDIUM:
        return _("{first}'s medium car and {second}'s large car do not fit on one deck", **dealers)
    if second.size is Size.MEDIUM:
        return _("{first}'s large car and {second}'s medium car do not fit on one deck", **dealers)
    return _("{first}'s large car and {second}'s large car do not fit on one deck", **dealers)
