"""The plan as a workbook: its summary, trips, stops and brokers."""

from collections.abc import Sequence

from elv_core.exports.itinerary.sentences import UNNAMED_BROKER, car_details, day_name, quality, travel_note
from elv_core.exports.itinerary.trucks_and_brokers import LeftCar, TruckDay, broker_orders, truck_days, uncollected_cars
from elv_core.exports.plan.headline import all_to_brokers, comparison
from elv_core.exports.xlsx import DECIMAL, DOLLARS, SHARE, WHOLE, Number, Sheet, Value, time_of_day, workbook
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.units import rest_of, to_cents
from elv_core.planning import plan_warnings

_CAR_HEADINGS = ("Car", "Dealer", "Opens", "Closes", "Details", "Postal code", "Address", "Phone", "Notes")


def plan_workbook(plan: Plan) -> bytes:
    days = truck_days(plan)
    sheets = [_summary(plan), _trips(days), _stops(days), _brokers(plan)]
    if uncollected := uncollected_cars(plan):
        sheets.append(Sheet("Not collected", (*_CAR_HEADINGS, "Why"), list(map(_left_cells, uncollected))))
    return workbook(sheets)


def _summary(plan: Plan) -> Sheet:
    ours, theirs = _figures(plan), _figures(all_to_brokers(plan))
    notes = [day_name(plan.problem), quality(plan), comparison(plan), travel_note(plan.problem), *plan_warnings(plan)]
    rows: list[Sequence[Value]] = [(name, ours[name], theirs[name]) for name in ours]
    rows += [(), *([note] for note in notes if note)]
    return Sheet("Summary", ("Figure", "This plan", "All to brokers"), rows, filtered=False)


def _figures(plan: Plan) -> dict[str, Value]:
    cost = plan.cost
    return {
        "Cost of trips": _money(cost.trips),
        "Paid to brokers": _money(cost.brokers),
        "Cash": _money(cost.cash),
        "Idle cost": _money(rest_of(cost.total, cost.cash)),
        "Total": _money(cost.total),
        "Cars on our trucks": len(plan.carried),
        "Cars to brokers": len(plan.brokered),
        "Fleet share": Number(plan.fleet_share, SHARE),
        "Trips": len(plan.trips),
        "Km": Number(round(plan.km, 2), DECIMAL),
        "Idle minutes": Number(cost.idle_minutes, WHOLE),
        "Time use": Number(plan.time_use, SHARE),
    }


def _trips(days: Sequence[TruckDay]) -> Sheet:
    rows: list[Sequence[Value]] = [
        (
            *(day.truck.name, outing.number, day.yard.name),
            *map(time_of_day, (outing.trip.depart, outing.trip.back, outing.trip.done)),
            *(len(outing.visits), Number(round(outing.trip.km, 2), DECIMAL), _money(outing.trip.cost)),
        )
        for day in days
        for outing in day.outings
    ]
    return Sheet("Trips", ("Truck", "Trip", "Yard", "Leaves", "Back", "Unloaded", "Cars", "Km", "Cost"), rows)


def _stops(days: Sequence[TruckDay]) -> Sheet:
    rows: list[Sequence[Value]] = [
        (
            *(day.truck.name, outing.number, visit.number),
            *map(time_of_day, (visit.stop.arrive, visit.stop.start, visit.stop.leave)),
            *(visit.on_truck, *_car_cells(visit.stop.car + 1, visit.car)),
        )
        for day in days
        for outing in day.outings
        for visit in outing.visits
    ]
    return Sheet("Stops", ("Truck", "Trip", "Stop", "Arrives", "Loads", "Leaves", "Place", *_CAR_HEADINGS), rows)


def _brokers(plan: Plan) -> Sheet:
    rows: list[Sequence[Value]] = [
        (order.broker or UNNAMED_BROKER, _money(left.price), *_left_cells(left))
        for order in broker_orders(plan)
        for left in order.cars
    ]
    return Sheet("Brokers", ("Broker", "Price", *_CAR_HEADINGS, "Why not on our trucks"), rows)


def _left_cells(left: LeftCar) -> tuple[Value, ...]:
    return *_car_cells(left.number, left.car), left.reason


def _car_cells(number: int, car: Car) -> tuple[Value, ...]:
    opens, closes = time_of_day(car.opens), time_of_day(car.closes)
    return number, car.dealer, opens, closes, car_details(car), car.postal_code, car.address, car.phone, car.notes


def _money(amount: float) -> Number:
    return Number(to_cents(amount), DOLLARS)
