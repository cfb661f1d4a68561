"""What a change cost, and what to tell each driver and broker."""

from collections import defaultdict
from collections.abc import Iterator

from elv_core.dispatch.drafts import broker_name, car_name
from elv_core.language import Text, _, pgettext
from elv_core.model.plan import Plan
from elv_core.model.trips import Trip
from elv_core.model.units import clock, dollars


def is_change_of(before: Plan, after: Plan) -> bool:
    """Whether the two plans are for the same day, fleet and prices, so that their difference means something."""
    old, new = before.problem, after.problem
    return new.cars[: len(old.cars)] == old.cars and (old.settings, old.rates) == (new.settings, new.rates)


def cost_of_change(before: Plan, after: Plan) -> Text:
    old, new = before.cost, after.cost
    cash, idle, total = (
        dollars(difference, signed=True)
        for difference in (new.cash - old.cash, new.idle_cost - old.idle_cost, new.total - old.total)
    )
    return _("{total} in all ({cash} cash, {idle} idle cost)", total=total, cash=cash, idle=idle)


def news_for_drivers(before: Plan, after: Plan) -> dict[str, list[str]]:
    """For every truck, what is different in its day: nothing, for an empty list."""
    return {truck: list(_driver_news(before, after, truck)) for truck in after.problem.trucks}


def news_for_brokers(before: Plan, after: Plan) -> list[str]:
    """The orders to call off, then those to place."""
    return [
        *(_("Call off {order}.", order=order) for order in _orders(before, unless=after)),
        *(_("Book {order}.", order=order) for order in _orders(after, unless=before)),
    ]


def _orders(plan: Plan, unless: Plan) -> Iterator[Text]:
    for car, offer in plan.brokered.items():
        if unless.brokered.get(car) != offer:
            order = {"car": car_name(plan.problem, car), "price": dollars(offer.price)}
            yield (
                _("{car} with {broker}, at {price}", broker=offer.broker, **order)
                if offer.broker
                else _("{car}, at {price}", **order)
            )


def _driver_news(before: Plan, after: Plan, truck: str) -> Iterator[Text]:
    was_out, is_out = (truck in plan.problem.choices.trucks_out for plan in (before, after))
    if was_out != is_out:
        yield _("Out of service.") if is_out else _("Back in service.")
    old, lost = before.trips_of(truck), defaultdict(list)
    for car in (car for trip in old for car in trip.load if after.truck_of(car) != truck):
        lost[_fate(after, car)].append(car_name(after.problem, car))
    for fate, cars in lost.items():
        yield _("No longer collects {cars:commas}: {fate}.", cars=tuple(cars), fate=fate)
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


def _trip_news(after: Plan, old: list[Trip], trip: Trip) -> Text:
    time, dealers = clock(trip.depart), car_name(after.problem, trip.load[0])
    for car in trip.load[1:]:
        dealers = _("{earlier}, then {later}", earlier=dealers, later=car_name(after.problem, car))
    if same_cars := next((other for other in old if other.load == trip.load), None):
        return _(
            "The {before} trip now leaves at {time}, with the same cars.", before=clock(same_cars.depart), time=time
        )
    if after.problem.choices.has_left(trip) or any(other.depart == trip.depart for other in old):
        return _("The {time} trip is now: {dealers}.", time=time, dealers=dealers)
    return _("New trip at {time}: {dealers}.", time=time, dealers=dealers)


def _fate(plan: Plan, car: int) -> Text:
    if car in plan.carried:
        return _("now on {truck}", truck=plan.carried[car].truck)
    if car in plan.brokered:
        return _("now with {broker}", broker=broker_name(plan.brokered[car].broker))
    return _("left uncollected") if car in plan.uncollected else pgettext("cars", "cancelled")
