"""One truck's day as its driver sees it, and the reports that his taps become. No price and no other truck is in it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from elv_core.exports.plan.hand_outs import directions_to_yard
from elv_core.language import Language, _
from elv_core.model.loading import is_towed
from elv_core.model.problem import Problem
from elv_core.model.shifts import Rest
from elv_core.model.units import clock
from elv_core.office import Day, Office, Version
from elv_core.office.days.news import news_for_driver
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.reports import Kind, Report, ending_of
from elv_core.office.tracking.runs import Run
from elv_core.office.tracking.verbs import last_trip_with, trip_seen
from elv_core.web.links.steps import Photos, Step, Subject, View, facts_of, former_stop, stop_at
from elv_core.web.links.taps import TimedTap

_AT_THE_YARD = ("left", "back")
_AT_A_CAR = ("arrived", "loaded", "failed", "note")


def language(office: Office, day: Day | None, truck: str) -> Language | None:
    """Its driver's, where the office has set one."""
    trucks = (*day.setup.settings.trucks, *day.lineup.hired) if day else office.settings.trucks
    return next((own.language for own in trucks if own.name == truck), None)


def view(day: Day, truck: str, since: Version, photos: Photos) -> View:
    assert day.sent and day.outcome
    plan, steps = day.outcome.plan, list[Step]()
    rests = list(plan.breaks_of(truck)) if plan.trips_of(truck) else []
    runs = [(run, about) for run in day.outcome.runs_of(truck) if (about := _subject(day, run))]
    for number, (run, about) in enumerate(runs, 1):
        while rests and run.planned and rests[0].start <= run.planned.depart:
            steps.append(_rest(rests.pop(0)))
        leaving, returning = _at_the_yard(plan.problem, run, about, number)
        if truck in day.outcome.trucks_out and any(report.kind is Kind.STRANDED for report in run.reports):
            returning = replace(returning, off=_("Your truck is out of service."), navigate="")
        steps += [leaving, *_stops(day, run, about, photos), returning]
    others = list(_taken_away(day, truck, steps, photos))
    return View([*steps, *map(_rest, rests)], others, news_for_driver(truck, since, day.sent, day))


def hear(office: Office, day: Day, truck: str, taps: Sequence[TimedTap]) -> list[str]:
    """Gives the ids of the taps that are now on the disk."""
    if reports := [report for timed in taps if (report := _report(timed, truck))]:
        office.report(day.key, reports)
    return [report.id for report in reports]


def _report(timed: TimedTap, truck: str) -> Report | None:
    """None unless it is about one of this truck's own stops, in the version that it names."""
    tap, version, minute = timed
    if tap.kind == "undo":
        return Report(kind=Kind.UNDO, truck=truck, minute=minute, by_phone=True, id=tap.id, undoes=tap.undoes)
    trips = version.plan.trips_of(truck)
    if tap.kind not in (*_AT_THE_YARD, *_AT_A_CAR) or tap.trip >= len(trips):
        return None
    if tap.car not in (trips[tap.trip].path if tap.kind in _AT_A_CAR else [None]):
        return None
    return Report(
        kind=Kind(tap.kind),
        car=None if tap.car is None else version.car_ids[tap.car],
        truck=truck,
        minute=minute,
        trip=trip_seen(version, truck, tap.trip),
        reason=tap.reason if tap.kind == "failed" else None,
        note=tap.tidy_note,
        by_phone=True,
        id=tap.id,
    )


def _subject(day: Day, run: Run) -> Subject | None:
    """A trip that the version sent no longer has is named as in the version that did."""
    assert day.sent and day.outcome
    if run.planned:
        return Subject(day.sent.number, day.outcome.plan.trips_of(run.truck).index(run.planned))
    return next((Subject(own.trip.version, own.trip.position) for own in run.reports if own.trip), None)


def _last_sent(day: Day, truck: str, car_id: int) -> Subject | None:
    if (seen := last_trip_with(day, truck, car_id)) is None:
        return None
    return Subject(seen.version, seen.position, day.versions[seen.version].number_of(car_id))


def _stops(day: Day, run: Run, about: Subject, photos: Photos) -> Iterator[Step]:
    """Those reported, in their real order, then those still to come."""
    assert day.outcome
    outcome, planned = day.outcome, run.planned
    made = [outcome.cars[car].id for car in (run.trip.path if run.trip else ()) if outcome.cars[car].id in run.visits]
    for car_id in dict.fromkeys([*made, *(outcome.cars[car].id for car in (planned.path if planned else ()))]):
        fate, number = outcome.fate(car_id), outcome.numbers[car_id]
        notes = (report for report in fate.reports if report.kind is Kind.NOTE and report.truck == run.truck)
        reports = (*(own for own in run.visits.get(car_id, ()) if own.kind is not Kind.STRANDED), *notes)
        if planned and number in planned.path:
            subject: Subject | None = replace(about, car=day.versions[about.version].number_of(car_id))
        else:
            subject = _last_sent(day, run.truck, car_id)
        if subject:
            yield _stop(outcome.plan.problem, run, fate, number, subject, reports, photos)


def _taken_away(day: Day, truck: str, steps: Sequence[Step], photos: Photos) -> Iterator[Step]:
    """He may have collected one before he heard, and can say so for as long as his link shows the day."""
    abouts = (step.about for step in steps if step.about)
    shown = {day.versions[about.version].car_ids[about.car] for about in abouts if about.car is not None}
    trips = ((version, trip) for version in day.sent_versions for trip in version.plan.trips_of(truck))
    for car_id in dict.fromkeys(version.car_ids[car] for version, trip in trips for car in trip.path):
        if car_id not in shown and (about := _last_sent(day, truck, car_id)):
            fate = day.fate(car_id)
            reports = [own for own in fate.reports if own.truck == truck and own.kind in _AT_A_CAR]
            why = "" if ending_of(reports) else _why_off(fate, truck, is_called_off=True)
            yield former_stop(fate.car, about, facts_of(reports, photos), why, claimable=_may_claim(fate, truck))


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
        Step("left", f"left {number}", leave, name, about, facts_of([trip.leaving], {})),
        Step("back", f"back {number}", back, name, about, facts_of([trip.returning], {}), navigate=directions),
    )


def _stop(
    problem: Problem, run: Run, fate: Fate, number: int, about: Subject, reports: Sequence[Report], photos: Photos
) -> Step:
    load, place = run.planned.load if run.planned else (), ""
    start = next((stop.start for stop in run.planned.visits if stop.car == number), None) if run.planned else None
    if number in load:
        place = _("Tow it") if is_towed(problem.trucks[run.truck].capacity, load.index(number)) else _("On the deck")
    step = stop_at(fate.car, about, facts_of(reports, photos), detail=place)
    return replace(
        step,
        title=step.name if start is None else _("{time} {dealer}", time=clock(start), dealer=step.name),
        off="" if ending_of(reports) else _why_off(fate, run.truck, is_called_off=number not in load),
        claimable=_may_claim(fate, run.truck),
    )


def _may_claim(fate: Fate, truck: str) -> bool:
    """Not a car that is put down to him already, or that is stranded on his truck."""
    return not any(report and report.truck == truck for report in (fate.ending, fate.stranding))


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
