"""Each truck's day as spans of driving, waiting, loading and unloading, on one scale of hours."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from elv_core.exports.itinerary.trucks_and_brokers import Outing, TruckDay


@dataclass(frozen=True)
class Span:
    activity: str
    start: int
    end: int
    words: str
    label: str = ""


@dataclass(frozen=True)
class Timeline:
    ticks: range  # the minutes that are labelled, from the first to the last of the scale
    lanes: list[tuple[TruckDay, list[Span]]]

    def width(self, minutes: int) -> str:
        """As a CSS share of the scale."""
        return f"{minutes / (self.ticks[-1] - self.ticks[0]):.2%}"

    def left(self, minute: int) -> str:
        return self.width(minute - self.ticks[0])


def timeline(days: Sequence[TruckDay]) -> Timeline:
    """For one truck or more."""
    first = min(day.truck.shift_start for day in days) // 60 * 60
    minutes = max(day.truck.shift_end for day in days) - first
    step = 60 if minutes <= 14 * 60 else 120
    ticks = range(first, first + math.ceil(minutes / step) * step + 1, step)
    return Timeline(ticks, [(day, _lane(day)) for day in days])


def _lane(day: TruckDay) -> list[Span]:
    shift = Span("shift", day.truck.shift_start, day.truck.shift_end, "Shift")
    return [shift, *(span for outing in day.outings for span in _spans(outing) if span.end > span.start)]


def _spans(outing: Outing) -> Iterator[Span]:
    trip, left = outing.trip, outing.trip.depart
    for visit in outing.visits:
        stop, name = visit.stop, visit.car.dealer_label
        yield Span("driving", left, stop.arrive, f"Driving to {name}")
        yield Span("waiting", stop.arrive, stop.start, f"Waiting for {name} to open")
        yield Span("loading", stop.start, stop.leave, f"Loading at {name}", str(visit.number))
        left = stop.leave
    yield Span("driving", left, trip.back, "Driving back to the yard")
    yield Span("unloading", trip.back, trip.done, f"Unloading trip {outing.number}")
