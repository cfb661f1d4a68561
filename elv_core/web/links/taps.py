"""What a phone sends. Nothing in it is trusted, least of all its clock."""

import datetime
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from elv_core.office import Day, Version
from elv_core.office.clock import in_zone, minute_of
from elv_core.office.tracking.reports import LONGEST_NOTE, Reason

MOST_TAPS_AT_ONCE = 50

_Id = Annotated[str, Field(pattern=r"^[0-9A-Za-z_-]{8,64}$")]
_Number = Annotated[int, Field(ge=0)]
_Milliseconds = Annotated[float, Field(ge=-1e15, le=1e15)]  # since 1970


class _Sent(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Call(_Sent):
    """One request. Its taps are read one by one, so that a bad one cannot hold up the others for ever."""

    now: _Milliseconds  # on the phone's clock
    day: str | None = None  # the key of the day that all this is about. By default, the link's present one
    taps: Annotated[list[dict[str, Any]], Field(max_length=MOST_TAPS_AT_ONCE)] = []
    have: str | None = None  # the stamp of the day that the phone shows
    seen: int | None = None  # the last version whose changes were read


class Heard(_Sent):
    """Both clocks, when the phone last heard from the office."""

    phone: _Milliseconds
    office: _Milliseconds


class Tap(_Sent):
    id: _Id
    kind: Literal["left", "arrived", "loaded", "failed", "note", "back", "undo", "accepted", "refused"]
    version: int
    trip: _Number
    car: _Number | None = None
    reason: Reason | None = None
    note: Annotated[str, Field(max_length=LONGEST_NOTE)] = ""
    undoes: Annotated[str, Field(pattern=r"^[ -~]{1,128}$")] | None = None
    at: _Milliseconds  # on the phone's clock
    heard: Heard | None = None
    afterwards: bool = False  # it tells what happened, but not when

    @property
    def tidy_note(self) -> str:
        """On one line, and without the control characters that a workbook or a terminal would choke on."""
        letters = (" " if letter < " " or "\x7f" <= letter <= "\x9f" else letter for letter in self.note)
        return " ".join("".join(letters).split())


class TimedTap(NamedTuple):
    tap: Tap
    version: Version
    minute: int | None


def read_tap(sent: dict[str, Any], call: Call, received: float, day: Day) -> TimedTap | None:
    """None unless it is well formed, and about a version that was sent."""
    try:
        tap = Tap.model_validate(sent)
    except ValidationError:
        return None
    if (version := next((own for own in day.sent_versions if own.number == tap.version), None)) is None:
        return None
    moment = datetime.datetime.fromtimestamp(office_time(tap, call.now, received) / 1000, datetime.UTC)
    minute = minute_of(day.key.date, in_zone(moment, day.setup.settings.time_zone))
    return TimedTap(tap, version, None if tap.afterwards else minute)


def office_time(tap: Tap, sent: float, received: float) -> float:
    """When it was tapped, on the office's clock. The phone's serves only to measure how long before or after.

    A phone often sets its clock as the signal returns, so the last contact before the tap is the better mark.
    """
    earliest = received - 9 * 24 * 3600_000  # before any day that a link still opens
    if tap.heard and earliest <= tap.heard.office <= received:
        earliest = tap.heard.office
        if earliest <= (since_heard := earliest + tap.at - tap.heard.phone) <= received:
            return since_heard
    return max(earliest, received - max(0.0, sent - tap.at))
