"""The one judge of a plan. Every plan passes here before anyone sees it."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from elv_core.model.loading import loading_faults
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timetable import drive
from elv_core.model.trips import Trip
from elv_core.model.units import HALF_CENT, clock, counted


@dataclass(frozen=True)
class Violation:
    rule: str  # reference, once, loading, road, window, figures, shift, overlap, max_trips, choice or bound
    message: str


def check_plan(plan: Plan) -> list[Violation]:
    """Every rule that the plan breaks; none if it is valid."""
    if unknown := list(_check_references(plan)):
        return unknown
    violations = [*_check_once(plan), *_check_choices(plan)]
    for truck in plan.problem.trucks.values():
        violations += _check_day(plan.problem, truck, plan.trips_of(truck.name))
    if plan.lower_bound is not None and plan.lower_bound > plan.cost.total + HALF_CENT:
        violations.append(Violation("bound", "The lower bound is above the plan's own total"))
    return violations


def _check_references(plan: Plan) -> Iterator[Violation]:
    for trip in plan.trips:
        if trip.truck not in plan.problem.trucks:
            yield Violation("reference", f"{trip.truck} is not one of today's trucks")
        if any(car not in range(len(plan.problem.cars)) for car in trip.load):
            yield Violation("reference", f"{trip.truck} collects a car that is not on the list")


def _check_once(plan: Plan) -> Iterator[Violation]:
    for car, visits in Counter(car for trip in plan.trips for car in trip.load).items():
        if visits > 1:
            yield Violation("once", f"{plan.problem.cars[car].dealer_label}'s car is collected {visits} times")


def _check_day(problem: Problem, truck: Truck, trips: list[Trip]) -> Iterator[Violation]:
    if truck.max_trips is not None and len(trips) > truck.max_trips:
        yield Violation("max_trips", f"{truck.name} may make at most {counted(truck.max_trips, 'trip')}")
    free = 0
    for trip in trips:
        yield from _check_trip(problem, truck, trip)
        if trip.depart < free:
            yield Violation("overlap", f"{truck.name} leaves at {clock(trip.depart)} but is busy until {clock(free)}")
        free = max(free, trip.done)


def _check_trip(problem: Problem, truck: Truck, trip: Trip) -> Iterator[Violation]:
    cars = [problem.cars[car] for car in trip.load]
    yield from (Violation("loading", fault) for fault in loading_faults(cars, truck.capacity))
    driven = drive(problem, truck, trip.load, trip.depart)
    if math.isinf(driven.km):
        dealers = ", ".join(car.dealer_label for car in cars)
        yield Violation("road", f"No road takes {truck.name} to {dealers} and back")
        return
    if trip != driven:
        yield Violation("figures", f"{truck.name}'s trip at {clock(trip.depart)} misstates its times, km or cost")
    for car, stop in zip(cars, driven.stops, strict=True):
        if stop.start > car.closes:
            closing = f"{car.dealer_label} closes at {clock(car.closes)}"
            yield Violation("window", f"{closing}, and {truck.name} arrives at {clock(stop.start)}")
    if trip.depart < truck.shift_start:
        yield Violation("shift", f"{truck.name} leaves before its shift starts at {clock(truck.shift_start)}")
    if driven.done > truck.shift_end:
        yield Violation("shift", f"{truck.name} works past the end of its shift at {clock(truck.shift_end)}")


def _check_choices(plan: Plan) -> Iterator[Violation]:
    problem, choices = plan.problem, plan.problem.choices
    for trip in choices.locked:
        if trip not in plan.trips:
            yield Violation("choice", f"{trip.truck}'s trip at {clock(trip.depart)} is locked")
    for trip in plan.trips:
        if trip not in choices.locked and trip.truck in choices.trucks_out:
            yield Violation("choice", f"{trip.truck} is out of service")
        if trip not in choices.locked and trip.depart < choices.now:
            yield Violation("choice", f"{trip.truck} cannot leave at {clock(trip.depart)}: that time is past")
        for car in trip.load:
            if not problem.may_carry(trip.truck, car):
                dealer = problem.cars[car].dealer_label
                yield Violation("choice", f"{dealer}'s car is cancelled or given to another carrier")
