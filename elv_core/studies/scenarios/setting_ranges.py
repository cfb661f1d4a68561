"""A sweep: one setting taken through a range of values."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from elv_core.errors import InputError
from elv_core.model.settings import Settings
from elv_core.model.units import dollar_rate, dollars
from elv_core.studies.scenarios.scenario import BASE, Scenario, scenario_from, signed_percent


@dataclass(frozen=True)
class Dial:
    """A scenario field that can be swept."""

    name: str
    unit: str
    usual_values: tuple[float, ...]
    written: Callable[[float], str]
    today: Callable[[Settings], float | None] = lambda settings: 0.0

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})"


def _shift_hours(settings: Settings) -> float | None:
    lengths = {truck.shift_minutes for truck in settings.working_trucks}
    return lengths.pop() / 60 if len(lengths) == 1 else None


def _more_dollars(amount: float) -> str:
    return dollars(amount, signed=True)


DIALS = {
    "idle_penalty": Dial(
        "Idle penalty",
        "$ a minute",
        (0, 0.125, 0.25, 0.375, 0.5, 0.625, 1, 1.5, 2),
        lambda penalty: f"{dollar_rate(penalty)} a minute",
        lambda settings: settings.rules.idle_penalty,
    ),
    "broker_dollars": Dial("Broker prices", "$ more a car", (-20, -10, 0, 10, 20, 30), _more_dollars),
    "broker_percent": Dial("Broker prices", "% more", (-30, -15, 0, 15, 30, 45), signed_percent),
    "trip_dollars": Dial("Cost of a trip", "$ more", (-20, -10, 0, 10, 20), _more_dollars),
    "km_dollars": Dial("Cost of a km", "$ more", (-0.6, -0.3, 0, 0.3, 0.6), _more_dollars),
    "shift_hours": Dial("Shift length", "hours", (6, 8, 10, 12), "{:g} hours".format, _shift_hours),
    "loading_minutes": Dial(
        "Loading time",
        "minutes a car",
        (10, 15, 20, 25, 30),
        "{:g} min".format,
        lambda settings: settings.rules.loading_minutes,
    ),
    "speed_percent": Dial("Travel speed", "% faster", (-30, -15, 0, 15, 30), signed_percent),
}


def dial_of(swept: str) -> Dial:
    if swept not in DIALS:
        raise InputError(f'"{swept}" cannot be swept. Choose from: {", ".join(DIALS)}.')
    return DIALS[swept]


def sweep_scenarios(swept: str, values: Iterable[float], settings: Settings) -> tuple[Scenario, ...]:
    """The base, then each other value from the lowest up."""
    dial = dial_of(swept)
    others = sorted(set(values) - {dial.today(settings)})
    if not others:
        raise InputError(f"Give at least one value for {dial.name.lower()} that differs from today's.")
    return BASE, *(scenario_from({"name": f"{dial.name} {dial.written(value)}", swept: value}) for value in others)


def swept_value(swept: str, scenario: Scenario, settings: Settings) -> float | None:
    """None for a base whose trucks have shifts of several lengths."""
    value: float | None = getattr(scenario, swept)
    return DIALS[swept].today(settings) if value is None else value


def read_values(text: str) -> list[float]:
    """Numbers with a decimal point, set apart by commas or spaces."""
    try:
        return [float(word) for word in text.replace("−", "-").replace(",", " ").split()]
    except ValueError as error:
        raise InputError('Write the values as numbers with commas between them, such as "0, 0.5, 1".') from error
