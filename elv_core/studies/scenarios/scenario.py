"""A scenario: what a manager would change, applied to a copy of a day's problem."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.limits import MAX_DOLLARS, MAX_TRUCKS
from elv_core.model.brokers import RateCard, adjusted_price
from elv_core.model.cars import Car
from elv_core.model.problem import Problem
from elv_core.model.settings import DollarRate, Minutes, Settings, Travel, Truck
from elv_core.model.units import MINUTES_A_DAY, clock
from elv_core.solvers.contract import Method

DollarChange = Annotated[float, Field(ge=-MAX_DOLLARS, le=MAX_DOLLARS)]
TruckCount = Annotated[int, Field(ge=0, le=MAX_TRUCKS)]
RushFactors = Annotated[
    tuple[Annotated[float, Field(ge=1, le=10)], ...],
    BeforeValidator(lambda given: (given,) if isinstance(given, int | float) else given),
]

LONGEST_NAME = 80
MAX_SCENARIOS = 100  # each plan is tried under every scenario, so the work grows with the square

_RULES = {"idle_penalty", "loading_minutes", "untowable_extra_minutes", "unloading_minutes_per_car", "margin_minutes"}


class Scenario(BaseModel):
    """Changes to the base. Dollars and percents are added to it, the rest replace it, and None leaves it alone."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)

    name: Annotated[str, Field(min_length=1, max_length=LONGEST_NAME)]  # in no language: see `Brief.label`
    broker: str | None = None  # whose prices change; None is every broker, and every price on the list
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
    margin_minutes: Minutes | None = None
    rush_factors: RushFactors | None = None  # one for each rush hour, or one for all
    leeway_days: Annotated[int, Field(ge=0, le=30)] = 0  # more working days on which a car may be collected
    leeway_percent: Annotated[float, Field(ge=0, le=100)] = 100.0  # of the sellers, who give them
    # A study sets these two, and people do not write them.
    trucks: tuple[Truck, ...] | None = None  # the very trucks, in place of the base's and of the counts above
    method: Method = "best"

    def with_trucks(self, trucks: Iterable[Truck] | None) -> "Scenario":
        return self.model_copy(update={"trucks": None if trucks is None else tuple(trucks)})

    def apply(self, problem: Problem) -> Problem:
        """The same day under this scenario. It reuses the day's roads."""
        table = problem.table
        if self.speed_percent:
            table = replace(table, exact_minutes=table.exact_minutes / (1 + self.speed_percent / 100))
        return replace(
            problem,
            cars=tuple(map(self.car, problem.cars)),
            settings=self.settings(problem.settings),
            rates=self.rates(problem.rates),
            table=table,
        )

    def check(self, settings: Settings, rates: RateCard) -> None:
        """Raise InputError if this fleet and rate card cannot be changed so."""
        self.settings(settings)
        self.rates(rates)
        if self.leeway_percent < 100 and not self.leeway_days:
            raise InputError(
                _('"{name}" has a share of sellers who give more days: say how many days.', name=self.name)
            )

    def settings(self, base: Settings) -> Settings:
        try:
            trucks = base.with_fleet(self.truck_counts).trucks if self.trucks is None else self.trucks
            return base.changed(
                trucks=[self._truck(truck) for truck in trucks],
                rules=base.rules.changed(**self.model_dump(include=_RULES, exclude_none=True)),
                travel=self._travel(base.travel),
            )
        except ValidationError as error:
            raise InputError(_('"{name}" takes the fleet or its costs past their limits.', name=self.name)) from error

    def rates(self, base: RateCard) -> RateCard:
        if self.broker is not None and self.broker not in base.brokers:
            raise InputError(
                _(
                    '"{name}" changes the prices of "{broker}", who is not on the rate card.',
                    name=self.name,
                    broker=self.broker,
                )
            )
        return base.adjusted(self.broker, self.broker_dollars, self.broker_percent)

    @property
    def names_its_trucks(self) -> bool:
        """Whether it was made from the office's own trucks, and not from a number of each size."""
        return self.trucks is not None and not self.truck_counts

    @property
    def truck_counts(self) -> dict[int, int]:
        """By capacity, where the scenario sets one."""
        counts = {3: self.three_car_trucks, 2: self.two_car_trucks, 1: self.one_car_trucks}
        return {capacity: count for capacity, count in counts.items() if count is not None}

    def car(self, car: Car) -> Car:
        """At this scenario's prices."""
        if car.broker_price is None or self.broker not in (None, car.broker):
            return car
        return replace(car, broker_price=adjusted_price(car.broker_price, self.broker_dollars, self.broker_percent))

    def _truck(self, truck: Truck) -> Truck:
        end = truck.shift_end if self.shift_hours is None else truck.shift_start + round(60 * self.shift_hours)
        if end > MINUTES_A_DAY:
            raise InputError(
                _(
                    '"{name}" makes {truck} work past midnight: its shift starts at {time}.',
                    name=self.name,
                    truck=truck.name,
                    time=clock(truck.shift_start),
                )
            )
        return truck.changed(
            trip_cost=adjusted_price(truck.trip_cost, self.trip_dollars),
            km_cost=adjusted_price(truck.km_cost, self.km_dollars),
            shift_end=end,
        )

    def _travel(self, travel: Travel) -> Travel:
        if self.rush_factors is None:
            return travel
        rushes = travel.rush_hours
        if not rushes:
            raise InputError(_('"{name}" changes the rush hours, but the settings have none.', name=self.name))
        factors = self.rush_factors * len(rushes) if len(self.rush_factors) == 1 else self.rush_factors
        if len(factors) != len(rushes):
            raise InputError(_('"{name}" needs one factor for each rush hour, or one for all.', name=self.name))
        return travel.changed(rush_hours=[rush.changed(factor=new) for rush, new in zip(rushes, factors, strict=True)])


BASE = Scenario(name="Base")
