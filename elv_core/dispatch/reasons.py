"""Why a car is not on one of our trucks. Each reason claims only what was checked against the plan in hand."""

from functools import lru_cache

from elv_core.dispatch.openings import Opening, Room
from elv_core.dispatch.reach import can_make, shared_load
from elv_core.model.brokers import Offer
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timetable import drive
from elv_core.model.travel import NO_ROAD_MINUTES
from elv_core.model.units import HALF_CENT, clock, dollars


def reason(plan: Plan, car: int) -> str:
    """Why a brokered or uncollected car is so, in a sentence or two of plain text."""
    problem, choices = plan.problem, plan.problem.choices
    if car in plan.carried:
        return f"{plan.carried[car].truck} collects it."
    if car in choices.cancelled:
        return "It was cancelled."
    if car in choices.on_broker and car in plan.brokered:
        return f"You gave it to {plan.brokered[car].broker or 'a broker'}."
    if car in choices.on_broker:
        return f"You gave it to {choices.on_broker[car] or 'a broker'}, who has no price for it."
    why = _why_no_truck(plan, car)
    return why if car in plan.brokered else f"{why} {_why_no_broker(problem, car)}"


def trucks_for(problem: Problem, car: int) -> list[Truck]:
    """The trucks that may still be sent for this car."""
    return [
        truck
        for truck in problem.trucks.values()
        if problem.may_carry(truck.name, car) and truck.name not in problem.choices.trucks_out and truck.max_trips != 0
    ]


def why_out_of_reach(problem: Problem, car: int) -> str | None:
    """Why no plan at all can put this car on a truck; None if some trip could collect it."""
    trucks = trucks_for(problem, car)
    if not trucks:
        pinned = problem.choices.on_truck.get(car)
        return f"{pinned} can make no more trips today." if pinned else "No truck can make another trip today."
    if any(can_make(problem, truck, (car,)) for truck in trucks) or _companions(problem, trucks, car):
        return None
    own, now = problem.cars[car], problem.choices.now
    if own.closes < now:
        return f"Its window closed at {clock(own.closes)}."
    cannot = f"{trucks[0].name} cannot" if car in problem.choices.on_truck else "No truck can"
    direct = [drive(problem, truck, (car,), max(truck.shift_start, now)) for truck in trucks]
    if all(trip.back - trip.depart >= NO_ROAD_MINUTES for trip in direct):
        return f"{cannot} reach it: no road leads there from the yard and back."
    arrival = min(trip.stops[0].arrive for trip in direct)
    if own.closes < arrival < NO_ROAD_MINUTES:
        late = f"it closes at {clock(own.closes)}, and the drive ends at {clock(arrival)}"
        return f"{cannot} reach it in its window: {late}."
    return f"{cannot} collect it in its window, {_window(problem, car)}, and be unloaded by the end of the shift."


def _why_no_truck(plan: Plan, car: int) -> str:
    problem = plan.problem
    if out_of_reach := why_out_of_reach(problem, car):
        return out_of_reach
    trucks, rooms = trucks_for(problem, car), _rooms(plan)
    if openings := [opening for truck in trucks for opening in rooms[truck.name].openings(car)]:
        return _compare(problem, min(openings, key=lambda opening: opening.extra_cost), problem.offers[car])
    able = [truck for truck in trucks if can_make(problem, truck, (car,))]
    if not able:
        along = _companions(problem, trucks, car)
        return f"It can be collected in time only on a shared trip, as with {along}, and no planned trip can take it."
    if all(rooms[truck.name].has_most_trips for truck in able):
        return "No planned trip can take it, and each truck that could go for it already makes its most trips."
    full = f"{able[0].name} is" if car in problem.choices.on_truck else "The trucks are"
    return f"{full} full then: from {_window(problem, car)} no trip can take it, and there is no room for another trip."


def _compare(problem: Problem, opening: Opening, offer: Offer | None) -> str:
    truck, joins = opening.truck, opening.joins
    way = f"on {truck}'s {clock(joins.depart)} trip" if joins else f"on a trip of its own with {truck}"
    if offer is None:
        return f"It would still fit {way}: plan again with more time."
    ours = f"{dollars(opening.extra_cost)} {way}"
    ours += ", net of the idle time saved" if problem.settings.rules.idle_penalty else ""
    if abs(opening.extra_cost - offer.price) < HALF_CENT:
        return f"The broker costs the same as we would: {ours}."
    if opening.extra_cost > offer.price:
        return f"The broker is cheaper: {dollars(offer.price)} against {ours}."
    return f"We could take it for less than the broker's {dollars(offer.price)}: {ours}. Plan again to gain that."


def _why_no_broker(problem: Problem, car: int) -> str:
    if car in problem.choices.on_truck:
        return f"You gave it to {problem.choices.on_truck[car]}."
    return "You kept it off brokers." if car in problem.choices.off_brokers else "No broker has a price for it."


def _companions(problem: Problem, trucks: list[Truck], car: int) -> str | None:
    """The other dealers of one trip that can collect the car."""
    pinned = set(problem.choices.on_truck.values())
    unlike = {
        (truck.capacity, truck.yard, truck.shift_start, truck.shift_end, truck.name in pinned and truck.name): truck
        for truck in trucks
    }
    for truck in unlike.values():
        if load := shared_load(problem, truck, car):
            return " and ".join(problem.cars[other].dealer_label for other in load if other != car)
    return None


def _window(problem: Problem, car: int) -> str:
    return f"{clock(problem.cars[car].opens)} to {clock(problem.cars[car].closes)}"


@lru_cache(maxsize=1)
def _rooms(plan: Plan) -> dict[str, Room]:
    return {name: Room(plan, truck) for name, truck in plan.problem.trucks.items()}
