"""A plan with the reports laid over it: what became of each car and trip, and when the rest is expected."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from elv_core.exports.itinerary.progress import CarProgress, Progress
from elv_core.language import joined
from elv_core.model.plan import Plan
from elv_core.model.shifts import Rest
from elv_core.model.trips import Stop
from elv_core.office.clock import END_OF_DAY
from elv_core.office.tracking.fates import Assignment, Fate
from elv_core.office.tracking.forecast import Known, TruckForecast
from elv_core.office.tracking.reports import Kind, Report
from elv_core.office.tracking.runs import Run, runs_of

_STATES: dict[Kind, Literal["arrived", "loaded", "failed"]] = {
    Kind.ARRIVED: "arrived",
    Kind.LOADED: "loaded",
    Kind.FAILED: "failed",
}


@dataclass(frozen=True, eq=False)
class Outcome:
    plan: Plan
    cars: tuple[Fate, ...]  # by the plan's numbers
    runs: tuple[Run, ...]  # by truck, in order
    rests: Mapping[str, Sequence[Rest]]
    trucks_out: Mapping[str, Report]  # with the report that says so
    now: int

    def runs_of(self, truck: str) -> list[Run]:
        return [run for run in self.runs if run.truck == truck]

    @cached_property
    def numbers(self) -> dict[int, int]:
        return {fate.id: number for number, fate in enumerate(self.cars)}

    def fate(self, car_id: int) -> Fate:
        return self.cars[self.numbers[car_id]]

    @cached_property
    def expected(self) -> dict[int, Stop]:
        """Not facts: when each car that no truck has reached will be, if the drivers carry on with the plan."""
        stops = (stop for run in self.runs if run.trip for stop in run.trip.stops)
        return {stop.car: stop for stop in stops if self.cars[stop.car].is_open and not self.cars[stop.car].arrival}

    @cached_property
    def late(self) -> frozenset[int]:
        """The cars still to be reached that will probably miss their windows."""
        ahead = (stop for stop in self.expected.values() if stop.leave >= self.now)
        return frozenset(stop.car for stop in ahead if stop.arrive > self.cars[stop.car].car.closes)

    def may_be_collected(self, car_id: int) -> bool:
        """Whether someone has the car, or may have without our knowing: its trip has left, or its broker is at work."""
        number = self.numbers[car_id]
        fate = self.cars[number]
        is_aboard = any(run.has_left and run.trip and number in run.trip.load for run in self.runs)
        return (
            fate.status == "collected" or is_aboard or (fate.is_open and bool(fate.offer) and fate.car.opens < self.now)
        )

    def progress(self, car_ids: Sequence[int], now: int | None) -> Progress:
        """For the map and the timeline of a plan with these cars. Forecasts are shown for the trucks heard from."""
        heard_from, marks = {run.truck for run in self.runs if run.reports}, {}
        for place, car_id in enumerate(car_ids):
            if (number := self.numbers.get(car_id)) is None:
                continue
            fate, stop = self.cars[number], self.expected.get(number)
            if report := fate.ending or fate.arrival:
                note = joined([*([fate.reason.label] if fate.reason else []), *fate.notes], by="commas")
                marks[place] = CarProgress(_STATES[report.kind], report.minute, note=note)
            elif now is not None and stop and stop.leave >= now and fate.truck in heard_from:
                marks[place] = CarProgress("expected", stop.start, number in self.late)
        return Progress(now, marks)


def follow(
    plan: Plan,
    fates: Sequence[Fate],
    reports: Sequence[Report],
    now: int,
    *,
    reopened: Collection[int],
    withdrawn: Mapping[int, int],
) -> Outcome:
    """`fates` has the plan's cars, and `reports` are the day's that are in force.

    `reopened` are the ids of the cars that the plan took as settled, on reports since undone: nobody has them now.
    `withdrawn` gives, by id, the minute at which a car was cancelled or moved.
    """
    fates = [
        fate if fate.id in reopened and fate.is_open else replace(fate, assignment=_assignment(plan, number, fate))
        for number, fate in enumerate(fates)
    ]
    ids = [fate.id for fate in fates]
    numbers = {car_id: number for number, car_id in enumerate(ids)}
    at_the_door = _at_the_door(fates)
    outages, trucks_out = _outages(reports)
    known = Known(
        plan,
        fates,
        numbers,
        now,
        to_collect=frozenset(n for n, fate in enumerate(fates) if fate.is_open and fate.truck and n not in at_the_door),
        at_the_door=at_the_door,
        withdrawn={numbers[car_id]: minute for car_id, minute in withdrawn.items() if car_id in numbers},
        outages=outages,
    )
    days = {
        name: TruckForecast(known, truck, runs_of(plan, ids, name, reports))
        for name, truck in plan.problem.trucks.items()
    }
    runs = tuple(run for day in days.values() for run in day.runs)
    return Outcome(plan, tuple(fates), runs, {name: day.rests() for name, day in days.items()}, trucks_out, now)


def _assignment(plan: Plan, number: int, fate: Fate) -> Assignment:
    if trip := plan.carried.get(number):
        return Assignment(trip.truck, start=trip.stops[trip.load.index(number)].start)
    return Assignment(offer=plan.brokered.get(number))


def _at_the_door(fates: Iterable[Fate]) -> dict[int, str]:
    doors: dict[int, str] = {}
    for number, fate in enumerate(fates):
        for report in fate.reports if fate.is_open else ():
            if report.kind is Kind.ARRIVED and report.truck:
                doors.setdefault(number, report.truck)
            elif report.kind is Kind.RETRY:
                doors.pop(number, None)
    return doors


def _outages(reports: Iterable[Report]) -> tuple[dict[str, list[range]], dict[str, Report]]:
    """The minutes in which each truck was out of service, and the trucks that still are."""
    outages: dict[str, list[range]] = defaultdict(list)
    out: dict[str, Report] = {}
    for report in reports:
        if report.truck and report.kind is Kind.BROKE_DOWN:
            out.setdefault(report.truck, report)
        elif report.truck and report.kind is Kind.REPAIRED and (broke := out.pop(report.truck, None)):
            outages[report.truck].append(range(broke.minute or 0, report.minute or 0))
    for truck, broke in out.items():
        outages[truck].append(range(broke.minute or 0, END_OF_DAY))
    return outages, out
