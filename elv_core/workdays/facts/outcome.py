"""What became of each car and trip. Only a report makes a fact: a time that nobody gave is None."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, Protocol

from elv_core.model.brokers import Offer
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.trips import Trip
from elv_core.workdays.facts.reports import Kind, Reason, Report, standing

Status = Literal["planned", "collected", "failed", "cancelled"]


class Numbered(Protocol):
    """A version of a day: its plan, and the ids by which its cars are known in every other."""

    @property
    def plan(self) -> Plan: ...

    @property
    def car_ids(self) -> Sequence[int]: ...


@dataclass(frozen=True)
class CarOutcome:
    """Who had the car, at what price and for when, is as the version that its fate was reported from had it."""

    car: Car
    number: int | None  # in the plan's list, from 0; None if a later list dropped it
    status: Status
    truck: str | None
    offer: Offer | None
    planned_start: int | None
    reports: tuple[Report, ...] = ()

    @property
    def ending(self) -> Report | None:
        """The report that settled its fate."""
        return _ending(self.reports)

    @property
    def arrival(self) -> Report | None:
        return _first(Kind.ARRIVED, (report for report in self.reports if report.truck == self.truck))

    @property
    def arrived(self) -> int | None:
        return self.arrival.minute if self.arrival else None

    @property
    def loaded(self) -> int | None:
        return self.ending.minute if self.ending and self.status == "collected" else None

    @property
    def failed_at(self) -> int | None:
        return self.ending.minute if self.ending and self.status == "failed" else None

    @property
    def reason(self) -> Reason | None:
        return self.ending.reason if self.ending else None

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(report.note for report in self.reports if report.note)

    @property
    def by_phone(self) -> bool:
        """Whether all its times were tapped on the road."""
        timed = [report for report in (self.arrival, self.ending) if report]
        return bool(timed) and all(report.by_phone for report in timed)

    @property
    def carried_to(self) -> datetime.date | None:
        return report.carried_to if (report := _first(Kind.CARRIED_OVER, self.reports)) else None


@dataclass(frozen=True)
class TripOutcome:
    truck: str
    planned: Trip | None  # None if the plan no longer has it
    cars: tuple[int, ...] = ()  # those reported, in the order visited, as places in `Outcome.cars`
    leaving: Report | None = None
    returning: Report | None = None

    @property
    def begun(self) -> bool:
        return bool(self.cars or self.leaving or self.returning)

    @property
    def left(self) -> int | None:
        return self.leaving.minute if self.leaving else None

    @property
    def back(self) -> int | None:
        return self.returning.minute if self.returning else None

    @property
    def by_phone(self) -> bool:
        """Whether nobody but the driver gave its times at the yard."""
        return all(report.by_phone for report in (self.leaving, self.returning) if report)


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    cars: tuple[CarOutcome, ...]  # the plan's, then those that were reported but have left its list
    trips: tuple[TripOutcome, ...]  # by truck: those begun, in their real order, then the others

    def trips_of(self, truck: str) -> list[TripOutcome]:
        return [trip for trip in self.trips if trip.truck == truck]

    @property
    def reported(self) -> bool:
        return any(car.reports for car in self.cars) or any(trip.begun for trip in self.trips)


def read_outcome(
    plan: Plan,
    reports: Iterable[Report],
    versions: Mapping[int, Numbered] | None = None,
    car_ids: Sequence[int] = (),
) -> Outcome:
    """The reports, in order of arrival, laid over `plan`, whose first cars have `car_ids`.

    Without `versions`, all the reports were made from this very plan.
    """
    reports = standing(reports)
    plans = {number: versions[number].plan if versions else plan for number in {report.version for report in reports}}
    ids = {number: versions[number].car_ids if versions else range(len(plan.problem.cars)) for number in plans}
    place_of = {car_id: place for place, car_id in enumerate(car_ids if versions else range(len(plan.problem.cars)))}
    cars, about, by_truck = list(plan.problem.cars), defaultdict(list), defaultdict(list)
    for report in reports:
        by_truck[report.truck].append(report)
        if report.car is not None:
            if (car_id := ids[report.version][report.car]) not in place_of:
                place_of[car_id] = len(cars)
                cars.append(plans[report.version].problem.cars[report.car])
            about[place_of[car_id]].append(report)
    places = {
        number: {car: place_of[car_id] for car, car_id in enumerate(own) if car_id in place_of}
        for number, own in ids.items()
    }
    outcomes = tuple(_car_outcome(plan, plans, place, car, about[place]) for place, car in enumerate(cars))
    trucks = dict.fromkeys([*plan.problem.trucks, *filter(None, by_truck)])
    trips = (trip for truck in trucks for trip in _trips(plan, truck, _runs(truck, by_truck[truck], plans, places)))
    return Outcome(plan, outcomes, tuple(trips))


def _car_outcome(plan: Plan, versions: dict[int, Plan], place: int, car: Car, reports: list[Report]) -> CarOutcome:
    number = place if place < len(plan.problem.cars) else None
    status: Status = "cancelled" if number is None or number in plan.problem.choices.cancelled else "planned"
    if (ending := _ending(reports)) and ending.car is not None:
        status = "collected" if ending.kind is Kind.LOADED else "failed"
        plan, place = versions[ending.version], ending.car
    trip = plan.carried.get(place)
    start = next(stop.start for stop in trip.stops if stop.car == place) if trip else None
    truck = ending.truck if ending else trip.truck if trip else None
    return CarOutcome(car, number, status, truck, None if truck else plan.brokered.get(place), start, tuple(reports))


@dataclass
class _Run:
    """One time out of the yard, which the reports of several versions may describe."""

    planned: dict[int, Trip] = field(default_factory=dict)  # by version
    meant: list[int] = field(default_factory=list)  # the cars that any of those gave it
    reports: list[Report] = field(default_factory=list)
    visited: dict[int, int] = field(default_factory=dict)  # when each car was reached, as near as is known

    @property
    def start(self) -> int:
        minutes = [report.minute for report in self.reports if report.minute is not None]
        return min(minutes or [trip.depart for trip in self.planned.values()])


def _runs(
    truck: str, reports: Sequence[Report], versions: dict[int, Plan], places: dict[int, dict[int, int]]
) -> list[_Run]:
    runs: list[_Run] = []
    for report in reports:
        if report.trip is None or report.kind is Kind.NOTE:
            continue
        version, place = report.version, places[report.version]
        trip = versions[version].trips_of(truck)[report.trip]
        meant = [place[car] for car in trip.path if car in place]
        same = [run for run in runs if run.planned.get(version) == trip]
        same += [run for run in runs if version not in run.planned and _is_same(run, trip, meant)]
        if not same:
            runs.append(_Run())
        run = (same or runs[-1:])[0]
        run.planned[version] = trip
        run.meant += meant
        run.reports.append(report)
        if report.car is not None:
            planned = next((stop.start for stop in trip.visits if stop.car == report.car), trip.depart)
            run.visited.setdefault(place[report.car], planned if report.minute is None else report.minute)
    return sorted(runs, key=lambda run: run.start)


def _is_same(run: _Run, trip: Trip, cars: Iterable[int]) -> bool:
    """Whether another version's trip is this run: it has a car that was reached, or else one that it set out for."""
    if set(cars) & set(run.visited):
        return True
    over = _first(Kind.BACK, run.reports) is not None
    left_together = any(trip.depart in (other.depart, run.start) for other in run.planned.values())
    return not over and not run.visited and (left_together or bool(set(cars) & set(run.meant)))


def _trips(plan: Plan, truck: str, runs: list[_Run]) -> list[TripOutcome]:
    waiting, begun = plan.trips_of(truck), []
    for run in runs:
        planned = next((trip for trip in waiting if _is_same(run, trip, trip.path)), None)
        planned = planned or next((trip for trip in waiting if trip in run.planned.values()), None)
        if planned:
            waiting.remove(planned)
        cars = tuple(sorted(run.visited, key=run.visited.__getitem__))
        begun.append(TripOutcome(truck, planned, cars, _first(Kind.LEFT, run.reports), _first(Kind.BACK, run.reports)))
    return [*begun, *(TripOutcome(truck, trip) for trip in waiting)]


def _ending(reports: Sequence[Report]) -> Report | None:
    """A car that was loaded is collected, whoever had failed to get it."""
    return _first(Kind.LOADED, reports) or _first(Kind.FAILED, reports)


def _first(kind: Kind, reports: Iterable[Report]) -> Report | None:
    """Where both reported it, the driver's tap: it was made on the spot."""
    return min((report for report in reports if report.kind is kind), key=lambda r: not r.by_phone, default=None)
