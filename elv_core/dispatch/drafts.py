"""What all changes share. A change turns a plan into a draft: the same trips under new choices, to be planned again."""

from dataclasses import replace
from typing import Any

from elv_core.errors import InputError
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.trips import Trip
from elv_core.model.units import clock


def draft(plan: Plan, **choices: Any) -> Plan:
    """The plan with some of its choices replaced. It keeps its own prices and roads, and loses its bound."""
    problem = replace(plan.problem, choices=replace(plan.problem.choices, **choices))
    return Plan(problem, plan.trips, shapes=plan.shapes, fewest_uncollected=False)


def undecided(plan: Plan, car: int) -> Plan:
    """A draft in which nothing is decided about the car."""
    choices = plan.problem.choices
    return draft(
        plan,
        on_truck={other: truck for other, truck in choices.on_truck.items() if other != car},
        on_broker={other: broker for other, broker in choices.on_broker.items() if other != car},
        off_brokers=choices.off_brokers - {car},
        cancelled=choices.cancelled - {car},
    )


def car_name(problem: Problem, car: int) -> str:
    own, number = problem.cars[car], str(car + 1)
    return own.dealer_label if own.dealer == number else f"{own.dealer_label} (car {number})"


def trip_name(trip: Trip) -> str:
    return f"{trip.truck}'s {clock(trip.depart)} trip"


def has_left(problem: Problem, trip: Trip) -> bool:
    return trip.depart < problem.choices.now


def require_unlocked(problem: Problem, trip: Trip) -> None:
    if has_left(problem, trip):
        raise InputError(f"{trip_name(trip)} has already left, so it stays as it is.")
    if trip in problem.choices.locked:
        raise InputError(f"{trip_name(trip)} is locked. Unlock it first.")


def require_movable(plan: Plan, car: int) -> None:
    choices, name = plan.problem.choices, car_name(plan.problem, car)
    if car in choices.cancelled:
        raise InputError(f"{name} is cancelled. Put it back first.")
    if choices.now and car in choices.on_broker:
        raise InputError(f"{name} is already ordered from {choices.on_broker[car] or 'a broker'}. Call that off first.")
    if car in plan.carried:
        require_unlocked(plan.problem, plan.carried[car])


def require_in_service(problem: Problem, truck: str) -> None:
    if truck not in problem.trucks or truck in problem.choices.trucks_out:
        raise InputError(f"{truck} is out of service.")


def require_valid(plan: Plan) -> None:
    """Refuse a change by naming the rules that it breaks."""
    if violations := check_plan(plan):
        raise InputError(" ".join(f"{violation.message}." for violation in violations))
