"""What a scenario changes, as people say it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

from elv_core.language import _, joined, ngettext
from elv_core.model.settings import Settings, Truck
from elv_core.model.units import dollars
from elv_core.studies.scenarios.fleets import Moves, TruckKind
from elv_core.studies.scenarios.scenario import Scenario

_MOST_NAMED = 8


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


def fleet_in_words(trucks: Sequence[Truck], settings: Settings) -> str:
    """A fleet, by what it takes to get there from today's."""
    if not trucks:
        return _("No trucks")
    steps = list(moves_in_words(Moves.to(trucks, settings), settings)) or [_("As today")]
    return reduce(lambda first, then: _("{first} · {then}", first=first, then=then), steps)


def roster_in_words(trucks: Sequence[Truck], settings: Settings) -> str:
    """A fleet by its trucks, where that is the shorter way to say it."""
    moves = Moves.to(trucks, settings)
    if not trucks or (len(moves.keep) > _MOST_NAMED and (moves.sell or moves.move or moves.add)):
        return fleet_in_words(trucks, settings)
    if len(moves.keep) > _MOST_NAMED:
        return trucks_in_words(Counter(truck.capacity for truck in trucks))
    moved = (_("{truck} (to {yard})", truck=truck.name, yard=truck.yard) for truck in moves.move)
    added = Counter(TruckKind.of(truck, settings) for truck in moves.add).items()
    names = (*(truck.name for truck in moves.keep), *moved, *(kind_in_words(*each, settings) for each in added))
    return joined(names, by="commas")


def moves_in_words(moves: Moves, settings: Settings) -> Iterator[str]:
    if moves.sell:
        yield _("Sell {trucks}", trucks=tuple(truck.name for truck in moves.sell))
    for yard in dict.fromkeys(truck.yard for truck in moves.move):
        yield _("Move {trucks} to {yard}", trucks=tuple(t.name for t in moves.move if t.yard == yard), yard=yard)
    for kind, count in Counter(TruckKind.of(truck, settings) for truck in moves.add).items():
        yield _("Add {trucks}", trucks=kind_in_words(kind, count, settings))


def kind_in_words(kind: TruckKind, count: int, settings: Settings) -> str:
    owned = [(TruckKind.of(truck, settings), truck.name) for truck in settings.working_trucks]
    alike = [name for own, name in sorted(owned, key=lambda pair: pair[0] != kind) if own.anywhere == kind.anywhere]
    trucks = trucks_in_words({kind.capacity: count})
    if alike:
        trucks = _("{trucks} like {truck}", trucks=trucks, truck=alike[0])
    return _("{trucks} at {yard}", trucks=trucks, yard=kind.yard) if len(settings.yards) > 1 else trucks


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
    if scenario.trucks:
        yield _("the trucks {trucks}", trucks=tuple(truck.name for truck in scenario.trucks))
    elif scenario.truck_counts:
        yield trucks_in_words(scenario.truck_counts)
    elif scenario.trucks is not None:
        yield _("no trucks")
    if scenario.shift_hours is not None:
        yield _("shifts of {hours:g} h", hours=scenario.shift_hours)
    if scenario.idle_penalty is not None:
        yield _("a truck and driver at {cost} a day", cost=truck_day_cost(scenario.idle_penalty, settings))


def _times(scenario: Scenario) -> Iterator[str]:
    if scenario.leeway_days:
        yield ngettext(
            "{percent:g}% of sellers give {count} more day",
            "{percent:g}% of sellers give {count} more days",
            scenario.leeway_days,
            percent=scenario.leeway_percent,
        )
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
