"""What a phone sends, and the reports that it becomes. Nothing in it is trusted, least of all its clock."""

import datetime
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from elv_core.office import Day
from elv_core.office.clock import in_zone, minute_of
from elv_core.office.tracking.reports import LONGEST_NOTE, Kind, Reason, Report
from elv_core.office.tracking.verbs import trip_seen

MOST_TAPS_AT_ONCE = 50

_Id = Annotated[str, Field(pattern=r"^[0-9A-Za-z_-]{8,64}$")]
_Number = Annotated[int, Field(ge=0)]
_Milliseconds = Annotated[float, Field(ge=-1e15, le=1e15)]  # since 1970
_AT_A_CAR = (Kind.ARRIVED, Kind.LOADED, Kind.FAILED, Kind.NOTE)


class _Sent(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Call(_Sent):
    """One request. Its taps are read one by one, so that a bad one cannot hold up the others for ever."""

    now: _Milliseconds  # on the phone's clock
    taps: Annotated[list[dict[str, Any]], Field(max_length=MOST_TAPS_AT_ONCE)] = []
    have: str | None = None  # the stamp of the day that the phone shows
    seen: int | None = None  # the last version whose changes the driver has read


class Heard(_Sent):
    """Both clocks, when the phone last heard from the office."""

    phone: _Milliseconds
    office: _Milliseconds


class Tap(_Sent):
    id: _Id
    kind: Literal["left", "arrived", "loaded", "failed", "note", "back", "undo"]
    version: int
    trip: _Number
    car: _Number | None = None
    reason: Reason | None = None
    note: Annotated[str, Field(max_length=LONGEST_NOTE)] = ""
    undoes: Annotated[str, Field(pattern=r"^[ -~]{1,128}$")] | None = None
    at: _Milliseconds  # on the phone's clock
    heard: Heard | None = None


def read_tap(sent: dict[str, Any], call: Call, received: float, day: Day, truck: str) -> Report | None:
    """None unless it is about one of this truck's own stops, in a version that was sent."""
    try:
        tap = Tap.model_validate(sent)
    except ValidationError:
        return None
    kind = Kind(tap.kind)
    if (version := next((own for own in day.sent_versions if own.number == tap.version), None)) is None:
        return None
    moment = datetime.datetime.fromtimestamp(office_time(tap, call.now, received) / 1000, datetime.UTC)
    minute = minute_of(day.key.date, in_zone(moment, day.setup.settings.time_zone))
    report = Report(kind=kind, truck=truck, minute=minute, by_phone=True, id=tap.id)
    if kind is Kind.UNDO:
        return replace(report, undoes=tap.undoes)
    trips = version.plan.trips_of(truck)
    if tap.trip >= len(trips) or tap.car not in (trips[tap.trip].path if kind in _AT_A_CAR else [None]):
        return None
    return replace(
        report,
        car=None if tap.car is None else version.car_ids[tap.car],
        trip=trip_seen(version, truck, tap.trip),
        reason=tap.reason if kind is Kind.FAILED else None,
        note=_tidy(tap.note),
    )


def office_time(tap: Tap, sent: float, received: float) -> float:
    """When it was tapped, on the office's clock. The phone's serves only to measure how long before or after.

    A phone often sets its clock as the signal returns, so the last contact before the tap is the better mark.
    """
    earliest = received - 3 * 24 * 3600_000
    if tap.heard and earliest <= tap.heard.office <= received:
        earliest = tap.heard.office
        if earliest <= (since_heard := earliest + tap.at - tap.heard.phone) <= received:
            return since_heard
    return max(earliest, received - max(0.0, sent - tap.at))


def _tidy(note: str) -> str:
    """On one line, and without the control characters that a workbook or a terminal would choke on."""
    return " ".join(
        "".join(letter if letter >= " " and not "\x7f" <= letter <= "\x9f" else " " for letter in note).split()
    )
