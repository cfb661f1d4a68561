"""A day on a phone is a list of steps to tick off. The field names are what the page reads."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from elv_core.exports.itinerary import sentences
from elv_core.exports.plan.hand_outs import directions_to
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.units import clock
from elv_core.office.photos import Photo
from elv_core.office.tracking.reports import Report

Photos = Mapping[int, list[Photo]]  # the day's, by car


@dataclass(frozen=True)
class Subject:
    """What a tap names: a version that was sent, one of the truck's trips in it, and a car's number there."""

    version: int
    trip: int = 0
    car: int | None = None

    @property
    def key(self) -> str:
        return f"car {self.version} {self.trip} {self.car}"


@dataclass(frozen=True)
class Fact:
    id: str
    kind: str
    reason: str | None = None
    time: str = ""
    note: str = ""
    photos: tuple[tuple[str, str], ...] = ()  # the name and kind of each. No link is ever sent a picture


@dataclass(frozen=True)
class Step:
    type: Literal["left", "stop", "back", "break"]
    key: str  # by which the phone lays its unsent taps on it
    title: str
    name: str = ""
    about: Subject | None = None  # what a tap on it is about
    facts: tuple[Fact, ...] = ()
    off: str = ""  # why it is no longer his to do
    claimable: bool = False  # although it is off, he may say that he did collect it
    lines: tuple[str, ...] = ()
    notes: str = ""
    small: str = ""
    navigate: str = ""
    call: str = ""


@dataclass(frozen=True)
class View:
    """One person's day, in the language being spoken."""

    steps: list[Step]
    others: list[Step]  # the cars that he was sent, and has no longer
    news: list[str]
    summary: str = ""


def stop_at(car: Car, about: Subject, facts: Iterable[Fact], *, detail: str = "") -> Step:
    """With all that finds the car."""
    hours = _("Open {window}", window=sentences.window(car))
    return Step(
        "stop",
        about.key,
        car.dealer_label,
        car.dealer_label,
        about,
        tuple(facts),
        lines=tuple(filter(None, [sentences.car_identity(car), sentences.whereabouts(car), hours])),
        notes=car.notes,
        small=" · ".join(filter(None, [sentences.car_details(car), detail, car.phone])),
        navigate=directions_to(car),
        call=f"tel:{digits}" if (digits := sentences.dialled(car.phone)) else "",
    )


def former_stop(car: Car, about: Subject, facts: Iterable[Fact], why: str, *, claimable: bool = True) -> Step:
    """With only enough to know it by."""
    lines = tuple(filter(None, [sentences.car_identity(car)]))
    return Step("stop", about.key, car.dealer_label, car.dealer_label, about, tuple(facts), why, claimable, lines)


def facts_of(reports: Iterable[Report | None], photos: Photos) -> tuple[Fact, ...]:
    return tuple(
        Fact(
            report.id,
            report.kind,
            report.reason,
            "" if report.minute is None else clock(report.minute),
            report.note,
            tuple((own.name, own.kind) for own in photos.get(report.car or 0, ()) if own.report.id == report.id),
        )
        for report in filter(None, reports)
    )
