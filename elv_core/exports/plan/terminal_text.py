"""A plan as plain text, for a terminal."""

import re
from collections.abc import Iterator

from elv_core.exports.itinerary.sentences import cars, period, place_on_truck, quality, travel_note, trips, window
from elv_core.exports.itinerary.trucks_and_brokers import (
    Outing,
    TruckDay,
    broker_orders,
    truck_days,
    uncollected_cars,
    waiting_cars,
)
from elv_core.exports.plan.headline import comparison, headline_figures, risk_in_words
from elv_core.language import _, joined
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.units import clock, distance, dollars
from elv_core.waiting.in_words import FORECAST_CAVEAT

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")  # in a name, it would steer the terminal


def summary(plan: Plan) -> str:
    figures = headline_figures(plan)
    widest = max(len(figure.label) for figure in figures)
    lines = [f"{quality(plan)}.", *filter(None, risk_in_words(plan)), travel_note(plan.problem), ""]
    lines += [f"{figure.label:<{widest}}{figure.value:>13}   {figure.detail}" for figure in figures]
    if against_brokers := comparison(plan):
        lines += ["", against_brokers]
    for day in truck_days(plan):
        lines += ["", *_truck_lines(day)]
    for order in broker_orders(plan):
        fields = {"broker": order.broker, "cars": cars(len(order.cars)), "price": dollars(order.price)}
        lines += [
            "",
            _("To {broker}: {cars}, {price}", **fields) if order.broker else _("To brokers: {cars}, {price}", **fields),
        ]
        lines += [
            f"  {window(left.car)} {dollars(left.price):>9}  {_named(left.car, left.number)}" for left in order.cars
        ]
    if uncollected := uncollected_cars(plan):
        lines += ["", _("NOT COLLECTED: {cars}", cars=cars(len(uncollected)))]
        lines += [f"  {_named(left.car, left.number)}: {left.reason}" for left in uncollected]
    if waiting := waiting_cars(plan):
        lines += ["", _("Left for a later day: {cars}", cars=cars(len(waiting))), FORECAST_CAVEAT]
        for left in waiting:
            fields = {"car": _named(left.car, left.number), "why": left.reason}
            lines.append("  " + _("{car}, by {date:EEEE d MMMM}. {why}", date=left.last_day, **fields))
    return "\n".join(_CONTROL_CHARACTER.sub(" ", str(line)) for line in lines)


def _truck_lines(day: TruckDay) -> Iterator[str]:
    yield _(
        "{truck} ({capacity}-car truck, {yard}): {work}",
        truck=day.truck.name,
        capacity=day.truck.capacity,
        yard=day.yard.name,
        work=joined([trips(len(day.outings)), cars(day.cars)], by="commas") if day.outings else _("no trips"),
    )
    for item in day.agenda:
        if isinstance(item, Outing):
            yield from _trip_lines(item)
        else:
            yield "  " + _("Break, {period}", period=period(item.start, item.end))


def _trip_lines(outing: Outing) -> Iterator[str]:
    trip = outing.trip
    facts = [period(trip.depart, trip.done), distance(trip.km), dollars(trip.cost), *[_("toll road")] * outing.toll]
    yield "  " + joined([_("Trip {number}", number=outing.number), *facts], by="commas")
    for visit in outing.visits:
        stop = visit.stop
        yield f"    {clock(stop.start)}  {place_on_truck(visit.on_truck):<5}  {_named(visit.car, stop.car + 1)}"


def _named(car: Car, number: int) -> str:
    return _("{dealer} (car {number})", dealer=car.dealer_label, number=number)
