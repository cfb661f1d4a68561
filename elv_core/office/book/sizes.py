"""Asking about the cars whose size is only assumed, and taking the answer."""

from elv_core.calls.size_guesses import SizeGuess, size_guesses
from elv_core.model.cars import Size
from elv_core.office.book.verbs import BookVerbs
from elv_core.office.days.day import Day
from elv_core.storage.dealer_book import remember_size


def sizes_to_ask(day: Day) -> list[SizeGuess]:
    """Of the cars still to collect, by their ids."""
    return size_guesses({fate.id: fate.booking.car for fate in day.book.values() if fate.is_open})


def answer_size(office: BookVerbs, guess: SizeGuess, size: Size) -> None:
    """For every car of that model, now and later. If the vehicle is too vague for that, for its own car."""
    if guess.is_remembered:
        remember_size(office.store, guess.vehicle, size)
        office.follow_dealer_book()
    else:
        for car_id in guess.cars:
            office.edit(car_id, {"size": size.value})
