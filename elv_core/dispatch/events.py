"""What happens during the day. These are facts, so they stand even if a car can then no longer be collected."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from elv_core.dispatch.drafts import (
    car_name,
    draft,
    has_left,
    require_in_service,
    require_unlocked,
    require_valid,
    trip_name,
    undecided,
)
from elv_core.errors import InputError
from elv_core.limits import MAX_CARS_A_DAY
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.timetable import drive
from elv_core.model.travel import TravelTable
from elv_core.model.trips import Load, Trip
from elv_core.model.units import clock
from elv_core.planning import build_problem


def set_time(plan: Plan, now: int, ordered: Iterable[int] = ()) -> Plan:
    """Lock the trips that have left, and keep the `ordered` cars with their brokers at the plan's prices."""
    choices = plan.problem.choices
    if now < choices.now:
        raise InputError(f"This plan is already at {clock(choices.now)}. Undo to go back to an earlier time.")
    on_broker = dict(choices.on_broker)
    for car in ordered:
        if car not in plan.brokered:
            raise InputError(f"{car_name(plan.problem, car)} is not with a broker in this plan.")
        on_broker[car] = plan.brokered[car].broker
    left = [trip for trip in plan.trips if trip.depart < now and trip not in choices.locked]
    return draft(plan, now=now, on_broker=on_broker, locked=(*choices.locked, *left))


def cancel_car(plan: Plan, car: int) -> Plan:
    problem, trip = plan.problem, plan.carried.get(car)
    if trip and has_left(problem, trip):
        place, name = trip.load.index(car), car_name(problem, car)
        if trip.stops[place].start < problem.choices.now:
            raise InputError(f"{name} cannot be cancelled: its loading began at {clock(trip.stops[place].start)}.")
        if place == 0 or trip.stops[place - 1].leave < problem.choices.now:
            raise InputError(f"{name} cannot be cancelled: {trip_name(trip)} has already set off for it.")
        plan = _shorten(plan, trip, trip.load[:place] + trip.load[place + 1 :])
    elif trip:
        require_unlocked(problem, trip)
    return draft(undecided(plan, car), cancelled=problem.choices.cancelled | {car})


def take_truck_out(plan: Plan, truck: str) -> Plan:
    """The truck brings home the cars whose loading has begun. Its other cars are free again, pinned or not."""
    require_in_service(plan.problem, truck)
    choices = plan.problem.choices
    for trip in reversed(plan.trips_of(truck)):
        plan = _shorten(plan, trip, tuple(stop.car for stop in trip.stops if stop.start < choices.now))
    on_truck = {car: name for car, name in choices.on_truck.items() if name != truck}
    return draft(plan, on_truck=on_truck, trucks_out=choices.trucks_out | {truck})


def put_truck_back(plan: Plan, truck: str) -> Plan:
    return draft(plan, trucks_out=plan.problem.choices.trucks_out - {truck})


def add_cars(plan: Plan, cars: Sequence[Car], progress: Callable[[str, float], None] | None = None) -> Plan:
    """The new cars are numbered after the others. This may ask the road service."""
    old = plan.problem
    if old.table.source == "matrix":
        raise InputError("This plan was costed on your own travel table, which has no figures for a new car.")
    if len(old.cars) + len(cars) > MAX_CARS_A_DAY:
        raise InputError(f"A day can have at most {MAX_CARS_A_DAY:,} cars.")
    new = build_problem((*old.cars, *cars), old.settings, old.rates, choices=old.choices, progress=progress)
    if new.table.source != old.table.source:
        raise InputError("The road source has changed since this plan was made. Add the car to the list and plan anew.")
    # The old legs keep their figures, whatever the road service says now: the locked trips were timed on them.
    nodes = [*range(len(old.cars)), *range(len(new.cars), len(new.places))]
    km, minutes = new.table.km.copy(), new.table.exact_minutes.copy()
    km[np.ix_(nodes, nodes)], minutes[np.ix_(nodes, nodes)] = old.table.km, old.table.exact_minutes
    shapes = {(nodes[start], nodes[end]): shape for (start, end), shape in plan.shapes.items()}
    return Plan(replace(new, table=TravelTable(km, minutes, old.table.source)), plan.trips, shapes=shapes)


def _shorten(plan: Plan, trip: Trip, load: Load) -> Plan:
    """The draft in which a trip that has left collects only `load`; with none, the trip is dropped."""
    problem = plan.problem
    shorter = [drive(problem, problem.trucks[trip.truck], load, trip.depart)] if load else []
    locked = (*(other for other in problem.choices.locked if other != trip), *shorter)
    changed = draft(plan, locked=locked)
    require_valid(Plan(changed.problem, locked))
    return replace(changed, trips=(*(other for other in plan.trips if other != trip), *shorter))
