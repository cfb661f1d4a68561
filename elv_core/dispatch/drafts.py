"""What all changes share. A change turns a plan into a draft: the same trips under new choices, to be planned again."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from elv_core.errors import InputError
from elv_core.language import Text, _
from elv_core.model.checker import check_plan, in_sentences
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.trips import Trip
from elv_core.model.units import clock


def draft(plan: Plan, **choices: Any) -> Plan:
    """The plan with some of its choices replaced. It keeps its own prices and roads, and loses its bounds."""
    problem = replace(plan.problem, choices=replace(plan.problem.choices, **choices)) if choices else plan.problem
    return Plan(problem, plan.trips, shapes=plan.shapes, toll_legs=plan.toll_legs, fewest_uncollected=False)


def undecided(plan: Plan, car: int) -> Plan:
    """A draft in which nothing is decided about who takes the car."""
    choices = plan.problem.choices
    return draft(
        plan,
        on_truck={other: truck for other, truck in choices.on_truck.items() if other != car},
        on_broker={other: broker for other, broker in choices.on_broker.items() if other != car},
        off_brokers=choices.off_brokers - {car},
        waiting={other: wait for other, wait in choices.waiting.items() if other != car},
        kept_today=choices.kept_today - {car},
        ordered={other: offer for other, offer in choices.ordered.items() if other != car},
    )


@lru_cache(maxsize=1)
def without_margins(plan: Plan) -> Plan:
    """A draft in which every car has its margin waived, but for those on locked trips, whose times rest on it."""
    choices = plan.problem.choices
    locked = {car for trip in choices.locked for car in trip.load}
    return draft(plan, margin_waived=choices.margin_waived | (set(range(len(plan.problem.cars))) - locked))


def short_notice(problem: Problem, now: int, cars: Iterable[int]) -> frozenset[int]:
    """Those of the cars whose windows close too soon to order a broker."""
    soonest = now + problem.settings.rules.broker_notice_minutes if now else 0
    return frozenset(car for car in cars if problem.cars[car].closes < soonest)


def car_name(problem: Problem, car: int) -> str:
    own, number = problem.cars[car], car + 1
    if own.dealer == str(number):
        return own.dealer_label
    return _("{dealer} (car {number})", dealer=own.dealer_label, number=number)


def trip_name(trip: Trip) -> Text:
    return _("{truck}'s {time} trip", truck=trip.truck, time=clock(trip.depart))


def why_locked(problem: Problem, trip: Trip) -> Text | None:
    if problem.choices.has_left(trip):
        return _("{trip} has already left, so it stays as it is.", trip=trip_name(trip))
    return _("{trip} is locked. Unlock it first.", trip=trip_name(trip)) if trip in problem.choices.locked else None


def why_out_of_service(problem: Problem, truck: str) -> Text | None:
    out = truck not in problem.trucks or truck in problem.choices.trucks_out
    return _("{truck} is out of service.", truck=truck) if out else None


def require_unlocked(problem: Problem, trip: Trip) -> None:
    if why := why_locked(problem, trip):
        raise InputError(why)


def require_in_service(problem: Problem, truck: str) -> None:
    if why := why_out_of_service(problem, truck):
        raise InputError(why)


def require_movable(plan: Plan, car: int) -> None:
    choices, name = plan.problem.choices, car_name(plan.problem, car)
    if car in choices.waiting and (date := choices.waiting[car].gone_to):
        raise InputError(_("{car} is now on the list of {date:EEEE d MMMM}. Bring it back first.", car=name, date=date))
    if car in choices.cancelled:
        raise InputError(_("{car} is cancelled. Put it back first.", car=name))
    if car in choices.ordered:
        raise InputError(_("{car} is already ordered from its broker. Call that off first.", car=name))
    if car in plan.carried:
        require_unlocked(plan.problem, plan.carried[car])


def require_valid(plan: Plan) -> None:
    """Refuse a change by naming the rules that it breaks."""
    if violations := check_plan(plan):
        raise InputError(in_sentences(violations))
