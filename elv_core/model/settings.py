"""The fleet, the yards and the rules, in the shape of the settings file."""

import datetime
import re
from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, model_validator

from elv_core.limits import MAX_DOLLARS, MAX_TRUCKS
from elv_core.model.units import MINUTES_A_DAY, hh_mm

# Dollars a trip and a km, by capacity. The thesis has no 1-car truck, so that one costs as a 2-car truck.
USUAL_COSTS = {1: (60.0, 2.4), 2: (60.0, 2.4), 3: (75.0, 2.6)}


def _minute_of_day(value: object) -> object:
    if isinstance(value, datetime.time):
        return 60 * value.hour + value.minute
    if not isinstance(value, str):
        return value
    if match := re.fullmatch(r"(\d{1,2}):([0-5]\d)(?::00)?", value.strip()):
        return 60 * int(match[1]) + int(match[2])
    raise ValueError('write the time as "08:00"')


Minutes = Annotated[int, Field(ge=0, le=MINUTES_A_DAY)]
Clock = Annotated[Minutes, BeforeValidator(_minute_of_day), PlainSerializer(hh_mm, when_used="json")]
Dollars = Annotated[float, Field(ge=0, le=MAX_DOLLARS)]
DollarRate = Annotated[float, Field(ge=0, le=1000)]
Name = Annotated[str, Field(min_length=1)]


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def changed(self, **changes: Any) -> Self:
        """A copy with some fields replaced, validated again."""
        return self.model_validate({**dict(self), **changes})


class Yard(_Section):
    name: Name = "Laval"
    postal_code: str = "H7E 4P2"
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None

    @model_validator(mode="after")
    def _has_both_coordinates(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both latitude and longitude, or neither")
        return self


class Truck(_Section):
    name: Name
    capacity: Annotated[int, Field(ge=1, le=3)] = 3
    trip_cost: Dollars = Field(default_factory=lambda given: USUAL_COSTS[given.get("capacity", 3)][0])
    km_cost: DollarRate = Field(default_factory=lambda given: USUAL_COSTS[given.get("capacity", 3)][1])
    shift_start: Clock = 8 * 60
    shift_end: Clock = 20 * 60
    max_trips: Annotated[int, Field(ge=0)] | None = None
    yard: str | None = None  # None is the first yard
    off: bool = False  # off today: it makes no trip and counts no idle time

    @property
    def shift_minutes(self) -> int:
        return self.shift_end - self.shift_start

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.shift_minutes <= 0:
            raise ValueError("the shift must end after it starts, on the same day")
        return self


class Rules(_Section):
    idle_penalty: DollarRate = 0.625  # a minute: a truck and driver at $450 for 720 minutes
    loading_minutes: Minutes = 20
    untowable_extra_minutes: Minutes = 10
    unloading_minutes_per_car: Minutes = 10
    broker_surcharge: Annotated[float, Field(ge=-MAX_DOLLARS, le=MAX_DOLLARS)] = 0.0


class Travel(_Section):
    source: Literal["estimate", "osrm"] = "estimate"
    detour_factor: Annotated[float, Field(ge=1, le=10)] = 1.3
    speed_kmh: Annotated[float, Field(ge=1, le=200)] = 50.0
    osrm_url: str = ""
    time_factor: Annotated[float, Field(gt=0, le=20)] = 1.0
    time_offset_minutes: Annotated[float, Field(ge=-240, le=240)] = 0.0


class MapTiles(_Section):
    tiles_url: str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"  # empty for the offline backdrop alone
    tiles_credit: str = "© OpenStreetMap contributors"


class Settings(_Section):
    format: Literal[1] = 1
    yards: Annotated[tuple[Yard, ...], Field(min_length=1, max_length=MAX_TRUCKS)] = (Yard(),)
    trucks: Annotated[tuple[Truck, ...], Field(max_length=MAX_TRUCKS)] = (
        Truck(name="T1"),
        Truck(name="T2"),
        Truck(name="T3", capacity=2),
    )
    rules: Rules = Rules()
    travel: Travel = Travel()
    map: MapTiles = MapTiles()

    @property
    def working_trucks(self) -> tuple[Truck, ...]:
        return tuple(truck for truck in self.trucks if not truck.off)

    @property
    def truck_day_minutes(self) -> int:
        """The longest shift, by which the idle penalty is shown as dollars a truck-day."""
        return max(truck.shift_minutes for truck in self.working_trucks or Settings().trucks)

    def with_fleet(self, counts: dict[int, int]) -> "Settings":
        """Settings with so many working trucks of each given capacity. Added trucks copy the last of their size."""
        trucks = list(self.trucks)
        for capacity, wanted in counts.items():
            working = [truck for truck in trucks if truck.capacity == capacity and not truck.off]
            trucks = [truck for truck in trucks if truck not in working[wanted:]]
            like = [truck for truck in self.trucks if truck.capacity == capacity] or [
                Truck(name="T", capacity=capacity)
            ]
            taken = {truck.name for truck in (*self.trucks, *trucks)}
            names = [name for number in range(1, len(taken) + wanted + 1) if (name := f"T{number}") not in taken]
            trucks += [like[-1].changed(name=name, off=False) for name in names[: max(0, wanted - len(working))]]
        return self.changed(trucks=trucks)

    @model_validator(mode="after")
    def _names_are_sound(self) -> Self:
        yards = [yard.name for yard in self.yards]
        for kind, names in (("yards", yards), ("trucks", [truck.name for truck in self.trucks])):
            if repeated := [name for name, count in Counter(names).items() if count > 1]:
                raise ValueError(f'two {kind} are named "{repeated[0]}": rename one')
        for truck in self.trucks:
            if truck.yard is not None and truck.yard not in yards:
                raise ValueError(f'truck "{truck.name}" has the yard "{truck.yard}": choose from {", ".join(yards)}')
        return self
