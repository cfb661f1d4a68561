"""What a change cost, and what to tell each driver and broker."""

from collections import defaultdict
from collections.abc import Iterator

from elv_core.dispatch.drafts import car_name
from elv_core.language import Text, _, ngettext
from elv_core.model.brokers import Offer
from elv_core.model.plan import Plan
from elv_core.model.trips import Trip
from elv_core.model.units import clock, dollars


def cost_of_change(before: Plan, after: Plan) -> Text:
    old, new = before.cost, after.cost
    cash, total = dollars(new.cash - old.cash, signed=True), dollars(new.total - old.total, signed=True)
    if cash == total:
        return _("{cash} to pay", cash=cash)
    return _("{cash} to pay, {total} with idle time counted", cash=cash, total=total)


def cheapest_beside(steady: Plan, cheapest: Plan) -> Text:
    """What the cheapest re-plan would save, and how many cars it would disturb."""
    return ngettext(
        "A cheaper plan was found: {difference}. It moves {count} car that was sent out, against {steady} here.",
        "A cheaper plan was found: {difference}. It moves {count} cars that were sent out, against {steady} here.",
        len(cheapest.moved),
        difference=cost_of_change(steady, cheapest),
        steady=len(steady.moved),
    )


def news_for_drivers(before: Plan, after: Plan) -> dict[str, list[str]]:
    """For every truck, what is different in its day: nothing, for an empty list."""
    return {truck: list(_driver_news(before, after, truck)) for truck in after.problem.trucks}


def news_for_brokers(before: Plan, after: Plan) -> list[str]:
    """The orders to call off, then those to place."""
    return [
        *(_calling_off(car_name(before.problem, car), offer) for car, offer in _orders(before, unless=after)),
        *(_booking(car_name(after.problem, car), offer) for car, offer in _orders(after, unless=before)),
    ]


def _orders(plan: Plan, unless: Plan) -> list[tuple[int, Offer]]:
    return [(car, offer) for car, offer in plan.brokered.items() if unless.brokered.get(car) != offer]


def _calling_off(car: str, offer: Offer) -> Text:
    if offer.broker:
        return _("Call off {car} with {broker}, at {price}.", car=car, broker=offer.broker, price=dollars(offer.price))
    return _("Call off {car}, at {price}.", car=car, price=dollars(offer.price))


def _booking(car: str, offer: Offer) -> Text:
    if offer.broker:
        return _("Book {car} with {broker}, at {price}.", car=car, broker=offer.broker, price=dollars(offer.price))
    return _("Book {car}, at {price}.", car=car, price=dollars(offer.price))


def _driver_news(before: Plan, after: Plan, truck: str) -> Iterator[Text]:
    was_out, is_out = (truck in plan.problem.choices.trucks_out for plan in (before, after))
    if was_out != is_out:
        yield _("Out of service.") if is_out else _("Back in service.")
    old = before.trips_of(truck)
    yield from _losses(after, [car for trip in old for car in trip.load if after.truck_of(car) != truck])
    yield from _trips_called_off(after, old, truck)
    now, loads = after.problem.choices.now, {trip.load for trip in old}
    for trip in after.trips_of(truck):
        # The driver of a trip that has left knows its times better than we do.
        known = after.problem.choices.has_left(trip) and (
            trip.load in loads or all(stop.leave <= now for stop in trip.stops)
        )
        if trip not in old and not known:
            yield _trip_news(after, old, trip)
    for was, rest in zip(before.breaks_of(truck), after.breaks_of(truck), strict=False):
        if rest != was and rest.start >= now:
            yield _("The {before} break is now at {after}.", before=clock(was.start), after=clock(rest.start))


def _trips_called_off(after: Plan, old: list[Trip], truck: str) -> Iterator[Text]:
    """Those whose cars the truck now collects on other trips. Where it lost them all, that has been said."""
    new = after.trips_of(truck)
    for trip in old:
        goes_on = any(
            own.depart == trip.depart
            or own.load == trip.load
            or (after.problem.choices.has_left(own) and set(own.load) & set(trip.load))
            for own in new
        )
        if not goes_on and any(after.truck_of(car) == truck for car in trip.load):
            yield _("The {time} trip is called off.", time=clock(trip.depart))


def _trip_news(after: Plan, old: list[Trip], trip: Trip) -> Text:
    time, dealers = clock(trip.depart), tuple(car_name(after.problem, car) for car in trip.load)
    if same_cars := next((other for other in old if other.load == trip.load), None):
        return _(
            "The {before} trip now leaves at {time}, with the same cars.", before=clock(same_cars.depart), time=time
        )
    if after.problem.choices.has_left(trip) or any(other.depart == trip.depart for other in old):
        return _("The {time} trip now collects, in this order: {dealers:commas}.", time=time, dealers=dealers)
    return _("New trip at {time}: {dealers:commas}.", time=time, dealers=dealers)


def _losses(plan: Plan, cars: list[int]) -> Iterator[Text]:
    by_fate = defaultdict(list)
    for car in cars:
        fate = plan.truck_of(car), car in plan.brokered, car in plan.uncollected, car in plan.problem.choices.waiting
        by_fate[fate].append(car_name(plan.problem, car))
    for (truck, brokered, uncollected, waits), names in by_fate.items():
        if truck:
            yield _("No longer collects {cars:commas}: now on {truck}.", cars=tuple(names), truck=truck)
        elif brokered:
            yield _("No longer collects {cars:commas}: now with a broker.", cars=tuple(names))
        elif uncollected:
            yield _("No longer collects {cars:commas}: left uncollected.", cars=tuple(names))
        elif waits:
            yield _("No longer collects {cars:commas}: left for a later day.", cars=tuple(names))
        else:
            yield _("No longer collects {cars:commas}: cancelled.", cars=tuple(names))
