"""One truck's day as the steps that its driver ticks off. No price and no other truck is in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from elv_core.exports.itinerary import sentences
from elv_core.exports.plan.hand_outs import directions_to, directions_to_yard
from elv_core.language import _
from elv_core.model.loading import is_towed
from elv_core.model.problem import Problem
from elv_core.model.shifts import Rest
from elv_core.model.units import clock
from elv_core.workdays.facts.outcome import Outcome, TripOutcome
from elv_core.workdays.facts.reports import Report, ending_of
from elv_core.workdays.facts.ticking import CarToTick, Subject, trips_to_tick


@dataclass(frozen=True)
class Fact:
    id: str
    kind: str
    reason: str | None
    time: str
    note: str


@dataclass(frozen=True)
class Step:
    type: Literal["left", "stop", "back", "break"]
    key: str  # by which the phone lays its unsent taps on it
    title: str
    name: str = ""
    about: Subject | None = None  # what a tap on it is about
    facts: tuple[Fact, ...] = ()
    off: str = ""  # why it is no longer the driver's to do
    lines: tuple[str, ...] = ()
    notes: str = ""
    small: str = ""
    navigate: str = ""
    call: str = ""


def steps_of(outcome: Outcome, version: int, truck: str) -> list[Step]:
    """In the language being spoken."""
    plan, steps = outcome.plan, list[Step]()
    rests = list(plan.breaks_of(truck)) if plan.trips_of(truck) else []
    for number, trip in enumerate(trips_to_tick(outcome, version, truck), 1):
        while rests and trip.outcome.planned and rests[0].start <= trip.outcome.planned.depart:
            steps.append(_rest(rests.pop(0)))
        leaving, returning = _at_the_yard(plan.problem, trip.outcome, trip.about, number)
        steps += [leaving, *(_stop(plan.problem, truck, car) for car in trip.cars), returning]
    return [*steps, *map(_rest, rests)]


def _rest(rest: Rest) -> Step:
    title = _("{start} Break at the yard, until {end}", start=clock(rest.start), end=clock(rest.end))
    return Step("break", f"break {rest.start}", title)


def _at_the_yard(problem: Problem, trip: TripOutcome, about: Subject, number: int) -> tuple[Step, Step]:
    planned = trip.planned
    name = _("Trip {number}", number=number)
    leave = _("{time} Leave for trip {number}", time=clock(planned.depart), number=number) if planned else name
    back = _("{time} Return to the yard", time=clock(planned.back)) if planned else _("Return to the yard")
    directions = ""
    if planned:
        node = problem.yard_node(problem.trucks[trip.truck])
        directions = directions_to_yard(problem.settings.yards[node - len(problem.cars)], problem.places[node])
    return (
        Step("left", f"left {number}", leave, name, about, _facts([trip.leaving])),
        Step("back", f"back {number}", back, name, about, _facts([trip.returning]), navigate=directions),
    )


def _stop(problem: Problem, truck: str, stop: CarToTick) -> Step:
    car, about = stop.outcome.car, stop.about
    hours = _("Open {window}", window=sentences.window(car))
    place = ""
    if stop.position is not None:
        place = _("Tow it") if is_towed(problem.trucks[truck].capacity, stop.position) else _("On the deck")
    return Step(
        "stop",
        f"car {about.version} {about.trip} {about.car}",
        car.dealer_label
        if stop.start is None
        else _("{time} {dealer}", time=clock(stop.start), dealer=car.dealer_label),
        car.dealer_label,
        about,
        _facts(stop.reports),
        _why_off(stop, truck),
        tuple(filter(None, [sentences.car_identity(car), sentences.whereabouts(car), hours])),
        car.notes,
        " · ".join(filter(None, [sentences.car_details(car), place, car.phone])),
        directions_to(car),
        f"tel:{number}" if (number := sentences.dialled(car.phone)) else "",
    )


def _why_off(stop: CarToTick, truck: str) -> str:
    car = stop.outcome
    if ending_of(stop.reports):
        return ""
    if car.status == "collected":
        return _("Already collected: skip it")
    if stop.called_off or car.status != "planned":
        return _("Cancelled: skip it")
    return "" if car.truck == truck else _("No longer yours: skip it")


def _facts(reports: Iterable[Report | None]) -> tuple[Fact, ...]:
    return tuple(
        Fact(report.id, report.kind, report.reason, "" if report.minute is None else clock(report.minute), report.note)
        for report in filter(None, reports)
    )
