"""One row of a list as a car. Whatever is assumed is said."""

import datetime
import re
from collections.abc import Sequence
from functools import partial

from elv_core.intake.car_list.places import read_place, read_spare_place
from elv_core.intake.cells import car_traits, numbers, times
from elv_core.intake.columns.row_reader import Reading, Record
from elv_core.model.cars import Car, Size
from elv_core.model.settings import Settings
from elv_core.model.units import MINUTES_A_DAY, clock
from elv_core.roads.postal import yard_place

_SMALL_HOURS = range(60, 6 * 60)


class CarReader:
    def __init__(self, reading: Reading, settings: Settings, *, needs_places: bool) -> None:
        self._headings = reading.headings
        self._yards = [yard_place(yard) for yard in settings.yards] if needs_places else []
        trucks = settings.working_trucks or Settings().trucks
        self._day = min(truck.shift_start for truck in trucks), max(truck.shift_end for truck in trucks)
        self._ticked = {name for name in ("four_wheel_drive", "towable") if _only_ticks(reading.table.column(name))}

    def car(self, record: Record, date: datetime.date | None) -> Car:
        """Meaningful only if the record gains no fault."""
        if not record.text("dealer"):
            record.fault("dealer", "the dealer has no name. Fill it in, or delete the row.")
        code, place = read_place(record, self._yards) if self._yards else read_spare_place(record)
        opens, closes = self._window(record)
        return Car(
            dealer=record.text("dealer"),
            opens=opens,
            closes=closes,
            four_wheel_drive=self._four_wheel_drive(record),
            size=self._size(record),
            towable=self._towable(record),
            broker_price=self._price(record),
            postal_code=code,
            place=place,
            loading_minutes=record.read("loading_minutes", numbers.loading_minutes),
            address=", ".join(filter(None, (record.text("address"), record.text("town")))),
            phone=record.text("phone"),
            notes=record.text("notes"),
            date=date,
            actual_cost=record.read("actual_cost", numbers.price),
            collected_by=record.text("collected_by"),
            closed=record.read("closed", times.closed_hours) or (),
            broker=record.text("broker"),
            reference=record.text("reference"),
            vehicle=record.text("vehicle"),
            vin=record.text("vin"),
            plate=record.text("plate"),
        )

    def _window(self, record: Record) -> tuple[int, int]:
        opens, closes = _given_window(record)
        if record.faulty & {"opens", "closes", "window"}:
            return self._day
        column = "closes" if record.has("closes") else "window" if record.has("window") else "opens"
        if closes == 0 and opens != 0:
            closes = MINUTES_A_DAY
            if re.search(r"12\D*(?:00\D*)*a", record.text(column).lower()):
                record.warn(column, "12 AM is read as midnight. For noon, write 12:00.")
        if opens is None or closes is None:
            return self._assumed_window(record, opens, closes)
        if closes < opens:
            hint = f"Did you mean {clock(closes + 12 * 60)}?" if opens <= 12 * 60 else "Correct one of the two times."
            record.fault(column, f"the window closes at {clock(closes)}, before it opens at {clock(opens)}. {hint}")
        elif closes == 0:
            record.fault(column, "the window opens and closes at midnight. Give the hours, or clear both cells.")
        elif opens in _SMALL_HOURS:
            advice = f"For the afternoon, write {clock(opens + 12 * 60)}."
            record.warn(None, f"the window opens at {clock(opens)}, before dawn. {advice}")
        return opens, closes

    def _assumed_window(self, record: Record, opens: int | None, closes: int | None) -> tuple[int, int]:
        start, end = self._day
        if opens is not None:
            end = end if opens < end else MINUTES_A_DAY
            record.warn(None, f"the window has no end, so {clock(opens)} to {clock(end)} is assumed.")
            return opens, end
        if closes is not None:
            start = start if start < closes else 0
            record.warn(None, f"the window has no start, so {clock(start)} to {clock(closes)} is assumed.")
            return start, closes
        record.warn(None, f"no window is given, so the whole day is assumed, {clock(start)} to {clock(end)}.")
        return start, end

    def _four_wheel_drive(self, record: Record) -> bool:
        if not record.has("four_wheel_drive") and "four_wheel_drive" not in self._ticked:
            record.warn(None, "no driveline is given, so the car is assumed not to be a 4x4.")
        return bool(record.read("four_wheel_drive", car_traits.four_wheel_drive))

    def _size(self, record: Record) -> Size:
        named, measured = (
            record.read(name, partial(car_traits.size, heading=self._headings.get(name, "")))
            for name in ("size", "length_m")
        )
        if named and measured and named != measured:
            record.warn("size", f"the length makes the car {measured}, but the size given, {named}, is used.")
        if not (named or measured):
            record.warn(None, "no size is given, so large is assumed: any car fits in a large car's place.")
        return named or measured or Size.LARGE

    def _towable(self, record: Record) -> bool:
        if record.has("towable"):
            towable = bool(record.read("towable", car_traits.yes_or_no))
            if towable and car_traits.names_a_defect(record.text("condition")):
                record.warn("towable", "the car is taken as towable, as marked, although its condition says otherwise.")
            return towable
        if record.has("condition"):
            return bool(record.read("condition", car_traits.towable_in_condition))
        if "towable" in self._ticked:
            record.warn(None, "the car is not ticked as towable, so it goes on the deck.")
            return False
        record.warn(None, "the list does not say whether the car can be towed, so it is assumed that it can.")
        return True

    def _price(self, record: Record) -> float | None:
        price = record.read("broker_price", numbers.price)
        if price is None:
            record.warn(None, "no broker price is given. The rate card's counts, or else the car must go on a truck.")
        elif price == 0:
            record.warn("broker_price", "a price of $0 means that a broker takes the car free. Clear it if none will.")
        return price


def _given_window(record: Record) -> times.Window:
    """Opens and Closes come first. A Window column, or a range under either, fills what they leave open."""
    early = record.read("opens", times.opening) or (None, None)
    late = record.read("closes", times.closing) or (None, None)
    opens, closes = _first(early[0], late[0]), _first(late[1], early[1])
    days = {times.split_date(record.text(name))[0] for name in ("opens", "closes") if name not in record.faulty}
    if len(days - {""}) > 1 and closes != 0:
        record.fault("closes", "the window runs over several days. Give the hours of the day of collection.")
    if opens is None or closes is None:
        whole = record.read("window", times.window) or (None, None)
        return _first(opens, whole[0]), _first(closes, whole[1])
    return opens, closes


def _first(preferred: int | None, other: int | None) -> int | None:
    return other if preferred is None else preferred


def _only_ticks(cells: Sequence[str]) -> bool:
    """In a column of ticks, an empty cell means no."""
    return any(cells) and all(cell in car_traits.TICKS for cell in cells if cell)
