"""Scenarios for each mix of 3-car and 2-car trucks."""

import re

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.settings import Settings
from elv_core.studies.scenarios.in_words import trucks_in_words
from elv_core.studies.scenarios.reading import scenario_from
from elv_core.studies.scenarios.scenario import BASE, MAX_SCENARIOS, Scenario

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def mix_of(scenario: Scenario, settings: Settings) -> tuple[int, int]:
    """The numbers of 3-car and of 2-car trucks."""
    capacities = [truck.capacity for truck in scenario.settings(settings).working_trucks]
    return capacities.count(3), capacities.count(2)


def mix_in_words(three: int, two: int) -> str:
    return trucks_in_words(_owned(three, two)) if three or two else _("No three-car or two-car truck")


def usual_ranges(settings: Settings) -> tuple[range, range]:
    """From two trucks fewer of each size to one more."""
    three, two = mix_of(BASE, settings)
    return range(max(0, three - 2), three + 2), range(max(0, two - 2), two + 2)


def read_range(text: str) -> range:
    if not (match := re.fullmatch(r"(\d{1,3})(?:-(\d{1,3}))?", text.strip())):
        raise InputError(_('Write the numbers of trucks as in "1-4", not "{text}".', text=text))
    return range(int(match[1]), int(match[2] or match[1]) + 1)


def fleet_scenarios(three_car: range, two_car: range, settings: Settings) -> tuple[Scenario, ...]:
    """The base, then every other mix."""
    if not 1 <= len(three_car) * len(two_car) < MAX_SCENARIOS:
        raise InputError(_("Choose ranges that make 1 to {most} fleets.", most=MAX_SCENARIOS - 1))
    today = mix_of(BASE, settings)
    return BASE, *(fleet_scenario(three, two) for three in three_car for two in two_car if (three, two) != today)


def fleet_scenario(three: int, two: int) -> Scenario:
    return scenario_from({"name": _name_for_programs(three, two), "three_car_trucks": three, "two_car_trucks": two})


def _name_for_programs(three: int, two: int) -> str:
    trucks = (
        f"{_NUMBERS[count] if count < len(_NUMBERS) else count} {capacity}-car truck{'' if count == 1 else 's'}"
        for capacity, count in _owned(three, two).items()
    )
    return " and ".join(trucks).capitalize() or "No 3-car or 2-car truck"


def _owned(three: int, two: int) -> dict[int, int]:
    return {capacity: count for capacity, count in {3: three, 2: two}.items() if count}
