"""Merging a file into the book. A cell changes only if the file changed it, and no car that may be collected goes."""

import contextlib
import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache

from elv_core.errors import InputError, Remark
from elv_core.intake.car_list.reading import CarList
from elv_core.language import _, ngettext
from elv_core.model.cars import Car
from elv_core.office.book.booking import Booking, Cells, Move
from elv_core.office.book.cells import COORDINATES, PLACE, CellReader, cells_of, undated
from elv_core.office.book.matching import Known, Proof, identify, is_repeat, paper
from elv_core.office.days.day import Day
from elv_core.office.entries import DayKey
from elv_core.office.ledger import Ledger
from elv_core.office.tracking.fates import Fate

_HOURS = ("opens", "closes", "closed")


class WholeOrMore(InputError):  # noqa: N818
    """Taking the file for the day's whole list would be too bold a guess."""

    def __init__(self, day: DayKey) -> None:
        super().__init__(
            _(
                "{day} is under way, and this file has none of its cars. Say whether it is more cars (--add) or the "
                "whole list (--replace).",
                day=day.label,
            )
        )


@dataclass(frozen=True)
class Change:
    before: Booking
    after: Booking

    @property
    def cells(self) -> dict[str, tuple[str, str]]:
        """The old and the new text of each cell that changes, the date among them."""
        old, new = ({**one.cells, "date": str(one.moves[-1].to.date)} for one in (self.before, self.after))
        pairs = {column: (old.get(column, ""), new.get(column, "")) for column in {**old, **new}}
        return {column: pair for column, pair in pairs.items() if pair[0] != pair[1]}


@dataclass
class Merge:
    """What a file means for one day."""

    key: DayKey
    had_cars: bool = False  # if not, there is nothing to ask
    rows: list[Booking] = field(default_factory=list)  # the car of each row
    row_numbers: list[int] = field(default_factory=list)
    new: list[Booking] = field(default_factory=list)
    changed: list[Change] = field(default_factory=list)
    missing: list[Booking] = field(default_factory=list)  # cancelled, because the whole list lacks them
    spared: list[Booking] = field(default_factory=list)  # it lacks these too, but someone has or may have them
    warnings: list[Remark] = field(default_factory=list)

    @property
    def summary(self) -> str:
        return _(
            "{day}: {new} new, {changed} changed, {same} unchanged and {missing} cancelled.",
            day=self.key.label,
            new=len(self.new),
            changed=len(self.changed),
            same=len(self.rows) - len(self.new) - len(self.changed),
            missing=len(self.missing),
        )


class Merger:
    """Works the merge out, and saves nothing. `whole` is None where nobody has said what the file is.

    In a file, an empty cell clears what it held. Rows that a program has `posted` say nothing of the cells that they
    leave out, and may give their cars' ids: those are given here, by row.
    """

    def __init__(
        self,
        ledger: Ledger,
        lists: Mapping[DayKey, CarList],
        whole: bool | None,
        *,
        posted: Mapping[int, int] | None = None,
    ) -> None:
        self._ledger, self._day, self._whole, self._posted = ledger, cache(ledger.day), whole, posted
        self._claimed: set[int] = set()
        self.merges = [self._merge(key, cars) for key, cars in lists.items()]
        for merge in self.merges:  # last, as a car that one date lacks may be under another
            self._find_missing(merge)

    def _merge(self, key: DayKey, car_list: CarList) -> Merge:
        day = self._day(key)
        had_cars = day.sent is not None or any(map(_was_booked_here, day.book.values()))
        merge = Merge(key, had_cars=had_cars, warnings=list(car_list.warnings))
        rows = list(_distinct(car_list, merge))
        ids = self._identify(day, [undated(car_list.cars[row]) for row in rows], [car_list.rows[row] for row in rows])
        if self._whole is None and day.is_under_way and day.book.keys().isdisjoint(ids.values()):
            raise WholeOrMore(key)
        columns = frozenset[str]().union(*(car_list.stated if self._posted is None else []))
        for position, row in enumerate(rows):
            car, cells = undated(car_list.cars[row]), cells_of(car_list.cars[row], car_list.stated[row])
            if position not in ids:
                booking = Booking(car, (Move(key),), cells, listed_on=key, in_whole_list=self._whole is not False)
                merge.new.append(booking)
            else:
                fate = self._at_home(self._ledger.bookings("id = ?", ids[position])[0])
                booking = self._placed(fate, key, "date" in car_list.stated[row], merge, car_list.rows[row])
                if booking.listed_on == key:
                    booking = self._updated(booking, day, car, cells, columns)
                self._claimed.add(booking.id)
                if _differs(fate.booking, booking):
                    merge.changed.append(Change(fate.booking, booking))
            merge.rows.append(booking)
            merge.row_numbers.append(car_list.rows[row])
        return merge

    def _identify(self, day: Day, cars: list[Car], rows: list[int]) -> dict[int, int]:
        """The id of each car that the book has, by its position."""
        named = {at: self._posted[row] for at, row in enumerate(rows) if self._posted and row in self._posted}
        others = [at for at in range(len(cars)) if at not in named]
        known = (one for one in self._known(day, cars) if one.id not in named.values())
        return named | {others[at]: car_id for at, car_id in identify([cars[at] for at in others], known).items()}

    def _known(self, day: Day, cars: list[Car]) -> list[Known]:
        """The day's own cars, those still to collect first, then any other with the same papers."""
        known = {}
        for fate in sorted(day.book.values(), key=lambda fate: (not fate.is_open, day.may_be_collected(fate.id))):
            was_listed = fate.booking.in_whole_list and fate.booking.listed_on == day.key
            needs = (
                Proof.RESEMBLANCE
                if was_listed and fate.is_open and not day.may_be_collected(fate.id)
                else Proof.LIKENESS
            )
            known[fate.id] = (fate.booking, Proof.SAMENESS if self._whole is False else needs)
        for booking in reversed(self._ledger.with_papers((car.reference for car in cars), (car.vin for car in cars))):
            known.setdefault(booking.id, (booking, Proof.PAPERS))
        return [
            Known(car_id, self._descriptions(booking, day), needs)
            for car_id, (booking, needs) in known.items()
            if car_id not in self._claimed and not booking.is_sample
        ]

    def _descriptions(self, booking: Booking, day: Day) -> tuple[Car, ...]:
        if booking.listed and booking.typed:
            with contextlib.suppress(InputError):
                reader = CellReader(day.settings, self._ledger.dealers)
                return booking.car, *reader.read(replace(booking, typed={}), day.key.date, same_place=False).cars
        return (booking.car,)

    def _at_home(self, booking: Booking) -> Fate:
        return self._day(self._day(booking.moves[-1].to).book[booking.id].whereabouts).book[booking.id]

    def _placed(self, fate: Fate, key: DayKey, is_dated: bool, merge: Merge, row: int) -> Booking:
        """On the file's day, unless that would undo the office's word or send for a car that someone has."""
        booking, home, names = fate.booking, self._day(fate.day), {"car": fate.booking.label, "day": fate.day.label}
        is_same_day = booking.listed_on == key
        in_whole_list = self._whole is not False or (is_same_day and booking.in_whole_list)
        listed = replace(booking, listed_on=key, in_whole_list=in_whole_list)
        if booking.cancelled_by == "office" and (is_same_day or fate.day == key):
            merge.warnings.append(Remark(_("{car} was cancelled by hand, and stays so.", **names), row))
            return listed
        if fate.day == key:
            return replace(listed, cancelled_by="")
        was_put_off = booking.listed_on != fate.day and fate.day.date > key.date and not is_dated
        if fate.status == "collected":
            said = _("{car} was collected on {day}, so it is not planned again.", **names)
        elif is_same_day or was_put_off:
            said = _("{car} was set for {day}, and stays there.", **names)
        elif home.may_be_collected(fate.id) and not home.is_past:
            said = _("{car} may already be collected on {day}, so it stays there. Move it if it is not.", **names)
        else:
            return moved(replace(listed, cancelled_by=""), fate, key, self._ledger.now)
        merge.warnings.append(Remark(said, row))
        return booking

    def _updated(self, booking: Booking, day: Day, car: Car, cells: Cells, columns: frozenset[str]) -> Booking:
        """A column that the file lacks says nothing, and a car's first listing changes nothing that was typed."""
        has = (columns | COORDINATES) if "place" in columns else columns
        listed = {column: cell for column, cell in booking.listed.items() if column not in has} | dict(cells)
        changed = {column for column in {*listed, *booking.listed} if listed.get(column) != booking.listed.get(column)}
        if not changed:
            return booking
        stale = COORDINATES - cells.keys() if booking.listed and not changed.isdisjoint(PLACE) else frozenset()
        overruled = changed | stale if booking.listed else set()
        typed = {column: cell for column, cell in booking.typed.items() if column not in overruled}
        merged = replace(booking, listed={key: cell for key, cell in listed.items() if key not in stale}, typed=typed)
        reader, same_place = CellReader(day.settings, self._ledger.dealers), changed.isdisjoint(PLACE) or not car.place
        # The file's new closing may come before the opening that was agreed. Its hours then win.
        hours_of_file = {column: cell for column, cell in typed.items() if column not in _HOURS}
        for tried in (merged, replace(merged, typed=hours_of_file)):
            if tried.cells == cells:
                return replace(tried, car=car)
            with contextlib.suppress(InputError):
                return replace(tried, car=reader.read(tried, day.key.date, same_place=same_place).cars[0])
        return replace(merged, car=car, listed=cells, typed={})

    def _find_missing(self, merge: Merge) -> None:
        day = self._day(merge.key)
        for fate in day.book.values():
            booking = fate.booking
            was_listed = self._whole is not False and booking.in_whole_list and booking.listed_on == day.key
            if fate.id in self._claimed or not (was_listed or (booking.is_sample and not day.sent)):
                continue
            if day.may_be_collected(fate.id):
                merge.spared.append(booking)
            elif fate.is_open:
                merge.missing.append(replace(booking, cancelled_by="list", withdrawn_at=self._ledger.now))
        if merge.spared:
            words = ngettext(
                "{count} car that the file lacks is kept, because someone has collected it or may have.",
                "{count} cars that the file lacks are kept, because someone has collected them or may have.",
                len(merge.spared),
            )
            merge.warnings.append(Remark(words))


def moved(booking: Booking, fate: Fate, to: DayKey, now: datetime.datetime) -> Booking:
    follows = fate.ending.id if fate.ending else None
    return replace(booking, moves=(*booking.moves, Move(to, follows)), withdrawn_at=now, is_chased=True)


def _was_booked_here(fate: Fate) -> bool:
    """Neither the sample's, nor one that came by waiting and is in no list of this day."""
    booking = fate.booking
    return fate.is_here and not booking.is_sample and (booking.listed_on == fate.day or not booking.moves[-1].waited)


def _differs(before: Booking, after: Booking) -> bool:
    return (before.car, before.moves, before.cancelled_by) != (after.car, after.moves, after.cancelled_by)


def _distinct(car_list: CarList, merge: Merge) -> Iterator[int]:
    """The position of each car, but for one that an earlier row has."""
    earlier: dict[str, list[int]] = defaultdict(list)
    for position, (car, row) in enumerate(zip(car_list.cars, car_list.rows, strict=True)):
        papers = [paper(text) for text in (car.vin, car.reference) if text]
        others = (other for text in papers for other in earlier[text] if car_list.rows[other] != row)
        if (first := next((other for other in others if is_repeat(car, car_list.cars[other])), None)) is not None:
            said = _("this is the car of row {first} again, so it is left out.", first=car_list.rows[first])
            merge.warnings.append(Remark(said, row))
            continue
        for text in papers:
            earlier[text].append(position)
        yield position
