"""A day as its record stood at one moment. All that a page or a command shows of it is read from here."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from elv_core.model.cars import Car
from elv_core.workdays.entries import (
    CarriedOver,
    DayKey,
    Entry,
    Lineup,
    ListEdit,
    Report,
    Sending,
    SolveBegun,
    SolveEnded,
    Undo,
    Version,
)

_E = TypeVar("_E", bound=Entry)


@dataclass(frozen=True)
class Day:
    key: DayKey
    entries: tuple[Entry, ...] = ()
    link: str = ""  # the secret of its read-only link; a day with no entry has none yet

    def all_of(self, kind: type[_E]) -> list[_E]:
        return [entry for entry in self.entries if isinstance(entry, kind)]

    def last_of(self, kind: type[_E]) -> _E | None:
        return next((entry for entry in reversed(self.entries) if isinstance(entry, kind)), None)

    @property
    def stamp(self) -> int:
        """Rises with every entry."""
        return self.entries[-1].serial if self.entries else 0

    @property
    def list_edit(self) -> ListEdit | None:
        return self.last_of(ListEdit)

    @property
    def carried_over(self) -> tuple[Car, ...]:
        return (self.last_of(CarriedOver) or CarriedOver()).cars

    @property
    def lineup(self) -> Lineup:
        return self.last_of(Lineup) or Lineup()

    @cached_property
    def versions(self) -> dict[int, Version]:
        return {version.number: version for version in self.all_of(Version)}

    @property
    def last_change(self) -> Version | Undo | None:
        return next((entry for entry in reversed(self.entries) if isinstance(entry, Version | Undo)), None)

    @property
    def current(self) -> Version | None:
        """The version that the dispatcher works on."""
        change = self.last_change
        return self.versions.get(change.back_to or 0) if isinstance(change, Undo) else change

    @property
    def sendings(self) -> list[Sending]:
        return self.all_of(Sending)

    @property
    def sent(self) -> Version | None:
        """The version that drivers and brokers work from."""
        sending = self.last_of(Sending)
        return self.versions[sending.version] if sending else None

    @property
    def is_draft(self) -> bool:
        """Whether the current version has yet to be sent."""
        return self.current != self.sent

    @property
    def can_undo(self) -> bool:
        """Never back to a version that lacks a car which was sent out: its driver would not be told."""
        if self.current is None or self.sent is None:
            return self.current is not None
        back = self.versions.get(self.current.before or 0)
        return back is not None and set(back.car_ids) >= set(self.sent.car_ids)

    @property
    def reports(self) -> list[Report]:
        return self.all_of(Report)

    @property
    def open_solves(self) -> list[SolveBegun]:
        """Those under way or cut short. One whose version was saved has ended, even if it had no time to say so."""
        ended = {entry.begun for entry in self.all_of(SolveEnded)}
        return [
            solve
            for solve in self.all_of(SolveBegun)
            if solve.serial not in ended
            and not any(saved.serial > solve.serial and saved.why == solve.why for saved in self.versions.values())
        ]

    @property
    def booked_trucks(self) -> set[str]:
        """Those with a trip in the version sent or in the current one."""
        return {truck for version in (self.sent, self.current) if version for truck in version.busy_trucks}

    @cached_property
    def known_cars(self) -> dict[int, Car]:
        """Every car that a version has had, by id, as it was last described."""
        versions = (*self.versions.values(), *filter(None, [self.current]))
        return {car_id: car for version in versions for car_id, car in version.cars.items()}
