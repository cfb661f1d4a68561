"""What follows from the reports: the draft that a re-plan starts from, and when the rest is now expected."""

from dataclasses import dataclass
from typing import Literal

from elv_core.dispatch import facts as dispatch
from elv_core.dispatch.reported import Facts, Run, Visit
from elv_core.exports.itinerary.progress import CarProgress, Progress
from elv_core.language import joined
from elv_core.model.plan import Plan
from elv_core.workdays.day import Day
from elv_core.workdays.entries import Version
from elv_core.workdays.facts.outcome import CarOutcome, Outcome, TripOutcome, read_outcome
from elv_core.workdays.facts.recording import reports_of
from elv_core.workdays.facts.reports import Kind, Report, ending_of, first_of

_STATES: dict[Kind, Literal["arrived", "loaded", "failed"]] = {
    Kind.ARRIVED: "arrived",
    Kind.LOADED: "loaded",
    Kind.FAILED: "failed",
}


@dataclass(frozen=True)
class Forecast:
    """Not a fact: when a truck will reach a car if its driver carries on with the plan."""

    truck: str
    arrive: int
    start: int
    will_miss: bool


def from_facts(day: Day, plan: Plan, now: int | None) -> Plan:
    """The draft in which all that was reported stands. `plan` is numbered as the current version is.

    It comes back as it is while nothing is reported. With no `now`, the day stands at its last report.
    """
    assert day.current
    outcome = read_outcome(plan, reports_of(day), day.versions, day.current.car_ids)
    return dispatch.from_facts(plan, _facts(outcome, now)) if outcome.reported else plan


def forecasts(outcome: Outcome, now: int | None) -> dict[int, Forecast]:
    """By car, for those still to be reached by a truck that has reported something."""
    if now is None:
        return {}
    facts = _facts(outcome, now)
    heard_from, expected = {run.truck for run in facts.runs}, dispatch.expected(outcome.plan, facts)
    return {
        stop.car: Forecast(trip.truck, stop.arrive, stop.start, stop.car in expected.late)
        for trip in expected.trips.values()
        for stop in trip.stops
        if trip.truck in heard_from and stop.leave >= now and _is_waiting(outcome.cars[stop.car])
    }


def progress_of(day: Day, version: Version, now: int | None) -> Progress | None:
    """For that version's map and timeline. None on a day that was never sent."""
    if day.sent is None:
        return None
    outcome = read_outcome(version.plan, reports_of(day), day.versions, version.car_ids)
    cars = {car: CarProgress("expected", own.start, own.will_miss) for car, own in forecasts(outcome, now).items()}
    for car in outcome.cars:
        if car.number is not None and (report := car.ending or car.arrival):
            note = joined([*([car.reason.label] if car.reason else []), *car.notes], by="commas")
            cars[car.number] = CarProgress(_STATES[report.kind], report.minute, note=note)
    return Progress(now, cars)


def _is_waiting(car: CarOutcome) -> bool:
    return car.status == "planned" and not car.arrival


def _facts(outcome: Outcome, now: int | None) -> Facts:
    begun = [trip for trip in outcome.trips if trip.begun and trip.truck in outcome.plan.problem.trucks]
    runs = tuple(_run(outcome, trip, now) for trip in begun)
    if now is None:
        at_cars = (time for run in runs for visit in run.visits for time in (visit.arrived, visit.ended))
        now = max(filter(None, (*at_cars, *(time for run in runs for time in (run.left, run.back)))), default=0)
    settled = {car.number: car for car in outcome.cars if car.number is not None and car.ending and not car.truck}
    return Facts(
        now,
        runs,
        brokered={
            number: car.offer.broker if car.offer else None
            for number, car in settled.items()
            if car.status == "collected"
        },
        failed=frozenset(number for number, car in settled.items() if car.status == "failed"),
    )


def _run(outcome: Outcome, trip: TripOutcome, now: int | None) -> Run:
    def when(report: Report | None, as_planned: int) -> int | None:
        """What was ticked with no time is taken to have happened as planned, or by now."""
        if report is None:
            return None
        minute = as_planned if report.minute is None else report.minute
        return minute if now is None else min(minute, now)

    planned, visits = trip.planned, []
    stops = {stop.car: stop for stop in planned.visits} if planned else {}
    for place, reports in trip.visits.items():
        if outcome.cars[place].number is not None:
            stop, opens, ending = stops.get(place), outcome.cars[place].car.opens, ending_of(reports)
            arrived = when(first_of(Kind.ARRIVED, reports), stop.arrive if stop else opens)
            ended = when(ending, stop.leave if stop else opens)
            visits.append(Visit(place, arrived, ended, loaded=ending is not None and ending.kind is Kind.LOADED))
    left = when(trip.leaving, planned.depart if planned else 0)
    return Run(trip.truck, left, tuple(visits), when(trip.returning, planned.back if planned else 0), planned)
