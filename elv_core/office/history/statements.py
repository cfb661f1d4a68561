"""What each broker was given in a month, at the prices agreed."""

import calendar
import datetime
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.units import to_cents
from elv_core.office.history.sent_days import SentDay
from elv_core.office.tracking.fates import Fate, Status


@dataclass(frozen=True)
class Line:
    date: datetime.date
    car: Fate
    price: float  # nothing for a car that the broker failed to collect


@dataclass(frozen=True)
class Statement:
    broker: str | None  # None gathers the prices on the list that name nobody
    month: datetime.date  # its first day
    lines: tuple[Line, ...]
    synthetic: bool = False

    @property
    def label(self) -> str:
        return self.broker or _("No broker named")

    def cars(self, *statuses: Status) -> int:
        return sum(line.car.status in statuses for line in self.lines)

    def amount(self, *statuses: Status) -> float:
        return to_cents(sum(line.price for line in self.lines if line.car.status in statuses))

    @property
    def total(self) -> float:
        """What is owed if the cars that nobody reported on were collected too."""
        return self.amount("collected", "planned")


def statements_of(days: Iterable[SentDay], month: datetime.date) -> list[Statement]:
    """From that month's days, in the order of the brokers' names."""
    lines, synthetic = defaultdict(list), False
    for day in days:
        synthetic |= day.synthetic
        for car in day.outcome.cars:
            if car.offer:
                price = 0.0 if car.status == "failed" else to_cents(car.offer.price)
                lines[car.offer.broker].append(Line(day.date, car, price))
    brokers = sorted(lines, key=lambda broker: (broker is None, (broker or "").casefold()))
    return [Statement(broker, month, tuple(lines[broker]), synthetic) for broker in brokers]


def read_month(text: str) -> datetime.date:
    if not (match := re.fullmatch(r"([1-9]\d{3})-(0?[1-9]|1[0-2])", text.strip())):
        raise InputError(_('Write the month as in "2026-11", not "{text}".', text=text))
    return datetime.date(int(match[1]), int(match[2]), 1)


def last_day_of(month: datetime.date) -> datetime.date:
    return month.replace(day=calendar.monthrange(month.year, month.month)[1])
