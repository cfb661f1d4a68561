"""What happens during the day. These are facts, so they stand even if a car can then no longer be collected."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from elv_core.dispatch.drafts import car_name, draft, require_in_service, require_unlocked, undecided
from elv_core.dispatch.under_way import retraced, with_trip_changed
from elv_core.errors import InputError
from elv_core.language import _
from elv_core.limits import MAX_CARS_A_DAY
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.shifts import rests
from elv_core.model.travel import TravelTable
from elv_core.model.trips import Stop, Trip
from elv_core.model.units import clock
from elv_core.planning import build_problem


def as_sent(plan: Plan, sent: Plan) -> Plan:
    """A draft in which it has a price to take a car from its carrier in `sent`, whose cars have the same numbers."""
    cars = (car for car in (*sent.carried, *sent.brokered) if car < len(plan.problem.cars))
    return draft(plan, sent={car: sent.truck_of(car) for car in cars})


def set_time(plan: Plan, now: int, ordered: Iterable[int] = ()) -> Plan:
    """Take the day so far to have gone as planned, and keep the `ordered` cars with their brokers at its prices."""
    problem, choices = plan.problem, plan.problem.choices
    if now < choices.now:
        raise InputError(
            _("This plan is already at {time}. Undo to go back to an earlier time.", time=clock(choices.now))
        )
    on_broker = dict(choices.on_broker)
    for car in ordered:
        if car not in plan.brokered:
            raise InputError(_("{car} is not with a broker in this plan.", car=car_name(problem, car)))
        on_broker[car] = plan.brokered[car].broker
    left = [trip for trip in plan.trips if trip.depart < now and trip not in choices.locked]
    breaks_taken = {
        name: starts
        for name, truck in problem.trucks.items()
        if (starts := tuple(rest.start for rest in rests(problem, truck, plan.trips_of(name)) if rest.start < now))
    }
    return draft(
        plan,
        now=now,
        on_broker=on_broker,
        locked=(*choices.locked, *left),
        breaks_taken=breaks_taken,
        short_notice=short_notice(problem, now, without_a_broker(plan)),
    )


def without_a_broker(plan: Plan) -> list[int]:
    """A car that was sent out on a truck is with no broker yet, whatever a later draft says."""
    return [
        car for car in range(len(plan.problem.cars)) if car not in plan.brokered or plan.problem.choices.sent.get(car)
    ]


def short_notice(problem: Problem, now: int, cars: Iterable[int]) -> frozenset[int]:
    """Those of the cars whose windows close too soon to order a broker."""
    soonest = now + problem.settings.rules.broker_notice_minutes if now else 0
    return frozenset(car for car in cars if problem.cars[car].closes < soonest)


def cancel_car(plan: Plan, car: int) -> Plan:
    """Also for a car that turns out not to be collectable. What its truck has driven for it still counts."""
    problem, trip = plan.problem, plan.carried.get(car)
    if trip and problem.choices.has_left(trip):
        plan = with_trip_changed(plan, trip, _passing_over(plan, trip, car))
    elif trip:
        require_unlocked(problem, trip)
    return draft(undecided(plan, car), cancelled=problem.choices.cancelled | {car})


def _passing_over(plan: Plan, trip: Trip, car: int) -> Trip:
    problem, now = plan.problem, plan.problem.choices.now
    place = trip.visits.index(stop := trip.stops[trip.load.index(car)])
    if stop.leave < now:
        raise InputError(
            _("{car} cannot be cancelled: it was loaded by {time}.", car=car_name(problem, car), time=clock(stop.leave))
        )
    journey = retraced(problem, trip, trip.visits[:place])
    if journey.time < now or place == 0:
        # It has set off for the car. Where it could turn round is not known, so the whole way there is counted.
        leave = max(stop.arrive, now)
        journey.add(Stop(car, stop.arrive, leave, leave), collected=False)
    journey.go_on_to(later.car for later in trip.visits[place + 1 :] if later not in trip.wasted)
    return journey.home()


def take_truck_out(plan: Plan, truck: str) -> Plan:
    """The truck brings home the cars whose loading has begun. Its other cars are free again, pinned or not."""
    require_in_service(plan.problem, truck)
    choices = plan.problem.choices
    for trip in reversed(plan.trips_of(truck)):
        made = tuple(stop for stop in trip.visits if stop.start < choices.now or stop in trip.wasted)
        if made != trip.visits or not choices.has_left(trip):
            plan = with_trip_changed(plan, trip, retraced(plan.problem, trip, made).home())
    on_truck = {car: name for car, name in choices.on_truck.items() if name != truck}
    return draft(plan, on_truck=on_truck, trucks_out=choices.trucks_out | {truck})


def put_truck_back(plan: Plan, truck: str) -> Plan:
    return draft(plan, trucks_out=plan.problem.choices.trucks_out - {truck})


def add_cars(plan: Plan, cars: Sequence[Car], progress: Callable[[str, float], None] | None = None) -> Plan:
    """The new cars are numbered after the others. This may ask the road service."""
    old = plan.problem
    if old.table.source == "matrix":
        raise InputError(_("This plan was costed on your own travel table, which has no figures for a new car."))
    if len(old.cars) + len(cars) > MAX_CARS_A_DAY:
        raise InputError(_("A day can have at most {most:,} cars.", most=MAX_CARS_A_DAY))
    new = build_problem((*old.cars, *cars), old.settings, old.rates, choices=old.choices, progress=progress)
    if new.table.source != old.table.source:
        raise InputError(
            _("The road source has changed since this plan was made. Add the car to the list and plan anew.")
        )
    # The old legs keep their figures, whatever the road service says now: the locked trips were timed on them.
    nodes = [*range(len(old.cars)), *range(len(new.cars), len(new.places))]
    km, minutes = new.table.km.copy(), new.table.exact_minutes.copy()
    km[np.ix_(nodes, nodes)], minutes[np.ix_(nodes, nodes)] = old.table.km, old.table.exact_minutes
    shapes = {(nodes[start], nodes[end]): shape for (start, end), shape in plan.shapes.items()}
    tolls = frozenset((nodes[start], nodes[end]) for start, end in plan.toll_legs)
    longer = Plan(
        replace(new, table=TravelTable(km, minutes, old.table.source)), plan.trips, shapes=shapes, toll_legs=tolls
    )
    return draft(
        longer,
        short_notice=old.choices.short_notice | short_notice(new, old.choices.now, range(len(old.cars), len(new.cars))),
    )
