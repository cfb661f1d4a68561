"""What a day's record is made of. Entries are added, and never changed. Their field names are their stored form."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from elv_core.language import _
from elv_core.language.storing import StoredText
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.model.units import long_date
from elv_core.storage import SavedList
from elv_core.storage.parts import read_cars, read_list, read_plan

ALL_YARDS = ""


@dataclass(frozen=True, order=True)
class DayKey:
    date: datetime.date
    yard: str = ALL_YARDS  # all of them planned together, which is also the day of an office with one yard

    @property
    def label(self) -> str:
        return _("{date}, {yard}", date=long_date(self.date), yard=self.yard) if self.yard else long_date(self.date)

    @property
    def address(self) -> dict[str, str]:
        """The query that opens this day on the Plan page."""
        return {"date": self.date.isoformat(), **({"yard": self.yard} if self.yard else {})}


@dataclass(frozen=True, kw_only=True)
class Entry:
    kind: ClassVar[str]
    # The record fills these in.
    serial: int = 0  # rises through the record
    at: datetime.datetime = datetime.datetime.min  # on the office's clock
    who: str = ""  # empty where there is no login
    file: Path = field(default=Path(), compare=False, repr=False)  # where its large parts are


@dataclass(frozen=True, kw_only=True)
class ListEdit(Entry):
    kind = "list"
    name: StoredText
    digest: str
    before: int | None  # the serial of the edit that taking this one back returns to

    @property
    def saved(self) -> SavedList:
        return read_list(self.file, self.digest)


@dataclass(frozen=True, kw_only=True)
class CarriedOver(Entry):
    """All the cars that earlier days have left to this one. They are apart from the list, which an upload replaces."""

    kind = "carried over"
    cars: tuple[Car, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Lineup(Entry):
    """How the day's trucks differ from its yard's usual ones."""

    kind = "lineup"
    working: Mapping[str, bool] = field(default_factory=dict)  # by name; another yard's truck works here on loan
    hired: tuple[Truck, ...] = ()  # for this day alone


@dataclass(frozen=True)
class Figures:
    cars: int
    own_cars: int
    uncollected: int
    cash: float
    idle_cost: float


@dataclass(frozen=True, kw_only=True)
class Version(Entry):
    kind = "version"
    number: int
    why: StoredText
    before: int | None  # the version that Undo returns to
    car_ids: tuple[int, ...]  # of each car of the plan; a car keeps its id through every version of its day
    listed: tuple[int, ...]  # the ids of the cars that came from the list, in its order
    busy_trucks: tuple[str, ...]
    figures: Figures
    digest: str
    cars_digest: str
    cheapest_digest: str | None = None

    @property
    def plan(self) -> Plan:
        """Read when first asked for. It is then the same object for everyone, so that what is drawn of it is kept."""
        return read_plan(self.file, self.digest)

    @property
    def cheapest(self) -> Plan | None:
        """The cheaper plan that was found beside this one, by moving more of the cars that were sent out."""
        return read_plan(self.file, self.cheapest_digest) if self.cheapest_digest else None

    @property
    def cars(self) -> dict[int, Car]:
        """By id, without reading the plan."""
        return dict(zip(self.car_ids, read_cars(self.file, self.cars_digest), strict=True))

    def index_of(self, car_id: int) -> int | None:
        """The car's place in this version's plan."""
        return self.car_ids.index(car_id) if car_id in self.car_ids else None


@dataclass(frozen=True, kw_only=True)
class Undo(Entry):
    kind = "undo"
    undone: int
    back_to: int | None


@dataclass(frozen=True, kw_only=True)
class Sending(Entry):
    kind = "sending"
    version: int


@dataclass(frozen=True, kw_only=True)
class SolveBegun(Entry):
    kind = "solve"
    why: StoredText
    run: str  # names the run of the program that was solving


@dataclass(frozen=True, kw_only=True)
class SolveEnded(Entry):
    kind = "solve ended"
    begun: int


@dataclass(frozen=True, kw_only=True)
class Report(Entry):
    """What a driver, a broker or the dispatcher says has happened. `at` is when it reached the office."""

    kind = "report"
    id: str  # chosen by its sender, so that one sent twice counts once
    body: Mapping[str, Any]
    car_id: int | None = None


KINDS: dict[str, type[Entry]] = {kind.kind: kind for kind in Entry.__subclasses__()}
