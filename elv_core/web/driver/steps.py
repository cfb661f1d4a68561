"""One truck's day as the steps that its driver ticks off. No price and no other truck is in it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from elv_core.exports.itinerary import sentences
from elv_core.exports.plan.hand_outs import directions_to, directions_to_yard
from elv_core.language import _
from elv_core.model.loading import is_towed
from elv_core.model.problem import Problem
from elv_core.model.shifts import Rest
from elv_core.model.units import clock
from elv_core.office import Day
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.reports import Kind, Report, ending_of
from elv_core.office.tracking.runs import Run
from elv_core.office.tracking.verbs import last_trip_with


@dataclass(frozen=True)
class Subject:
    """What a tap names: a version that was sent, one of the truck's trips in it, and a car's number there."""

    version: int
    trip: int
    car: int | None = None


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


def steps_of(day: Day, truck: str) -> list[Step]:
    """In the language being spoken."""
    assert day.sent and day.outcome
    plan, steps = day.outcome.plan, list[Step]()
    rests = list(plan.breaks_of(truck)) if plan.trips_of(truck) else []
    runs = [(run, about) for run in day.outcome.runs_of(truck) if (about := _subject(day, run))]
    for number, (run, about) in enumerate(runs, 1):
        while rests and run.planned and rests[0].start <= run.planned.depart:
            steps.append(_rest(rests.pop(0)))
        leaving, returning = _at_the_yard(plan.problem, run, about, number)
        steps += [leaving, *_stops(day, run, about), returning]
    return [*steps, *map(_rest, rests)]


def _subject(day: Day, run: Run) -> Subject | None:
    """A trip that the version sent no longer has is named as in the version that did."""
    assert day.sent and day.outcome
    if run.planned:
        return Subject(day.sent.number, day.outcome.plan.trips_of(run.truck).index(run.planned))
    return next((Subject(own.trip.version, own.trip.position) for own in run.reports if own.trip), None)


def _stops(day: Day, run: Run, about: Subject) -> Iterator[Step]:
    """Those reported, in their real order, then those still to come."""
    assert day.outcome
    outcome, planned = day.outcome, run.planned
    made = [outcome.cars[car].id for car in (run.trip.path if run.trip else ()) if outcome.cars[car].id in run.visits]
    for car_id in dict.fromkeys([*made, *(outcome.cars[car].id for car in (planned.path if planned else ()))]):
        fate, number = outcome.fate(car_id), outcome.numbers[car_id]
        notes = (report for report in fate.reports if report.kind is Kind.NOTE and report.truck == run.truck)
        reports = (*(own for own in run.visits.get(car_id, ()) if own.kind is not Kind.STRANDED), *notes)
        if planned and number in planned.path:
            subject = replace(about, car=day.versions[about.version].number_of(car_id))
        elif seen := last_trip_with(day, run.truck, car_id):
            subject = Subject(seen.version, seen.position, day.versions[seen.version].number_of(car_id))
        else:
            continue
        yield _stop(outcome.plan.problem, run, fate, number, subject, reports)


def _rest(rest: Rest) -> Step:
    title = _("{start} Break at the yard, until {end}", start=clock(rest.start), end=clock(rest.end))
    return Step("break", f"break {rest.start}", title)


def _at_the_yard(problem: Problem, trip: Run, about: Subject, number: int) -> tuple[Step, Step]:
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


def _stop(problem: Problem, run: Run, fate: Fate, number: int, about: Subject, reports: Sequence[Report]) -> Step:
    car, load = fate.car, run.planned.load if run.planned else ()
    start = next((stop.start for stop in run.planned.visits if stop.car == number), None) if run.planned else None
    hours = _("Open {window}", window=sentences.window(car))
    place = ""
    if number in load:
        place = _("Tow it") if is_towed(problem.trucks[run.truck].capacity, load.index(number)) else _("On the deck")
    return Step(
        "stop",
        f"car {about.version} {about.trip} {about.car}",
        car.dealer_label if start is None else _("{time} {dealer}", time=clock(start), dealer=car.dealer_label),
        car.dealer_label,
        about,
        _facts(reports),
        "" if ending_of(reports) else _why_off(fate, run.truck, is_called_off=number not in load),
        tuple(filter(None, [sentences.car_identity(car), sentences.whereabouts(car), hours])),
        car.notes,
        " · ".join(filter(None, [sentences.car_details(car), place, car.phone])),
        directions_to(car),
        f"tel:{digits}" if (digits := sentences.dialled(car.phone)) else "",
    )


def _why_off(fate: Fate, truck: str, *, is_called_off: bool) -> str:
    if fate.status == "collected":
        return _("Already collected: skip it")
    if fate.stranding and fate.stranding.truck == truck and is_called_off:
        return _("It stays on your truck until it is fetched")
    if is_called_off and fate.is_open and fate.truck != truck:
        return _("No longer yours: skip it")
    if is_called_off or not fate.is_open:
        return _("Cancelled: skip it")
    return "" if fate.truck == truck else _("No longer yours: skip it")


def _facts(reports: Iterable[Report | None]) -> tuple[Fact, ...]:
    return tuple(
        Fact(report.id, report.kind, report.reason, "" if report.minute is None else clock(report.minute), report.note)
        for report in filter(None, reports)
    )
