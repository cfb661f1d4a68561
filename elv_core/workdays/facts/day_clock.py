"""Moments on the office's clock, as minutes of a working day."""

import datetime

from elv_core.model.units import MINUTES_A_DAY

_LAST_MINUTE = MINUTES_A_DAY + 4 * 60  # a shift that ends at midnight may run over


def minute_of(date: datetime.date, moment: datetime.datetime) -> int | None:
    """None for a moment outside that day: a tap made the next morning tells what happened, but not when."""
    minute = (moment.date() - date).days * MINUTES_A_DAY + 60 * moment.hour + moment.minute
    return minute if 0 <= minute < _LAST_MINUTE else None


def minute_now(date: datetime.date) -> int | None:
    """None on any day but today."""
    now = datetime.datetime.now()
    return minute_of(date, now) if now.date() == date else None
