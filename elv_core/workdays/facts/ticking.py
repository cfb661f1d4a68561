"""What there is to tick off, and what a report on it must name: the same on the phone and in the office."""

from dataclasses import dataclass

from elv_core.workdays.facts.outcome import CarOutcome, Outcome, TripOutcome
from elv_core.workdays.facts.reports import Kind, Report


@dataclass(frozen=True)
class Subject:
    """As in a `Report`."""

    version: int
    trip: int | None = None
    car: int | None = None


@dataclass(frozen=True)
class CarToTick:
    outcome: CarOutcome
    about: Subject
    reports: tuple[Report, ...]  # of this stop alone
    start: int | None = None  # as planned
    position: int | None = None  # on the truck, from 0
    called_off: bool = False


@dataclass(frozen=True)
class TripToTick:
    outcome: TripOutcome
    about: Subject
    cars: tuple[CarToTick, ...]  # those reported, in their real order, then those still to come


def trips_to_tick(outcome: Outcome, version: int, truck: str) -> list[TripToTick]:
    """`version` is the outcome's. What it no longer gives the truck is named as in the version that did."""
    planned, trips = outcome.plan.trips_of(truck), []
    for trip in outcome.trips_of(truck):
        if trip.planned:
            about = Subject(version, planned.index(trip.planned))
        else:
            earlier = trip.leaving or trip.returning or trip.visits[trip.cars[0]][0]
            about = Subject(earlier.version, earlier.trip)
        ahead = [
            place
            for place in (trip.planned.path if trip.planned else ())
            if place not in trip.visits and not _was_reached(outcome.cars[place], truck)
        ]
        trips.append(TripToTick(trip, about, tuple(_car(outcome, trip, about, car) for car in (*trip.cars, *ahead))))
    return trips


def brokers_cars_to_tick(outcome: Outcome, version: int) -> list[CarToTick]:
    return [
        CarToTick(car, Subject(version, car=place), tuple(report for report in car.reports if report.truck is None))
        for place, car in enumerate(outcome.cars)
        if car.offer
    ]


def _car(outcome: Outcome, trip: TripOutcome, about: Subject, place: int) -> CarToTick:
    car, planned, made = outcome.cars[place], trip.planned, trip.visits.get(place, ())
    reports = (*made, *(report for report in car.reports if report.kind is Kind.NOTE and report.truck == trip.truck))
    stop = next((stop for stop in planned.visits if stop.car == place), None) if planned else None
    if planned is None or stop is None:
        return CarToTick(car, Subject(made[0].version, made[0].trip, made[0].car), reports)
    position = planned.stops.index(stop) if stop in planned.stops else None
    return CarToTick(car, Subject(about.version, about.trip, place), reports, stop.start, position, position is None)


def _was_reached(car: CarOutcome, truck: str) -> bool:
    return any(report.truck == truck and report.kind is not Kind.NOTE for report in car.reports)
