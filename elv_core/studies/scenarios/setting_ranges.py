"""Scenarios that take one setting through a range of values: a sweep."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from elv_core.errors import InputError
from elv_core.language import _, ngettext, speaking
from elv_core.model.settings import Settings
from elv_core.model.units import dollar_rate, dollars
from elv_core.studies.scenarios.in_words import signed_percent
from elv_core.studies.scenarios.reading import scenario_from
from elv_core.studies.scenarios.scenario import BASE, MAX_SCENARIOS, Scenario


@dataclass(frozen=True)
class Dial:
    """A scenario field that can be swept."""

    name: str
    unit: str
    usual_values: tuple[float, ...]
    written: Callable[[float], str]  # a value in `unit`
    today: Callable[[Settings], float | None] = lambda settings: 0.0
    scale: Callable[[Settings], float] = lambda settings: 1  # from the field's unit to `unit`, in which people think

    @property
    def label(self) -> str:
        return _("{setting} ({unit})", setting=self.name, unit=self.unit)


def _shift_hours(settings: Settings) -> float | None:
    lengths = {truck.shift_minutes for truck in settings.working_trucks}
    return lengths.pop() / 60 if len(lengths) == 1 else None


def _more_dollars(amount: float) -> str:
    return dollars(amount, signed=True)


def _minutes(minutes: float) -> str:
    return _("{minutes:g} min", minutes=minutes)


DIALS = {
    "margin_minutes": Dial(
        _("Margin"),
        _("minutes kept in hand"),
        (0, 15, 30, 45, 60),
        _minutes,
        lambda settings: settings.rules.margin_minutes,
    ),
    "broker_percent": Dial(_("Broker prices"), _("% more"), (-30, -15, 0, 15, 30, 45), signed_percent),
    "broker_dollars": Dial(_("Broker prices"), _("$ more a car"), (-20, -10, 0, 10, 20, 30), _more_dollars),
    "idle_penalty": Dial(
        _("Cost of a truck and driver"),
        _("$ a day"),
        (0, 0.125, 0.25, 0.375, 0.5, 0.625, 1, 1.5, 2),
        lambda cost: _("{cost} a day", cost=dollars(cost, cents=False)),
        lambda settings: settings.rules.idle_penalty,
        lambda settings: settings.truck_day_minutes,
    ),
    "trip_dollars": Dial(_("Cost of a trip"), _("$ more"), (-20, -10, 0, 10, 20), _more_dollars),
    "km_dollars": Dial(_("Cost of a km"), _("$ more"), (-0.6, -0.3, 0, 0.3, 0.6), _more_dollars),
    "shift_hours": Dial(
        _("Shift length"), _("hours"), (6, 8, 10, 12), lambda hours: _("{hours:g} hours", hours=hours), _shift_hours
    ),
    "loading_minutes": Dial(
        _("Loading time"),
        _("minutes a car"),
        (10, 15, 20, 25, 30),
        _minutes,
        lambda settings: settings.rules.loading_minutes,
    ),
    "speed_percent": Dial(_("Travel speed"), _("% faster"), (-30, -15, 0, 15, 30), signed_percent),
    "leeway_days": Dial(
        _("Sellers’ leeway"),
        _("more days to collect"),
        (0, 1, 2, 3),
        lambda days: ngettext("{count:g} more day", "{count:g} more days", round(days)),
    ),
}


def dial_of(swept: str) -> Dial:
    if swept not in DIALS:
        raise InputError(_('"{key}" cannot be swept. Choose from: {keys:commas}.', key=swept, keys=tuple(DIALS)))
    return DIALS[swept]


def sweep_scenarios(swept: str, values: Iterable[float], settings: Settings) -> tuple[Scenario, ...]:
    """The base, then each other value from the lowest up."""
    today = dial_of(swept).today(settings)
    others = sorted({value for value in values if today is None or not math.isclose(value, today)})
    if not others:
        raise InputError(_("Give at least one value that differs from today’s."))
    return BASE, *(scenario_from({"name": _name_for_programs(swept, value), swept: value}) for value in others)


@speaking("en")
def _name_for_programs(swept: str, value: float) -> str:
    if swept == "idle_penalty":
        return f"Idle penalty {dollar_rate(value)} a minute"
    return f"{DIALS[swept].name} {DIALS[swept].written(value)}"


def swept_value(swept: str, scenario: Scenario, settings: Settings) -> float | None:
    """In the dial's unit. None for a base whose trucks have shifts of several lengths."""
    dial = DIALS[swept]
    value: float | None = getattr(scenario, swept)
    value = dial.today(settings) if value is None else value
    return None if value is None else value * dial.scale(settings)


def values_in_steps(lowest: float, highest: float, step: float) -> list[float]:
    if step <= 0 or not 0 <= (highest - lowest) / step < MAX_SCENARIOS - 1:
        raise InputError(
            _("Go from a lower value to a higher one, in fewer than {most} steps.", most=MAX_SCENARIOS - 1)
        )
    return [round(lowest + step * number, 6) for number in range(int((highest - lowest) / step + 1e-6) + 1)]


def read_values(text: str) -> list[float]:
    """Numbers with a decimal point, set apart by commas or spaces."""
    try:
        values = [float(word) for word in text.replace("−", "-").replace(",", " ").split()]
    except ValueError:
        values = [math.nan]
    if not all(map(math.isfinite, values)):
        raise InputError(_('Write the values as numbers with commas between them, such as "0, 0.5, 1".'))
    return values
