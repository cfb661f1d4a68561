"""Moving one car by hand. Nothing is solved: the other cars stay on their trips, which shift only if they must."""

from dataclasses import replace

from elv_core.dispatch.drafts import (
    draft,
    require_in_service,
    require_movable,
    require_unlocked,
    require_valid,
    trip_name,
    undecided,
)
from elv_core.dispatch.schedule import keeping_times
from elv_core.errors import InputError
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.trips import Load, Trip


def move_to_trip(plan: Plan, car: int, trip: Trip, position: int) -> Plan:
    """The plan with the car loaded at `position`, from 0, of a trip that may be its own."""
    require_unlocked(plan.problem, trip)
    others = _without(trip.load, car)
    if len(others) == plan.problem.trucks[trip.truck].capacity:
        raise InputError(f"{trip_name(trip)} is full. Move one of its cars first.")
    longer = (*others[:position], car, *others[position:])
    day = [longer if other == trip else _without(other.load, car) for other in plan.trips_of(trip.truck)]
    return _best_of(plan, car, trip.truck, [day])


def move_to_new_trip(plan: Plan, car: int, truck: str) -> Plan:
    """The plan with a trip for this car alone, wherever in the truck's day it disturbs least."""
    day = [_without(trip.load, car) for trip in plan.trips_of(truck)]
    return _best_of(plan, car, truck, [[*day[:at], (car,), *day[at:]] for at in range(len(day) + 1)])


def _best_of(plan: Plan, car: int, truck: str, days: list[list[Load]]) -> Plan:
    require_movable(plan, car)
    require_in_service(plan.problem, truck)
    choices = plan.problem.choices
    # Pinned, or the next re-plan would quietly move it back.
    pinned = draft(undecided(plan, car), on_truck={**choices.on_truck, car: truck})
    rest = {name: [_without(load, car) for load in loads] for name, loads in plan.routes.items()}

    def with_day(day: list[Load]) -> Plan:
        routes = {name: [load for load in loads if load] for name, loads in {**rest, truck: day}.items()}
        return replace(pinned, trips=keeping_times(pinned.problem, routes, plan.trips))

    moved = min(map(with_day, days), key=lambda new: (len(check_plan(new)), len(set(new.trips) - set(plan.trips))))
    require_valid(moved)
    only_narrows = plan.problem.may_carry(truck, car) and not plan.uncollected
    return replace(
        moved, lower_bound=plan.lower_bound if only_narrows else None, fewest_uncollected=not moved.uncollected
    )


def _without(load: Load, car: int) -> Load:
    return tuple(other for other in load if other != car)
