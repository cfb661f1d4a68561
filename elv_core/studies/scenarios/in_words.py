"""What a scenario changes, as people say it."""

from collections.abc import Iterator, Mapping

from elv_core.language import _, joined, ngettext
from elv_core.model.settings import Settings
from elv_core.model.units import dollars
from elv_core.studies.scenarios.scenario import Scenario


def changes_in_words(scenario: Scenario, settings: Settings) -> str:
    changes = [*_prices(scenario), *_fleet(scenario, settings), *_times(scenario)]
    return joined(changes, by="commas") if changes else _("no change")


def signed_percent(percent: float) -> str:
    return _("{sign}{percent:g}%", sign="−" if percent < 0 else "+", percent=abs(percent))


def truck_day_cost(idle_penalty: float, settings: Settings) -> str:
    """The idle penalty as an owner knows it: what a truck and driver cost a day, used or not."""
    return dollars(idle_penalty * settings.truck_day_minutes, cents=False)


def trucks_in_words(counts: Mapping[int, int]) -> str:
    """From the number of each capacity."""
    sizes = {
        3: ngettext("{count} three-car truck", "{count} three-car trucks", counts.get(3, 0)),
        2: ngettext("{count} two-car truck", "{count} two-car trucks", counts.get(2, 0)),
        1: ngettext("{count} one-car truck", "{count} one-car trucks", counts.get(1, 0)),
    }
    return joined(words for capacity, words in sizes.items() if capacity in counts)


def _prices(scenario: Scenario) -> Iterator[str]:
    changes = [signed_percent(scenario.broker_percent)] if scenario.broker_percent else []
    if scenario.broker_dollars:
        changes.append(_("{change} a car", change=dollars(scenario.broker_dollars, signed=True)))
    if changes and scenario.broker:
        yield _("prices of {broker} {changes}", broker=scenario.broker, changes=changes)
    elif changes:
        yield _("broker prices {changes}", changes=changes)
    if scenario.trip_dollars:
        yield _("{change} a trip", change=dollars(scenario.trip_dollars, signed=True))
    if scenario.km_dollars:
        yield _("{change} a km", change=dollars(scenario.km_dollars, signed=True))


def _fleet(scenario: Scenario, settings: Settings) -> Iterator[str]:
    if scenario.truck_counts:
        yield trucks_in_words(scenario.truck_counts)
    if scenario.shift_hours is not None:
        yield _("shifts of {hours:g} h", hours=scenario.shift_hours)
    if scenario.idle_penalty is not None:
        yield _("a truck and driver at {cost} a day", cost=truck_day_cost(scenario.idle_penalty, settings))


def _times(scenario: Scenario) -> Iterator[str]:
    if scenario.speed_percent:
        yield _("speed {change}", change=signed_percent(scenario.speed_percent))
    if scenario.rush_factors:
        longer = [signed_percent(round(100 * (factor - 1), 1)) for factor in scenario.rush_factors]
        yield _("driving times {changes} in rush hours", changes=longer)
    if scenario.margin_minutes is not None:
        yield _("a margin of {minutes} min", minutes=scenario.margin_minutes)
    if scenario.loading_minutes is not None:
        yield _("{minutes} min to load a car", minutes=scenario.loading_minutes)
    if scenario.untowable_extra_minutes is not None:
        yield _("{minutes} min more for a car that is not towable", minutes=scenario.untowable_extra_minutes)
    if scenario.unloading_minutes_per_car is not None:
        yield _("{minutes} min to unload a car", minutes=scenario.unloading_minutes_per_car)
