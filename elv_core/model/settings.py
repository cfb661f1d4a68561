"""The fleet, the yards and the rules, in the shape of the settings file."""

import contextlib
import datetime
import itertools
import re
import zoneinfo
from collections import Counter
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationInfo,
    model_validator,
)

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.limits import MAX_DOLLARS, MAX_TRUCKS
from elv_core.model.units import MINUTES_A_DAY, clock, hh_mm

# Dollars a trip and a km, by capacity. The thesis has no 1-car truck, so that one costs as a 2-car truck.
USUAL_COSTS = {1: (60.0, 2.4), 2: (60.0, 2.4), 3: (75.0, 2.6)}
MOST_SLOWER_PERCENT = 300
MOST_RUSH_FACTOR = 20
MOST_HOLDS = 0.999  # the simulation is too short to vouch for more
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
AS_WRITTEN = {"by": "a person"}  # the context in which to validate a file or a form


def _minute_of_day(value: object, info: ValidationInfo) -> object:
    if isinstance(value, int | float) and info.context == AS_WRITTEN:  # or `shift_start = 8` would be 00:08
        raise ValueError(_('write the time in quotation marks, as in "08:00"'))
    if isinstance(value, datetime.time):
        return 60 * value.hour + value.minute
    if not isinstance(value, str):
        return value
    if match := re.fullmatch(r"(\d{1,2}):([0-5]\d)(?::00)?", value.strip()):
        return 60 * int(match[1]) + int(match[2])
    raise ValueError(_('write the time as "08:00"'))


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
    address: Annotated[str, Field(max_length=300)] | None = None  # the reader of settings works the place out from it

    @model_validator(mode="before")
    @classmethod
    def _has_no_default_place_beside_an_address(cls, data: Any) -> Any:
        return {"postal_code": "", **data} if isinstance(data, dict) and data.get("address") else data

    @model_validator(mode="after")
    def _has_both_coordinates(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError(_("give both latitude and longitude, or neither"))
        return self


class Break(_Section):
    """It starts from `earliest` to `latest`, at the yard, between trips."""

    earliest: Clock
    latest: Clock
    minutes: Annotated[int, Field(ge=1, le=MINUTES_A_DAY)] = 30

    @model_validator(mode="after")
    def _lies_in_the_day(self) -> Self:
        if self.latest < self.earliest:
            raise ValueError(_("its latest start is before its earliest"))
        if self.latest + self.minutes > MINUTES_A_DAY:
            raise ValueError(_("it must be over by midnight"))
        return self


class RushHour(_Section):
    start: Clock
    end: Clock
    factor: Annotated[float, Field(ge=1, le=MOST_RUSH_FACTOR)]

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.end <= self.start:
            raise ValueError(_("it must end after it starts, on the same day"))
        return self


def _one_after_another(breaks: tuple[Break, ...]) -> tuple[Break, ...]:
    free = 0
    for before, rule in itertools.pairwise(breaks):
        times = {"first": clock(before.earliest), "second": clock(rule.earliest)}
        if rule.earliest < before.earliest or rule.latest < before.latest:
            raise ValueError(
                _("list them in order of time: the one from {second} follows the one from {first}", **times)
            )
        free = max(free, before.earliest) + before.minutes
        if free > rule.latest:
            raise ValueError(_("the one from {first} cannot be over before the one from {second} must start", **times))
    return breaks


def _apart(rush_hours: tuple[RushHour, ...]) -> tuple[RushHour, ...]:
    in_order = tuple(sorted(rush_hours, key=lambda rush: rush.start))
    for before, rush in itertools.pairwise(in_order):
        if rush.start < before.end:
            times = {"first": clock(before.start), "end": clock(before.end), "second": clock(rush.start)}
            raise ValueError(_("the one from {first} to {end} overlaps the one from {second}", **times))
    return in_order


Breaks = Annotated[tuple[Break, ...], Field(max_length=12), AfterValidator(_one_after_another)]


class Truck(_Section):
    name: Name
    capacity: Annotated[int, Field(ge=1, le=3)] = 3
    trip_cost: Dollars = Field(default_factory=lambda given: USUAL_COSTS[given.get("capacity", 3)][0])
    km_cost: DollarRate = Field(default_factory=lambda given: USUAL_COSTS[given.get("capacity", 3)][1])
    shift_start: Clock = 8 * 60
    shift_end: Clock = 20 * 60
    max_trips: Annotated[int, Field(ge=0)] | None = None
    yard: str | None = None  # None is the first yard
    off: bool = False  # it makes no trip and counts no idle time
    breaks: Breaks | None = None  # None: the common ones
    language: Literal["en", "fr"] | None = None  # its driver's. None: the office's
    email: str | None = None  # its driver's
    phone: str | None = None

    def trip_price(self, km: float) -> float:
        return self.trip_cost + self.km_cost * km

    @property
    def shift_minutes(self) -> int:
        return self.shift_end - self.shift_start

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.shift_minutes <= 0:
            raise ValueError(_("the shift must end after it starts, on the same day"))
        return self


def _share_of_days(share: float) -> float:
    if not 0 <= share <= MOST_HOLDS:
        raise ValueError(_("give a share of days from 0 to 0.999, such as 0.95 for 95 days in 100"))
    return share


class Rules(_Section):
    idle_penalty: DollarRate = 0.625  # a minute: a truck and driver at $450 for 720 minutes
    loading_minutes: Minutes = 20
    untowable_extra_minutes: Minutes = 10
    unloading_minutes_per_car: Minutes = 10
    broker_surcharge: Annotated[float, Field(ge=-MAX_DOLLARS, le=MAX_DOLLARS)] = 0.0
    margin_minutes: Minutes = 0  # kept in hand before each window closes and each shift ends
    holds: Annotated[float, AfterValidator(_share_of_days)] = (
        0.0  # the least share of days with no late stop or overtime
    )
    move_price: Dollars = 15.0  # what a re-plan must save to give a car that was sent out to another carrier
    broker_notice_minutes: Minutes = 90


class Travel(_Section):
    source: Literal["estimate", "osrm", "local"] = "estimate"
    detour_factor: Annotated[float, Field(ge=1, le=10)] = 1.3
    speed_kmh: Annotated[float, Field(ge=1, le=200)] = 50.0
    osrm_url: str = ""
    time_factor: Annotated[float, Field(gt=0, le=20)] = 1.0
    time_offset_minutes: Annotated[float, Field(ge=-240, le=240)] = 0.0
    avoid_tolls: bool = False
    rush_hours: Annotated[tuple[RushHour, ...], AfterValidator(_apart)] = ()
    spread: Annotated[float, Field(ge=0, le=2)] = 0.19  # the sigma of the lognormal error on each time, for the risk


USUAL_BREAKS = (Break(earliest=11 * 60, latest=13 * 60), Break(earliest=14 * 60 + 30, latest=16 * 60 + 30))
USUAL_RUSH_HOURS = (RushHour(start=7 * 60, end=9 * 60, factor=1.2), RushHour(start=15 * 60, end=18 * 60, factor=1.25))
USUAL_MARGIN_MINUTES = 30
USUAL_HOLDS = 0.95


class MapTiles(_Section):
    tiles_url: str = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"  # empty for the offline backdrop alone
    tiles_credit: str = "© OpenStreetMap contributors"


_FRENCH_WEEKDAYS = ("lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche")


def _day_off(given: object) -> str | datetime.date:
    if isinstance(given, datetime.date):
        return datetime.date(given.year, given.month, given.day)
    text = str(given).strip().casefold()
    for name, french in zip(WEEKDAYS, _FRENCH_WEEKDAYS, strict=True):
        if text in (name.casefold(), name[:3].casefold(), french, french[:3]):
            return name
    with contextlib.suppress(ValueError):
        return datetime.date.fromisoformat(text)
    raise ValueError(_('"{day}" is neither a weekday, as in "Sunday", nor a date, as in 2026-12-25', day=str(given)))


def _days_off(given: object) -> tuple[str | datetime.date, ...]:
    """The weekdays from Monday, then the dates in order."""
    days = set(map(_day_off, given if isinstance(given, list | tuple) else [given]))
    if days >= set(WEEKDAYS):
        raise ValueError(_("leave at least one day of the week to work on"))
    dates = sorted(day for day in days if isinstance(day, datetime.date))
    return *(name for name in WEEKDAYS if name in days), *dates


def _known_zone(name: str) -> str:
    try:
        return zoneinfo.ZoneInfo(name).key
    except (KeyError, ValueError, OSError) as error:
        raise ValueError(_('"{zone}" is not a time zone: write it as in "America/Toronto"', zone=name)) from error


class Settings(_Section):
    format: Literal[1] = 1
    time_zone: Annotated[str, AfterValidator(_known_zone)] | None = None  # None: the machine's
    days_off: Annotated[tuple[str | datetime.date, ...], BeforeValidator(_days_off)] = ()
    yards: Annotated[tuple[Yard, ...], Field(min_length=1, max_length=MAX_TRUCKS)] = (Yard(),)
    trucks: Annotated[tuple[Truck, ...], Field(max_length=MAX_TRUCKS)] = (
        Truck(name="T1"),
        Truck(name="T2"),
        Truck(name="T3", capacity=2),
    )
    breaks: Breaks = ()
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

    def is_working_day(self, date: datetime.date) -> bool:
        return date not in self.days_off and WEEKDAYS[date.weekday()] not in self.days_off

    def breaks_of(self, truck: Truck) -> tuple[Break, ...]:
        """The breaks that lie wholly in the truck's shift."""
        return tuple(
            rule
            for rule in (self.breaks if truck.breaks is None else truck.breaks)
            if truck.shift_start <= rule.earliest and rule.latest + rule.minutes <= truck.shift_end
        )

    def with_usual_road_rules(self) -> "Settings":
        """With the breaks, rush hours, margin and `holds` that a new office starts with, wherever these have none."""
        return self.changed(
            breaks=self.breaks or USUAL_BREAKS,
            rules=self.rules.changed(
                margin_minutes=self.rules.margin_minutes or USUAL_MARGIN_MINUTES, holds=self.rules.holds or USUAL_HOLDS
            ),
            travel=self.travel.changed(rush_hours=self.travel.rush_hours or USUAL_RUSH_HOURS),
        )

    def slower_by(self, percent: float, from_minute: int = 0) -> "Settings":
        """A slow day: from that minute on, driving takes so much longer, in and out of rush hours.

        It is stated as rush hours, so the minutes lost are idle. Applied again, it multiplies again.
        """
        if not 0 <= percent <= MOST_SLOWER_PERCENT:
            raise InputError(_("A day can be slower by 0 to {most} percent.", most=MOST_SLOWER_PERCENT))
        if not percent or from_minute >= MINUTES_A_DAY:
            return self
        usual, slower = self.travel.rush_hours, 1 + Decimal(str(percent)) / 100  # 1.2 by 1.4 is 1.68, to the last digit
        edges = {max(0, from_minute), MINUTES_A_DAY, *(edge for rush in usual for edge in (rush.start, rush.end))}
        rush_hours = []
        for start, end in itertools.pairwise(sorted(edges)):
            factor = Decimal(str(next((rush.factor for rush in usual if rush.start <= start < rush.end), 1)))
            factor *= slower if start >= from_minute else 1
            if factor > MOST_RUSH_FACTOR:
                raise InputError(_("That would make driving over {most} times as slow.", most=MOST_RUSH_FACTOR))
            if factor > 1:
                rush_hours.append(RushHour(start=start, end=end, factor=float(factor)))
        return self.changed(travel=self.travel.changed(rush_hours=rush_hours))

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
        for name in _repeated(yards):
            raise ValueError(_('two yards are named "{name}": rename one', name=name))
        for name in _repeated([truck.name for truck in self.trucks]):
            raise ValueError(_('two trucks are named "{name}": rename one', name=name))
        for truck in self.trucks:
            if truck.yard is not None and truck.yard not in yards:
                names = {"truck": truck.name, "yard": truck.yard, "yards": tuple(yards)}
                raise ValueError(_('truck "{truck}" has the yard "{yard}": choose from {yards:commas}', **names))
        return self


def _repeated(names: list[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]
