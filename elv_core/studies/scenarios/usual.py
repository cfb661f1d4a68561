"""The scenarios that come with the product."""

from collections.abc import Sequence
from dataclasses import replace

from elv_core.language import _, speaking
from elv_core.model.cars import Car
from elv_core.model.settings import Settings, Truck
from elv_core.studies.scenarios.fleets import Kinds, one_more
from elv_core.studies.scenarios.in_words import fleet_in_words, trucks_in_words
from elv_core.studies.scenarios.scenario import BASE, LONGEST_NAME, Scenario

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def _mix(three: int, two: int) -> Scenario:
    trucks = (
        f"{_NUMBERS[count] if count < len(_NUMBERS) else count} {capacity}-car truck{'' if count == 1 else 's'}"
        for capacity, count in _owned(three, two).items()
    )
    name = " and ".join(trucks).capitalize() or "No 3-car or 2-car truck"
    return Scenario(name=name, three_car_trucks=three, two_car_trucks=two)


def _owned(three: int, two: int) -> dict[int, int]:
    return {capacity: count for capacity, count in {3: three, 2: two}.items() if count}


_THESIS = {
    BASE: _("As today"),
    Scenario(name="Brokers +$10 a car", broker_dollars=10): _("Brokers +$10 a car"),
    Scenario(name="Brokers −$10 a car", broker_dollars=-10): _("Brokers −$10 a car"),
    Scenario(name="Trucks +$5 a trip", trip_dollars=5): _("Trucks +$5 a trip"),
    Scenario(name="Trucks +$0.30 a km", km_dollars=0.3): _("Trucks +$0.30 a km"),
    Scenario(name="Trucks −$5 a trip", trip_dollars=-5): _("Trucks −$5 a trip"),
    Scenario(name="Trucks −$0.30 a km", km_dollars=-0.3): _("Trucks −$0.30 a km"),
    **{_mix(*mix): trucks_in_words(_owned(*mix)) for mix in ((1, 1), (2, 2), (1, 2), (0, 2))},
}
_TEN_PERCENT = {
    Scenario(name="Brokers +10%", broker_percent=10): _("Brokers +10%"),
    Scenario(name="Brokers −10%", broker_percent=-10): _("Brokers −10%"),
}
_METHODS = {
    Scenario(name="Default method"): _("The default method"),
    Scenario(name="Thesis heuristic", method="heuristic"): _("The thesis’s heuristic"),
    Scenario(name="Thesis MILP", method="milp"): _("The thesis’s exact model"),
}

THESIS_SCENARIOS = tuple(_THESIS)  # its Table 6.4, in its order
BROKERS_TEN_PERCENT = (BASE, *_TEN_PERCENT)
THREE_METHODS = tuple(_METHODS)
LABELS = _THESIS | _TEN_PERCENT | _METHODS
MILP_CARS = 10  # about the most that the thesis's exact model proves in the usual time


def one_more_and_one_fewer(settings: Settings) -> tuple[Scenario, ...]:
    """The base, then the office's own fleet with one truck fewer, and with one more, of each kind."""
    kinds, scenarios = Kinds.owned(settings), [BASE]
    for trucks in map(kinds.trucks_of, (*one_more(kinds.today, -1), *one_more(kinds.today))):
        with speaking("en"):
            name = str(fleet_in_words(trucks, settings))
        scenarios.append(Scenario(name=_unused(name, scenarios), trucks=trucks))
    return tuple(scenarios)


def fleet_scenario(trucks: Sequence[Truck], others: Sequence[Scenario]) -> Scenario:
    """For programs, it is named by its numbers of 3-car and 2-car trucks."""
    capacities = [truck.capacity for truck in trucks]
    mix = _mix(capacities.count(3), capacities.count(2))
    return mix.with_trucks(trucks).model_copy(update={"name": _unused(mix.name, others)})


def _unused(name: str, others: Sequence[Scenario]) -> str:
    name, taken = name[: LONGEST_NAME - len(" (100)")], {other.name for other in others}
    return next(new for new in (name, *(f"{name} ({n})" for n in range(2, len(taken) + 2))) if new not in taken)


def as_in_the_thesis(cars: Sequence[Car], settings: Settings) -> tuple[tuple[Car, ...], Settings]:
    """Without the rules that the thesis's methods cannot state."""
    plain = settings.changed(
        breaks=(),
        trucks=[truck.changed(breaks=None) for truck in settings.trucks],
        rules=settings.rules.changed(holds=0),
        travel=settings.travel.changed(rush_hours=()),
    )
    return tuple(replace(car, closed=()) for car in cars), plain
