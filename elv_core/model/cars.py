"""A car to collect, and the place where it stands."""

import datetime
from dataclasses import dataclass, field
from enum import StrEnum

from elv_core.language import _, pgettext


class Size(StrEnum):
    SMALL = "small"
    MEDIUM = "medium"
    LARGE = "large"

    @classmethod
    def of_length(cls, length_m: float) -> "Size":
        return cls.SMALL if length_m < 4.33 else cls.MEDIUM if length_m < 4.72 else cls.LARGE

    @property
    def label(self) -> str:
        names = pgettext("size", "small"), pgettext("size", "medium"), pgettext("size", "large")
        return dict(zip(Size, names, strict=True))[self]


class SizeSource(StrEnum):
    """Where a car's size came from. The first that has one wins."""

    LIST = "list"
    OFFICE = "office"
    TRANSPORT_CANADA = "transport_canada"
    TABLE = "table"
    ASSUMED = "assumed"

    @property
    def label(self) -> str:
        names = (
            pgettext("size source", "as given"),
            pgettext("size source", "the office’s correction"),
            pgettext("size source", "from Transport Canada"),
            pgettext("size source", "from the table of lengths"),
            pgettext("size source", "assumed"),
        )
        return dict(zip(SizeSource, names, strict=True))[self]


@dataclass(frozen=True)
class Place:
    latitude: float
    longitude: float
    approximate: bool = False  # only the postal area, or the street, is known


@dataclass(frozen=True)
class Car:
    dealer: str
    opens: int
    closes: int
    size: Size = Size.SMALL
    four_wheel_drive: bool = False
    towable: bool = True
    broker_price: float | None = None
    postal_code: str = ""  # as "H7E 4P2"
    place: Place | None = None  # a list that comes with a travel table needs none
    loading_minutes: int | None = None
    address: str = ""
    phone: str = ""
    notes: str = ""
    date: datetime.date | None = None
    actual_cost: float | None = None
    collected_by: str = ""
    closed: tuple[tuple[int, int], ...] = ()  # hours that cut the window, in order: (720, 780) for 12:00-13:00
    broker: str = ""  # who asks `broker_price`, where the list says
    reference: str = ""  # the stock number
    vehicle: str = ""  # as "2009 Honda Civic, blue"
    vin: str = ""
    plate: str = ""
    last_date: datetime.date | None = None  # it may be collected on any working day from `date` to this one
    email: str = ""  # the dealer's
    urgent: bool = False  # it never waits for a later day
    closed_weekdays: tuple[int, ...] = ()  # on which its dealer is shut, from 0 for Monday
    size_source: SizeSource = field(default=SizeSource.LIST, compare=False)

    @property
    def dealer_label(self) -> str:
        """The dealer as a sentence or a sheet names it. A bare number would be lost among times and stop numbers."""
        return _("Dealer {number}", number=self.dealer) if self.dealer.isdecimal() else self.dealer
