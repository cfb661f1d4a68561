"""Fleet advice: which mix of 3-car and 2-car trucks costs least."""

import re
from collections.abc import Sequence

from elv_core.errors import InputError
from elv_core.model.settings import Settings
from elv_core.studies.findings.comparison import Row, Verdict, difference
from elv_core.studies.scenarios.scenario import BASE, Scenario, fleet_scenario
from elv_core.studies.study import MAX_SCENARIOS

Mix = tuple[int, int]  # 3-car trucks, 2-car trucks


def mix_of(scenario: Scenario, settings: Settings) -> Mix:
    capacities = [truck.capacity for truck in scenario.settings(settings).working_trucks]
    return capacities.count(3), capacities.count(2)


def usual_ranges(settings: Settings) -> tuple[range, range]:
    """From two trucks fewer of each size to one more."""
    three, two = mix_of(BASE, settings)
    return range(max(0, three - 2), three + 2), range(max(0, two - 2), two + 2)


def read_range(text: str) -> range:
    if not (match := re.fullmatch(r"(\d{1,3})(?:-(\d{1,3}))?", text.strip())):
        raise InputError(f'Write the numbers of trucks as in "1-4", not "{text}".')
    return range(int(match[1]), int(match[2] or match[1]) + 1)


def fleet_scenarios(three_car: range, two_car: range, settings: Settings) -> tuple[Scenario, ...]:
    """The base, then every other mix."""
    if not 1 <= len(three_car) * len(two_car) < MAX_SCENARIOS:
        raise InputError(f"Choose ranges that make 1 to {MAX_SCENARIOS - 1} fleets.")
    today = mix_of(BASE, settings)
    return BASE, *(fleet_scenario(three, two) for three in three_car for two in two_car if (three, two) != today)


def best_fleet(rows: Sequence[Row]) -> Row:
    """Of the fleets that leave the fewest cars behind, the cheapest, and of those the smallest."""
    return min(
        rows, key=lambda row: (row.figures.uncollected, round(row.figures.total, 2), len(row.figures.trips_by_truck))
    )


def close_rivals(best: Row, rows: Sequence[Row]) -> list[Row]:
    """The fleets that the solver's gap leaves in the running."""
    return [row for row in rows if row is not best and difference(row, best).verdict is Verdict.TOO_CLOSE]
