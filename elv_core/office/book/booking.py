"""A car in the book: its details, where each came from, and its days."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.office.entries import DayKey
from elv_core.office.tracking.reports import Kind, Report, first_of
from elv_core.storage.names import Names

Cells = Mapping[str, str]  # by the template's columns, in its spellings


@dataclass(frozen=True)
class Move:
    to: DayKey
    follows: str | None = None  # the failure that it answers. If that is undone, so is the move
    waited: bool = False  # nobody moved it: it was left for a later day, and went on by itself


@dataclass(frozen=True)
class Booking:
    """The field names are its stored form."""

    car: Car  # its cells as read, with the dealer book's help. It has no date: `moves` has them
    moves: tuple[Move, ...]  # the first is the day that it was booked for
    listed: Cells = field(default_factory=dict)  # what a file last said of it
    typed: Cells = field(default_factory=dict)  # what was set by hand since. An empty cell was cleared
    listed_on: DayKey | None = None  # the day that this file gave it
    in_whole_list: bool = False  # so a later whole list of that day which lacks it cancels it
    cancelled_by: Literal["", "list", "office"] = ""
    withdrawn_at: datetime.datetime | None = None  # when it was last cancelled or moved
    is_sample: bool = False
    is_chased: bool = True  # it is shown on later days until it is settled
    is_forgotten: bool = False  # its seller was made anonymous
    id: int = 0
    revision: int = 0

    @property
    def cells(self) -> Cells:
        return {column: cell for column, cell in {**self.listed, **self.typed}.items() if cell}

    @property
    def days(self) -> frozenset[DayKey]:
        return frozenset(move.to for move in self.moves)

    @property
    def label(self) -> str:
        """What names it on any day."""
        marks = tuple(filter(None, (self.car.reference, self.car.vehicle)))
        return (
            _("{dealer} ({marks:commas})", dealer=self.car.dealer_label, marks=marks)
            if marks
            else self.car.dealer_label
        )

    def whereabouts(self, reports: Sequence[Report]) -> DayKey:
        """The one day that has the car, given the reports in force about it: the day it was collected, if it was."""
        if loaded := first_of(Kind.LOADED, reports):
            return loaded.day
        standing = {None, *(report.id for report in reports)}
        return next(move.to for move in reversed(self.moves) if move.follows in standing)

    def named(self, names: Names) -> "Booking":
        if not names:
            return self
        listed, typed = (
            {column: names.broker(cell) if column == "broker" else cell for column, cell in cells.items()}
            for cells in (self.listed, self.typed)
        )
        return replace(
            self,
            car=names.car(self.car),
            moves=tuple(replace(move, to=move.to.named(names)) for move in self.moves),
            listed=listed,
            typed=typed,
            listed_on=self.listed_on and self.listed_on.named(names),
        )


def public_id(car_id: int) -> str:
    """As other programs are given it. A bare number could be taken for a stock number."""
    return f"car-{car_id}"


def id_in(text: str) -> int | None:
    return int(match[1]) if (match := re.fullmatch(r"car-([0-9]{1,15})", text)) else None
