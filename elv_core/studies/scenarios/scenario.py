"""A scenario: what a manager would change, applied to a copy of a day's problem."""

import difflib
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any

import tomli_w
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from elv_core.errors import InputError, Remark
from elv_core.intake.files.encodings import decode
from elv_core.intake.files.source import Source, read_bytes
from elv_core.limits import MAX_DOLLARS, MAX_TRUCKS
from elv_core.model.brokers import RateCard, adjusted_price
from elv_core.model.cars import Car
from elv_core.model.problem import Problem
from elv_core.model.settings import DollarRate, Minutes, Settings, Truck
from elv_core.model.units import MINUTES_A_DAY, clock, dollar_rate, dollars

DollarChange = Annotated[float, Field(ge=-MAX_DOLLARS, le=MAX_DOLLARS)]
TruckCount = Annotated[int, Field(ge=0, le=MAX_TRUCKS)]

_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_RULES = {"idle_penalty", "loading_minutes", "untowable_extra_minutes", "unloading_minutes_per_car"}


class Scenario(BaseModel):
    """Changes to the base. Dollars and percents are added to it, the rest replace it, and None leaves it alone."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)

    name: Annotated[str, Field(min_length=1, max_length=80)]
    broker: str | None = None  # whose prices change; None is every broker, and the prices on the list too
    broker_dollars: DollarChange = 0.0
    broker_percent: Annotated[float, Field(ge=-100, le=1000)] = 0.0
    trip_dollars: DollarChange = 0.0
    km_dollars: Annotated[float, Field(ge=-100, le=100)] = 0.0
    three_car_trucks: TruckCount | None = None
    two_car_trucks: TruckCount | None = None
    one_car_trucks: TruckCount | None = None
    shift_hours: Annotated[float, Field(ge=0.5, le=24)] | None = None  # each shift keeps its start
    loading_minutes: Minutes | None = None  # a car with a figure of its own keeps it
    untowable_extra_minutes: Minutes | None = None
    unloading_minutes_per_car: Minutes | None = None
    speed_percent: Annotated[float, Field(ge=-90, le=300)] = 0.0
    idle_penalty: DollarRate | None = None

    def apply(self, problem: Problem) -> Problem:
        """The same day under this scenario. It reuses the day's roads."""
        table = problem.table
        if self.speed_percent:
            table = replace(table, exact_minutes=table.exact_minutes / (1 + self.speed_percent / 100))
        return replace(
            problem,
            cars=tuple(map(self._car, problem.cars)),
            settings=self.settings(problem.settings),
            rates=self.rates(problem.rates),
            table=table,
        )

    def check(self, settings: Settings, rates: RateCard) -> None:
        """Raise InputError if this fleet and rate card cannot be changed so."""
        self.settings(settings)
        self.rates(rates)

    def settings(self, base: Settings) -> Settings:
        try:
            trucks = [self._truck(truck) for truck in base.with_fleet(self._fleet).trucks]
        except ValidationError as error:
            raise InputError(f'"{self.name}" takes the fleet or its costs past their limits.') from error
        return base.changed(
            trucks=trucks, rules=base.rules.changed(**self.model_dump(include=_RULES, exclude_none=True))
        )

    def rates(self, base: RateCard) -> RateCard:
        if self.broker is not None and self.broker not in base.brokers:
            raise InputError(f'"{self.name}" changes the prices of "{self.broker}", who is not on the rate card.')
        return base.adjusted(self.broker, self.broker_dollars, self.broker_percent)

    @property
    def changes(self) -> str:
        """What differs from the base, in words."""
        words = "; ".join(self._changes()) or "no change"
        return words[0].upper() + words[1:]

    @property
    def _fleet(self) -> dict[int, int]:
        counts = {3: self.three_car_trucks, 2: self.two_car_trucks, 1: self.one_car_trucks}
        return {capacity: count for capacity, count in counts.items() if count is not None}

    def _car(self, car: Car) -> Car:
        if self.broker is not None or car.broker_price is None:
            return car
        return replace(car, broker_price=adjusted_price(car.broker_price, self.broker_dollars, self.broker_percent))

    def _truck(self, truck: Truck) -> Truck:
        end = truck.shift_end if self.shift_hours is None else truck.shift_start + round(60 * self.shift_hours)
        if end > MINUTES_A_DAY:
            start = clock(truck.shift_start)
            raise InputError(f'"{self.name}" makes {truck.name} work past midnight: its shift starts at {start}.')
        return truck.changed(
            trip_cost=adjusted_price(truck.trip_cost, self.trip_dollars),
            km_cost=adjusted_price(truck.km_cost, self.km_dollars),
            shift_end=end,
        )

    def _changes(self) -> Iterator[str]:
        prices = "broker prices" if self.broker is None else f"prices of {self.broker}"
        added = (
            (self.broker_percent, f"{prices} {signed_percent(self.broker_percent)}"),
            (self.broker_dollars, f"{prices} {dollars(self.broker_dollars, signed=True)} a car"),
            (self.trip_dollars, f"{dollars(self.trip_dollars, signed=True)} a trip"),
            (self.km_dollars, f"{dollars(self.km_dollars, signed=True)} a km"),
            (self.speed_percent, f"speed {signed_percent(self.speed_percent)}"),
            (self._fleet, _fleet_words(self._fleet)),
        )
        yield from (words for change, words in added if change)
        replaced = (
            (self.shift_hours, "shifts of {:g} hours"),
            (self.loading_minutes, "{} min to load a car"),
            (self.untowable_extra_minutes, "{} min more for a car that is not towable"),
            (self.unloading_minutes_per_car, "{} min to unload a car"),
        )
        yield from (words.format(value) for value, words in replaced if value is not None)
        if self.idle_penalty is not None:
            yield f"idle penalty {dollar_rate(self.idle_penalty)} a minute"


def scenario_from(fields: Mapping[str, Any]) -> Scenario:
    """A scenario from what a person typed, or an InputError with each fault."""
    try:
        return Scenario.model_validate(fields)
    except ValidationError as error:
        where = f'Scenario "{fields.get("name", "")}"'
        raise InputError(
            Remark(f"{where}, {fault['loc'][0]}: {_reason(fault)}.") for fault in error.errors()
        ) from error


def _reason(fault: ErrorDetails) -> str:
    if fault["type"] != "extra_forbidden":
        return fault["msg"].replace("Input", "it").replace("String", "it").replace("Field required", "it is missing")
    nearest = difflib.get_close_matches(str(fault["loc"][0]), Scenario.model_fields, n=1, cutoff=0)
    return f'there is no such key. The nearest is "{nearest[0]}"'


def read_scenarios(source: Source) -> tuple[Scenario, ...]:
    """Those of a TOML file that has a `[[scenarios]]` table for each."""
    text, _ = decode(read_bytes(source))
    try:
        tables = tomllib.loads(text).get("scenarios")
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"The scenarios file cannot be read: {error}.") from error
    if not (tables and isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
        raise InputError("The scenarios file needs a line [[scenarios]] above each scenario.")
    return tuple(map(scenario_from, tables))


def write_scenarios(scenarios: Iterable[Scenario]) -> str:
    return "\n".join(f"[[scenarios]]\n{tomli_w.dumps(each.model_dump(exclude_defaults=True))}" for each in scenarios)


def signed_percent(percent: float) -> str:
    return f"{percent:+g}%".replace("-", "−")


def _fleet_words(counts: Mapping[int, int]) -> str:
    """As in "two 3-car trucks and one 2-car truck"."""
    return " and ".join(
        f"{_NUMBERS[count] if count < len(_NUMBERS) else count} {capacity}-car truck{'' if count == 1 else 's'}"
        for capacity, count in counts.items()
    )


def mix_words(three: int, two: int) -> str:
    owned = {capacity: count for capacity, count in {3: three, 2: two}.items() if count}
    return _fleet_words(owned) or "no 3-car or 2-car truck"


def fleet_scenario(three: int, two: int) -> Scenario:
    return scenario_from({"name": mix_words(three, two).capitalize(), "three_car_trucks": three, "two_car_trucks": two})


BASE = Scenario(name="Base")

# Table 6.4 of the thesis, in its order.
THESIS_SCENARIOS = (
    BASE,
    Scenario(name="Brokers +$10 a car", broker_dollars=10),
    Scenario(name="Brokers −$10 a car", broker_dollars=-10),
    Scenario(name="Trucks +$5 a trip", trip_dollars=5),
    Scenario(name="Trucks +$0.30 a km", km_dollars=0.3),
    Scenario(name="Trucks −$5 a trip", trip_dollars=-5),
    Scenario(name="Trucks −$0.30 a km", km_dollars=-0.3),
    fleet_scenario(1, 1),
    fleet_scenario(2, 2),
    fleet_scenario(1, 2),
    fleet_scenario(0, 2),
)
