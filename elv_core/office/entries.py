"""A working day's key, and what every entry of its record has. Entries are added, and never changed."""

import datetime
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from elv_core.language import _
from elv_core.model.units import long_date
from elv_core.storage.names import Names

ALL_YARDS = ""
FIRST_DATE, LAST_DATE = datetime.date(1900, 1, 1), datetime.date(2999, 12, 31)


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

    def named(self, names: Names) -> "DayKey":
        return replace(self, yard=names.yard(self.yard))


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A subclass's field names are its stored form."""

    stored_as: ClassVar[str]
    # The ledger fills these in.
    serial: int = 0  # rises through the whole office's record
    day: DayKey = DayKey(datetime.date.min)
    at: datetime.datetime = datetime.datetime.min  # when it reached the office
    who: str = ""  # empty where there is no login

    def named(self, names: Names) -> Self:
        """With each truck, yard and broker that it mentions put through `names`."""
        return self
