"""The one clock. Nothing else in the office asks what time it is."""

import datetime
import os
from collections.abc import Callable
from pathlib import Path
from zoneinfo import ZoneInfo

from elv_core.model.units import MINUTES_A_DAY

Clock = Callable[[], datetime.datetime]  # a moment with no zone is taken as the yard's own time

END_OF_DAY = MINUTES_A_DAY + 4 * 60  # a shift that ends at midnight may run over


def real_time() -> datetime.datetime:
    """Or the moment written in the file that ELV_CLOCK names, by which a test sets the time of another process."""
    if file := os.environ.get("ELV_CLOCK"):
        return datetime.datetime.fromisoformat(Path(file).read_text(encoding="utf-8").strip())
    return datetime.datetime.now(datetime.UTC)


def in_zone(moment: datetime.datetime, time_zone: str | None) -> datetime.datetime:
    """With no zone given, in the machine's."""
    zone = ZoneInfo(time_zone) if time_zone else None
    return moment.replace(tzinfo=zone) if zone and moment.tzinfo is None else moment.astimezone(zone)


def minutes_into(date: datetime.date, moment: datetime.datetime) -> int:
    """On the wall clock, from that day's midnight. Below 0 before the day."""
    return (moment.date() - date).days * MINUTES_A_DAY + 60 * moment.hour + moment.minute


def minute_of(date: datetime.date, moment: datetime.datetime) -> int | None:
    """None for a moment outside that day: a tap made the next morning tells what happened, but not when."""
    minute = minutes_into(date, moment)
    return minute if 0 <= minute < END_OF_DAY else None
