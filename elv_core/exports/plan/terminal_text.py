"""A plan as plain text, for a terminal."""

import re
from collections.abc import Iterator

from elv_core.exports.itinerary.sentences import quality, travel_note, window
from elv_core.exports.itinerary.trucks_and_brokers import TruckDay, broker_orders, truck_days, uncollected_cars
from elv_core.exports.plan.headline import comparison, headline_figures
from elv_core.model.plan import Plan
from elv_core.model.units import clock, counted, distance, dollars

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")  # in a name, it would steer the terminal


def summary(plan: Plan) -> str:
    lines = [f"{quality(plan)}.", travel_note(plan.problem), ""]
    lines += [f"{figure.label:<12}{figure.value:>11}   {figure.detail}" for figure in headline_figures(plan)]
    if against_brokers := comparison(plan):
        lines += ["", against_brokers]
    for day in truck_days(plan):
        lines += ["", *_truck_lines(day)]
    for order in broker_orders(plan):
        lines += ["", f"To {order.broker or 'brokers'}: {counted(len(order.cars), 'car')}, {dollars(order.price)}"]
        lines += [
            f"  {window(left.car)} {dollars(left.price):>9}  {left.car.dealer_label} (car {left.number})"
            for left in order.cars
        ]
    if uncollected := uncollected_cars(plan):
        lines += ["", f"NOT COLLECTED: {counted(len(uncollected), 'car')}"]
        lines += [f"  {left.car.dealer_label} (car {left.number}): {left.reason}" for left in uncollected]
    return "\n".join(_CONTROL_CHARACTER.sub(" ", line) for line in lines)


def _truck_lines(day: TruckDay) -> Iterator[str]:
    work = f"{counted(len(day.outings), 'trip')}, {counted(day.cars, 'car')}" if day.outings else "no trips"
    yield f"{day.truck.name} ({day.truck.capacity}-car truck, {day.yard.name}): {work}"
    for outing in day.outings:
        trip = outing.trip
        times = f"{clock(trip.depart)}–{clock(trip.done)}"
        yield f"  Trip {outing.number}, {times}, {distance(trip.km)}, {dollars(trip.cost)}"
        for visit in outing.visits:
            stop = visit.stop
            yield f"    {clock(stop.start)}  {visit.on_truck:<5}  {visit.car.dealer_label} (car {stop.car + 1})"
