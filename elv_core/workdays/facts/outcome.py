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
from elv_core.workdays.facts.reports import Kind, Reason, Report, ending_of, first_of, standing
from elv_core.workdays.facts.runs import Edition, Run, runs_of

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
    reports: tuple[Report, ...] = ()  # but for those of an earlier attempt

    @property
    def ending(self) -> Report | None:
        """The report that settled its fate."""
        return ending_of(self.reports)

    @property
    def arrival(self) -> Report | None:
        return first_of(Kind.ARRIVED, (report for report in self.reports if report.truck == self.truck))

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
        return report.carried_to if (report := first_of(Kind.CARRIED_OVER, self.reports)) else None


@dataclass(frozen=True)
class TripOutcome:
    truck: str
    planned: Trip | None  # None if the plan no longer has it
    visits: Mapping[int, tuple[Report, ...]] = field(default_factory=dict)  # by place in `Outcome.cars`, in order
    leaving: Report | None = None
    returning: Report | None = None

    @property
    def cars(self) -> tuple[int, ...]:
        """Those reported, in the order visited."""
        return tuple(self.visits)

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

    def is_sent_for_in_vain(self, car: CarOutcome) -> bool:
        """Whether the car was collected on an older version, and this one has someone else fetch it."""
        if car.status != "collected" or car.number is None:
            return False
        if trip := self.plan.carried.get(car.number):
            return trip.truck != car.truck
        offer = self.plan.brokered.get(car.number)
        return offer is not None and (car.offer is None or car.offer.broker != offer.broker)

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
    editions = {
        number: Edition(plans[number], {car: place_of[own] for car, own in enumerate(ids[number]) if own in place_of})
        for number in plans
    }
    outcomes = tuple(_car_outcome(plan, editions, place, car, about[place]) for place, car in enumerate(cars))
    shown = Edition(plan, {place: place for place in range(len(plan.problem.cars))})
    trucks = dict.fromkeys([*plan.problem.trucks, *filter(None, by_truck)])
    trips = (trip for truck in trucks for trip in _trips(shown, truck, runs_of(by_truck[truck], editions)))
    return Outcome(plan, outcomes, tuple(trips))


def _car_outcome(plan: Plan, editions: Mapping[int, Edition], place: int, car: Car, said: list[Report]) -> CarOutcome:
    number = place if place < len(plan.problem.cars) else None
    status: Status = "cancelled" if number is None or number in plan.problem.choices.cancelled else "planned"
    reports = tuple(report for report in said if not _is_tried_again(plan, place, report, editions[report.version]))
    if (ending := ending_of(reports)) and ending.car is not None:
        status = "collected" if ending.kind is Kind.LOADED else "failed"
        plan, place = editions[ending.version].plan, ending.car
    trip = plan.carried.get(place)
    start = next(stop.start for stop in trip.stops if stop.car == place) if trip else None
    truck = ending.truck if ending else trip.truck if trip else None
    return CarOutcome(car, number, status, truck, None if truck else plan.brokered.get(place), start, reports)


def _is_tried_again(plan: Plan, place: int, report: Report, then: Edition) -> bool:
    """Whether the report is of a vain attempt, after which the dispatcher put the car back in the plan."""
    if report.kind not in (Kind.ARRIVED, Kind.FAILED) or not (place in plan.carried or place in plan.brokered):
        return False
    if attempt := then.attempt_of(report):
        return attempt.number < sum(stop.car == place for trip in plan.trips for stop in trip.wasted)
    gave_up = next((offer for car, offer in then.plan.brokered.items() if car == report.car), None)
    return gave_up is not None and (place in plan.carried or plan.brokered[place].broker != gave_up.broker)


def _trips(shown: Edition, truck: str, runs: list[Run]) -> list[TripOutcome]:
    waiting, begun = shown.plan.trips_of(truck), []
    for run in runs:
        if planned := next((trip for trip in waiting if run.is_trip(trip, shown.attempts_of(trip))), None):
            waiting.remove(planned)
        visits = {attempt.place: tuple(reports) for attempt, reports in run.visits.items()}
        begun.append(
            TripOutcome(truck, planned, visits, *(first_of(kind, run.reports) for kind in (Kind.LEFT, Kind.BACK)))
        )
    return [*begun, *(TripOutcome(truck, trip) for trip in waiting)]
