"""The choices in force, in words."""

from collections.abc import Iterator

from elv_core.dispatch.drafts import car_name, has_left, trip_name
from elv_core.dispatch.reasons import reason
from elv_core.model.plan import Plan
from elv_core.model.units import clock, counted, dollars


def standing_choices(plan: Plan) -> Iterator[str]:
    problem, choices = plan.problem, plan.problem.choices
    if choices.now:
        left = sum(has_left(problem, trip) for trip in choices.locked)
        yield f"It is {clock(choices.now)}, with {counted(left, 'trip')} done or under way"
    yield from (f"{truck} is out of service" for truck in sorted(choices.trucks_out))
    yield from (f"{trip_name(trip)} is locked" for trip in choices.locked if not has_left(problem, trip))
    yield from (f"{car_name(problem, car)} goes on {truck}" for car, truck in choices.on_truck.items())
    yield from (f"{car_name(problem, car)} stays off brokers" for car in sorted(choices.off_brokers))
    yield from (f"{car_name(problem, car)} is cancelled" for car in sorted(choices.cancelled))
    if choices.on_broker:
        yield f"{counted(len(choices.on_broker), 'car')} {'ordered from' if choices.now else 'given to'} brokers"


def whereabouts(plan: Plan, car: int) -> str:
    if trip := plan.carried.get(car):
        return f"On {trip_name(trip)}, loading at {clock(trip.stops[trip.load.index(car)].start)}."
    if offer := plan.brokered.get(car):
        return f"With {offer.broker or 'a broker'} for {dollars(offer.price)}. {reason(plan, car)}"
    return f"Not collected. {reason(plan, car)}"


def release_words(plan: Plan, car: int) -> str | None:
    """What releasing the car would do, or None if nothing is decided about it."""
    choices = plan.problem.choices
    if car in choices.cancelled:
        return "Put it back on the list"
    if car in choices.on_broker and choices.now:
        return "Call off the broker’s order"
    decided = car in choices.on_truck or car in choices.on_broker or car in choices.off_brokers
    return "Leave it to the planner" if decided else None
