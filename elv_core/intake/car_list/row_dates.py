"""The date of each row of a list. A replay needs it; a day's plan does not, so there a doubt is only a warning."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from elv_core.errors import InputError, Remark
from elv_core.intake.cells import car_traits
from elv_core.intake.cells.dates import AmbiguousDates, date_of, is_ambiguous, proven_order, spelled
from elv_core.intake.cells.times import split_date
from elv_core.intake.cells.yes_no import Marks
from elv_core.intake.columns.row_reader import Reading, Record
from elv_core.language import _
from elv_core.limits import MAX_CARS_A_DAY
from elv_core.model.cars import Car

_MIDNIGHT = re.compile(r"0?0:00(?::00)?|12:00(?::00)? ?am")
_URGENT_NOTE = re.compile(r"\W*urgente?\b(?! ?[?:] ?no)", re.IGNORECASE)


class Days(NamedTuple):
    first: datetime.date | None
    last: datetime.date | None
    is_urgent: bool


class DateReader:
    def __init__(self, reading: Reading, day_first: bool | None, *, many_days: bool) -> None:
        table = reading.table
        self._many_days = many_days
        self._urgent = Marks(table.column("urgent"))
        # Without a column of its own, the date may be part of the opening time.
        self._field = "date" if "date" in table.fields else "opens"
        self._texts = {
            row.number: self._date_part(cell) for row, cell in zip(table.rows, table.column(self._field), strict=False)
        }
        if many_days and not any(self._texts.values()):
            raise InputError(_('A replay needs the date of each car. Add a column headed "date".'))
        lasts = {*table.column("last_date"), *(split_date(cell)[0] for cell in set(table.column("closes")))}
        self._day_first = proven_order([*self._texts.values(), *lasts]) if day_first is None else day_first
        self._heading = reading.headings.get(self._field)
        if many_days:
            self.sure_order()

    def sure_order(self) -> bool | None:
        """Whether the day comes first, or None if no date depends on it. Raises AmbiguousDates if one does."""
        for number, text in self._texts.items():
            if self._day_first is None and is_ambiguous(text):
                raise AmbiguousDates(text, number, self._heading)
        return self._day_first

    def days(self, record: Record) -> Days:
        # Without a column of its own, the last date may be part of the closing time.
        field = "last_date" if record.has("last_date") else "closes"
        first, last = self.date(record), self._last_date(record, field)
        if first and last and last < first:
            dates = {"last": spelled(last), "first": spelled(first)}
            record.fault(field, _("the last date, {last}, is before the date, {first}. Correct one of them.", **dates))
        elif first and last and field == "closes":
            last -= datetime.timedelta(days=_ends_at_midnight(record))
            last = last if last > first else None
        return Days(first, last, self._is_urgent(record))

    def _last_date(self, record: Record, field: str) -> datetime.date | None:
        text = record.value(field) if field == "last_date" else split_date(record.text(field))[0]
        if not text or (
            field == "closes" and text in (self._texts.get(record.number), split_date(record.text("opens"))[0])
        ):
            return None
        try:
            if self._day_first is None and is_ambiguous(text):
                raise ValueError(_("reads both day first and month first. Write it as in 2025-03-31."))
            return date_of(text, bool(self._day_first))
        except ValueError as error:
            if field == "last_date" and (self._many_days or record.reading.headings[field] == field):
                record.refuse(field, error.args[0])
            else:
                record.warn(field, _("the last date cannot be read for certain, so the car does not wait."))
            return None

    def _is_urgent(self, record: Record) -> bool:
        if not record.has("urgent"):
            return _URGENT_NOTE.match(record.text("notes")) is not None
        if record.reading.headings["urgent"] == "urgent" or car_traits.is_urgency(record.text("urgent")):
            return bool(record.read("urgent", lambda text: car_traits.urgent(text, self._urgent)))
        record.warn("urgent", _("this is neither yes nor no, so the car is not taken as urgent."))
        return False

    def date(self, record: Record) -> datetime.date | None:
        text = self._texts.get(record.number, "")
        if not (text or self._many_days):
            return None
        if self._day_first is None and is_ambiguous(text):
            record.warn(
                None, _("the date reads both day first and month first, so it is left out. The plan needs none.")
            )
            return None
        try:
            return date_of(text, bool(self._day_first))
        except ValueError as error:
            if self._many_days and text:
                record.refuse(self._field, error.args[0])
            elif self._many_days:
                record.fault(self._field, _("the car has no date. Write it as in 2025-03-31."))
            else:
                record.warn(self._field, _("the date cannot be read, so it is left out. The plan needs none."))
            return None

    def warnings(self) -> list[Remark]:
        return self._turned_dates() if self._many_days else self._several_dates()

    def _turned_dates(self) -> list[Remark]:
        """Excel in the other language turns 03/04 round into a real date, and leaves 13/04 as text."""
        texts = set(self._texts.values())
        real = [text for text in texts if re.match(r"\d{4}-", text)]
        if (
            not real
            or proven_order(texts) is None
            or not all(re.match(r"\d{4}-\d\d-(0\d|1[0-2])", text) for text in real)
        ):
            return []
        said = _(
            "Dates are written in two ways. Check that Excel has not turned day and month in {date}.", date=min(real)
        )
        return [Remark(said)]

    def _several_dates(self) -> list[Remark]:
        days = sorted({self._day(text) for text in set(self._texts.values()) if text})
        if len(days) < 2:
            return []
        said = _(
            "The list spans {count} dates, {first} to {last}. All its cars are planned as one day. "
            "To plan each date, use Replay.",
            count=len(days),
            first=days[0],
            last=days[-1],
        )
        return [Remark(said)]

    def _date_part(self, cell: str) -> str:
        return split_date(cell)[0] or (cell if self._field == "date" else "")

    def _day(self, text: str) -> str:
        try:
            return text if is_ambiguous(text) else date_of(text, bool(self._day_first)).isoformat()
        except ValueError:
            return text[:40]


def _ends_at_midnight(record: Record) -> bool:
    """That is the end of the day before, unless both ends are bare dates."""
    opens, closes = (split_date(record.text(end))[1] for end in ("opens", "closes"))
    return bool(_MIDNIGHT.fullmatch(closes) and opens and not _MIDNIGHT.fullmatch(opens))


def crowded_days(cars: Sequence[Car]) -> list[Remark]:
    return [
        Remark(
            _(
                "{date} has {count:,} cars. The limit is {most:,} cars a day.",
                date=spelled(date),
                count=count,
                most=MAX_CARS_A_DAY,
            )
        )
        for date, count in Counter(car.date for car in cars).items()
        if date and count > MAX_CARS_A_DAY
    ]
