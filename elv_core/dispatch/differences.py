"""What a change cost, and what to tell each driver and broker."""

from collections import defaultdict
from collections.abc import Iterator

from elv_core.dispatch.drafts import car_name
from elv_core.model.plan import Plan
from elv_core.model.trips import Load, Trip
from elv_core.model.units import clock, dollars


def is_change_of(before: Plan, after: Plan) -> bool:
    """Whether the two plans are for the same day, fleet and prices, so that their difference means something."""
    old, new = before.problem, after.problem
    return new.cars[: len(old.cars)] == old.cars and (old.settings, old.rates) == (new.settings, new.rates)


def cost_of_change(before: Plan, after: Plan) -> str:
    old, new = before.cost, after.cost
    cash, idle, total = (
        dollars(difference, signed=True)
        for difference in (new.cash - old.cash, new.idle_cost - old.idle_cost, new.total - old.total)
    )
    return f"{total} in all ({cash} cash, {idle} idle cost)"


def news_for_drivers(before: Plan, after: Plan) -> dict[str, list[str]]:
    """For every truck, what is different in its day: nothing, for an empty list."""
    return {truck: list(_driver_news(before, after, truck)) for truck in after.problem.trucks}


def news_for_brokers(before: Plan, after: Plan) -> list[str]:
    """The orders to call off, then those to place."""
    return [*_orders("Call off", before, unless=after), *_orders("Book", after, unless=before)]


def _orders(verb: str, plan: Plan, unless: Plan) -> Iterator[str]:
    for car, offer in plan.brokered.items():
        if unless.brokered.get(car) != offer:
            broker = f" with {offer.broker}" if offer.broker else ""
            yield f"{verb} {car_name(plan.problem, car)}{broker}, at {dollars(offer.price)}."


def _driver_news(before: Plan, after: Plan, truck: str) -> Iterator[str]:
    was_out, is_out = (truck in plan.problem.choices.trucks_out for plan in (before, after))
    if was_out != is_out:
        yield "Out of service." if is_out else "Back in service."
    old, new = before.trips_of(truck), after.trips_of(truck)
    lost = defaultdict(list)
    for car in (car for trip in old for car in trip.load):
        if car not in after.carried or after.carried[car].truck != truck:
            lost[_fate(after, car)].append(car_name(after.problem, car))
    yield from (f"No longer collects {', '.join(cars)}: {fate}." for fate, cars in lost.items())
    for trip in new:
        if trip not in old:
            yield _trip_news(after, old, trip)


def _trip_news(after: Plan, old: list[Trip], trip: Trip) -> str:
    dealers = _dealers(after, trip.load)
    if same_cars := next((other for other in old if other.load == trip.load), None):
        return f"The {clock(same_cars.depart)} trip now leaves at {clock(trip.depart)}, with the same cars."
    if any(other.depart == trip.depart for other in old):
        return f"The {clock(trip.depart)} trip is now: {dealers}."
    return f"New trip at {clock(trip.depart)}: {dealers}."


def _dealers(plan: Plan, load: Load) -> str:
    return ", then ".join(car_name(plan.problem, car) for car in load)


def _fate(plan: Plan, car: int) -> str:
    if car in plan.carried:
        return f"now on {plan.carried[car].truck}"
    if car in plan.brokered:
        return f"now with {plan.brokered[car].broker or 'a broker'}"
    return "left uncollected" if car in plan.uncollected else "cancelled"
