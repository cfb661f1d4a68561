"""The entries of a day's record, besides reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Self

from elv_core.language import _
from elv_core.language.storing import StoredText
from elv_core.model.brokers import RateCard
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck
from elv_core.model.units import clock
from elv_core.office.entries import Entry
from elv_core.storage import SavedList
from elv_core.storage.names import Names
from elv_core.storage.parts import read_list, read_plan


@dataclass(frozen=True, kw_only=True)
class WithParts(Entry):
    """Its large values are stored apart, and read when first asked for."""

    file: Path = field(default=Path(), compare=False, repr=False)
    names: Names = field(default_factory=Names, compare=False, repr=False)

    def named(self, names: Names) -> Self:
        return replace(self, names=names)


@dataclass(frozen=True, kw_only=True)
class ListReceived(WithParts):
    """A file's table as it came. While it `waits`, for a fault to be mended or an answer, the book has none of it."""

    stored_as = "list"
    name: StoredText
    digest: str
    waits: bool = False

    @property
    def saved(self) -> SavedList:
        return read_list(self.file, self.digest)


@dataclass(frozen=True, kw_only=True)
class BookChange(Entry):
    """Cars of this day were added, edited, moved or cancelled."""

    stored_as = "book"
    why: StoredText
    revisions: Mapping[int, int]  # of each car, by id, once it was changed
    digest: str  # of the cars as they were before
    is_undo: bool = False


@dataclass(frozen=True, kw_only=True)
class Lineup(Entry):
    """How the day differs from its yard's usual one."""

    stored_as = "lineup"
    working: Mapping[str, bool] = field(default_factory=dict)  # by truck; another yard's works here on loan
    hired: tuple[Truck, ...] = ()  # for this day alone
    slower_percent: float = 0.0
    slower_from: int = 0

    def named(self, names: Names) -> Self:
        working = {names.truck(truck): works for truck, works in self.working.items()}
        return replace(self, working=working, hired=names.fleet(self.hired))


@dataclass(frozen=True, kw_only=True)
class OwnSetup(Entry):
    """Settings or a rate card that came with the day's list. Each holds until the office saves its own anew."""

    stored_as = "setup"
    settings: Settings | None = None
    rates: RateCard | None = None
    own_names: Names = field(default_factory=Names)
    settings_version: int = 0  # the office's, at the time
    rates_version: int = 0


@dataclass(frozen=True)
class Wishes:
    """What the dispatcher has decided. Nothing that follows from a report or the clock is ever put here."""

    choices: Choices = field(default_factory=Choices)  # with each car's id in the place of its number
    whole_day: bool | None = None  # a first plan starts in the morning, or from now. None: whichever suits the hour


@dataclass(frozen=True)
class Figures:
    cars: int
    own_cars: int
    uncollected: int
    cash: float
    idle_cost: float
    waiting: int = 0

    @classmethod
    def of(cls, plan: Plan) -> "Figures":
        cars = len(plan.problem.cars) - len(plan.problem.choices.set_aside)
        waiting = len(plan.problem.choices.waiting)
        return cls(cars, len(plan.carried), len(plan.uncollected), plan.cost.cash, plan.cost.idle_cost, waiting)


@dataclass(frozen=True, kw_only=True)
class Version(WithParts):
    stored_as = "version"
    number: int
    why: StoredText
    before: int | None = None  # the version that Undo returns to
    car_ids: tuple[int, ...]  # of each car of the plan
    busy_trucks: tuple[str, ...]
    figures: Figures
    digest: str
    cheapest_digest: str | None = None
    wishes: Wishes = field(default_factory=Wishes)
    as_of: int = 0  # the serial of the last entry that it knew of

    @property
    def plan(self) -> Plan:
        """The same object for everyone, so that what is drawn of it is kept."""
        return _named_plan(self.file, self.digest, self.names)

    @property
    def cheapest(self) -> Plan | None:
        """The cheaper plan that was found beside this one, by moving more of the cars that were sent out."""
        return _named_plan(self.file, self.cheapest_digest, self.names) if self.cheapest_digest else None

    def number_of(self, car_id: int) -> int | None:
        """The car's place in this version's plan, from 0."""
        return self.car_ids.index(car_id) if car_id in self.car_ids else None

    def gives_out(self, car_id: int) -> bool:
        """Whether a truck or a broker is to collect the car."""
        number = self.number_of(car_id)
        return number in self.plan.carried or number in self.plan.brokered

    def leaves_waiting(self, car_id: int) -> bool:
        return bool(self.figures.waiting) and self.number_of(car_id) in self.plan.problem.choices.waiting

    def named(self, names: Names) -> Self:
        wishes = replace(self.wishes, choices=names.choices(self.wishes.choices))
        return replace(self, names=names, wishes=wishes, busy_trucks=tuple(map(names.truck, self.busy_trucks)))


@dataclass(frozen=True, kw_only=True)
class Undo(Entry):
    stored_as = "undo"
    undone: int
    back_to: int | None = None


@dataclass(frozen=True, kw_only=True)
class Sending(Entry):
    stored_as = "sending"
    version: int


@dataclass(frozen=True, kw_only=True)
class Acceptance(Entry):
    """A broker takes a car, on the terms of that version. It is no report: nothing has happened to the car yet."""

    stored_as = "acceptance"
    id: str  # chosen by its sender: sent twice, it counts once
    broker: str
    car: int  # its id
    version: int
    undoes: str | None = None  # the acceptance that this takes back

    def named(self, names: Names) -> Self:
        return replace(self, broker=names.broker(self.broker))


@dataclass(frozen=True, kw_only=True)
class SolveBegun(Entry):
    stored_as = "solve"
    why: StoredText
    run: str  # names the process that was solving


@dataclass(frozen=True, kw_only=True)
class SolveEnded(Entry):
    stored_as = "solve ended"
    begun: int


def when_and_who(entry: Entry) -> str:
    time = clock(60 * entry.at.hour + entry.at.minute)
    if entry.at.date() != entry.day.date:
        time = _("{date:d MMM}, {time}", date=entry.at.date(), time=time)
    return _("{time}, by {who}", time=time, who=entry.who) if entry.who else time


def described(entry: Entry) -> str:
    when = when_and_who(entry)
    match entry:
        case Version():
            return _("Version {number} ({when}): {why}.", number=entry.number, when=when, why=entry.why)
        case Undo():
            return _("Version {number} was undone ({when}).", number=entry.undone, when=when)
        case Sending():
            return _("Version {number} was sent ({when}).", number=entry.version, when=when)
        case BookChange():
            return _("{why} ({when}).", why=entry.why, when=when)
        case ListReceived():
            return _("The list was changed ({when}).", when=when)
        case Lineup():
            return _("The day’s trucks were changed ({when}).", when=when)
    return _("The day was changed ({when}).", when=when)


@lru_cache(maxsize=32)
def _named_plan(file: Path, digest: str, names: Names) -> Plan:
    return names.plan(read_plan(file, digest))
