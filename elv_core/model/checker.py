"""The one judge of a plan. Every plan passes here before anyone sees it."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from elv_core.language import Text, _, joined, ngettext
from elv_core.model.driving import drive, due_back
from elv_core.model.loading import loading_faults
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.shifts import shift_left, soonest_rests
from elv_core.model.timing import NEVER
from elv_core.model.trips import Stop, Trip
from elv_core.model.units import HALF_CENT, clock


@dataclass(frozen=True)
class Violation:
    # reference, once, loading, road, window, margin, figures, shift, overlap, break, max_trips, choice or bound
    rule: str
    message: str


def check_plan(plan: Plan) -> list[Violation]:
    """Every rule that the plan breaks. A broken rule is a result, and raises no error.

    Args:
        plan: From `plan_day`, or from `Plan.of_routes` for routes of your own.

    Returns:
        A violation for each, with its `rule` and `message`. The list is empty if the plan is valid.
    """
    if unknown := list(_check_references(plan)):
        return unknown
    violations = [*_check_once(plan), *_check_choices(plan)]
    for truck in plan.problem.trucks.values():
        violations += check_day(plan.problem, truck, plan.trips_of(truck.name))
    for bound, figure in ((plan.lower_bound, plan.cost.total), (plan.steady_bound, plan.steady_total)):
        if bound is not None and bound > figure + HALF_CENT:
            violations.append(Violation("bound", _("The lower bound is above the plan's own total")))
    return violations


def in_sentences(violations: Iterable[Violation]) -> Text:
    return joined((_("{fault}.", fault=violation.message) for violation in violations), by="spaces")


def check_day(problem: Problem, truck: Truck, trips: Sequence[Trip]) -> Iterator[Violation]:
    """The rules that one truck's trips break. What has really happened is not judged."""
    name, left = truck.name, shift_left(problem, truck)
    planned = [trip for trip in trips if not (trip.as_driven and trip in problem.choices.locked)]
    if planned and truck.max_trips is not None and len(trips) > truck.max_trips:
        most = ngettext(
            "{truck} may make at most {count} trip",
            "{truck} may make at most {count} trips",
            truck.max_trips,
            truck=name,
        )
        yield Violation("max_trips", most)
    free = 0
    for trip in planned:
        yield from check_trip(problem, truck, trip)
        if trip not in problem.choices.locked and left.free > max(truck.shift_start, problem.choices.now):
            free = max(free, left.free)
        if trip.depart < free:
            busy = _(
                "{truck} leaves at {time} but is busy until {free}",
                truck=name,
                time=clock(trip.depart),
                free=clock(free),
            )
            yield Violation("overlap", busy)
        free = max(free, trip.done)
    for rule, rest in zip(left.breaks, soonest_rests(left.breaks, left.free, trips), strict=True):
        if rest.start > rule.latest:
            no_time = _(
                "{truck} has no time for the break that must start by {time}", truck=name, time=clock(rule.latest)
            )
            yield Violation("break", no_time)


def _check_references(plan: Plan) -> Iterator[Violation]:
    for trip in plan.trips:
        if trip.truck not in plan.problem.trucks:
            yield Violation("reference", _("{truck} is not one of today's trucks", truck=trip.truck))
        if any(car not in range(len(plan.problem.cars)) for car in trip.path):
            yield Violation("reference", _("{truck} collects a car that is not on the list", truck=trip.truck))


def _check_once(plan: Plan) -> Iterator[Violation]:
    for car, visits in Counter(car for trip in plan.trips for car in trip.load).items():
        if visits > 1:
            dealer = plan.problem.cars[car].dealer_label
            yield Violation("once", _("{dealer}'s car is collected {visits} times", dealer=dealer, visits=visits))


def check_trip(problem: Problem, truck: Truck, trip: Trip) -> Iterator[Violation]:
    name, cars = truck.name, [problem.cars[car] for car in trip.load]
    yield from (Violation("loading", fault) for fault in loading_faults(cars, truck.capacity))
    driven = drive(problem, truck, trip.load, trip.depart)
    if math.isinf(driven.km):
        dealers = joined((car.dealer_label for car in cars), by="commas")
        yield Violation("road", _("No road takes {truck} to {dealers} and back", truck=name, dealers=dealers))
        return
    if trip != driven:
        wrong = _("{truck}'s trip at {time} misstates its times, km or cost", truck=name, time=clock(trip.depart))
        yield Violation("figures", wrong)
    for stop in driven.stops:
        yield from _check_stop(problem, name, stop)
    start, end = clock(truck.shift_start), clock(truck.shift_end)
    if trip.depart < truck.shift_start:
        yield Violation("shift", _("{truck} leaves before its shift starts at {time}", truck=name, time=start))
    if driven.done > truck.shift_end:
        yield Violation("shift", _("{truck} works past the end of its shift at {time}", truck=name, time=end))
    elif driven.done > due_back(problem, truck, trip.load):
        close = _(
            "{truck} is done at {time}, inside the margin before {end}", truck=name, time=clock(driven.done), end=end
        )
        yield Violation("margin", close)


def _check_stop(problem: Problem, truck: str, stop: Stop) -> Iterator[Violation]:
    if problem.timing.start[stop.car, min(stop.arrive, NEVER)] < NEVER:
        return
    car = problem.cars[stop.car]
    facts = {"dealer": car.dealer_label, "closes": clock(car.closes), "truck": truck, "time": clock(stop.start)}
    if stop.start > car.closes or any(shuts < stop.start < reopens for shuts, reopens in car.closed):
        yield Violation("window", _("{dealer} closes at {closes}, and {truck} arrives at {time}", **facts))
    else:
        yield Violation(
            "margin", _("{dealer} closes at {closes}, and {truck} arrives at {time}, inside the margin", **facts)
        )


def _check_choices(plan: Plan) -> Iterator[Violation]:
    problem, choices = plan.problem, plan.problem.choices
    for trip in choices.locked:
        if trip not in plan.trips:
            yield Violation(
                "choice", _("{truck}'s trip at {time} is locked", truck=trip.truck, time=clock(trip.depart))
            )
    for car, wait in choices.waiting.items():
        if problem.date and wait.last_day <= problem.date:
            dealer = problem.cars[car].dealer_label
            yield Violation("choice", _("{dealer}'s car cannot wait past its last day", dealer=dealer))
    for trip in plan.trips:
        if trip not in choices.locked and trip.truck in choices.trucks_out:
            yield Violation("choice", _("{truck} is out of service", truck=trip.truck))
        if trip not in choices.locked and trip.depart < choices.now:
            past = _("{truck} cannot leave at {time}: that time is past", truck=trip.truck, time=clock(trip.depart))
            yield Violation("choice", past)
        for car in trip.load:
            dealer = problem.cars[car].dealer_label
            if car in choices.waiting:
                yield Violation("choice", _("{dealer}'s car is left for a later day", dealer=dealer))
            elif not problem.may_carry(trip.truck, car):
                yield Violation("choice", _("{dealer}'s car is cancelled or given to another carrier", dealer=dealer))
