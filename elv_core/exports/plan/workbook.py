"""The plan as a workbook: its summary, trips, stops and brokers."""

from collections.abc import Sequence

from elv_core.exports.itinerary import sentences
from elv_core.exports.itinerary.trucks_and_brokers import (
    LeftCar,
    TruckDay,
    broker_orders,
    truck_days,
    uncollected_cars,
    waiting_cars,
)
from elv_core.exports.plan.edition import Edition, dateline
from elv_core.exports.plan.headline import all_to_brokers, comparison, risk_in_words, total_explained
from elv_core.exports.xlsx import DECIMAL, DOLLARS, SHARE, WHOLE, Number, Sheet, Value, time_of_day, workbook
from elv_core.language import _, pgettext
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.risk import risk_of
from elv_core.model.units import rest_of, to_cents
from elv_core.planning import plan_warnings
from elv_core.waiting.in_words import FORECAST_CAVEAT

# Other programs read this workbook: a row or a column keeps its name and place, and new ones go last.
_CAR_HEADINGS = (
    *(_("Car"), _("Dealer"), _("Opens"), _("Closes"), _("Details")),
    *(_("Postal code"), _("Address"), _("Phone"), _("Notes")),
)
_MORE_HEADINGS = (_("Closed hours"), _("Stock number"), _("Vehicle"), _("VIN"), _("Plate"))


def plan_workbook(plan: Plan, edition: Edition | None = None) -> bytes:
    days = truck_days(plan)
    sheets = [_summary(plan, edition), _trips(days), _stops(plan, days), _brokers(plan)]
    if uncollected := uncollected_cars(plan):
        headings = (*_CAR_HEADINGS, _("Why"), *_MORE_HEADINGS)
        sheets.append(Sheet(_("Not collected"), headings, list(map(_left_cells, uncollected))))
    if any(day.breaks for day in days):
        sheets.append(_breaks(days))
    if waiting := waiting_cars(plan):
        rows = [(str(left.last_day), *_left_cells(left)) for left in waiting]
        sheets.append(Sheet(_("Later days"), (_("Last day"), *_CAR_HEADINGS, _("Why"), *_MORE_HEADINGS), rows))
    return workbook(sheets)


def _summary(plan: Plan, edition: Edition | None) -> Sheet:
    pairs = zip(_figures(plan), _figures(all_to_brokers(plan)), strict=True)
    notes = [dateline(plan.problem, edition), sentences.quality(plan), *risk_in_words(plan), total_explained(plan)]
    notes += [comparison(plan), sentences.travel_note(plan.problem), *plan_warnings(plan)]
    notes += [FORECAST_CAVEAT] if plan.problem.choices.waiting else []
    rows: list[Sequence[Value]] = [(*ours, theirs[1]) for ours, theirs in pairs]
    rows += [(), *([note] for note in notes if note)]
    return Sheet(_("Summary"), (_("Figure"), _("This plan"), _("All to brokers")), rows, filtered=False)


def _figures(plan: Plan) -> list[tuple[str, Value]]:
    cost = plan.cost
    return [
        (_("Cost of trips"), _money(cost.trips)),
        (_("Paid to brokers"), _money(cost.brokers)),
        (_("Cash"), _money(cost.cash)),
        (_("Idle cost"), _money(rest_of(cost.total, cost.cash))),
        (_("Total"), _money(cost.total)),
        (_("Cars on our trucks"), len(plan.carried)),
        (_("Cars to brokers"), len(plan.brokered)),
        (_("Fleet share"), Number(plan.fleet_share, SHARE)),
        (_("Trips"), len(plan.trips)),
        (_("Km"), Number(round(plan.km, 2), DECIMAL)),
        (_("Idle minutes"), Number(cost.idle_minutes, WHOLE)),
        (_("Time use"), Number(plan.time_use, SHARE)),
        (_("Idle minutes on breaks"), Number(plan.break_minutes, WHOLE)),
        (_("Idle minutes in traffic"), Number(plan.rush_minutes, WHOLE)),
    ]


def _trips(days: Sequence[TruckDay]) -> Sheet:
    rows: list[Sequence[Value]] = [
        (
            *(day.truck.name, outing.number, day.yard.name),
            *map(time_of_day, (outing.trip.depart, outing.trip.back, outing.trip.done)),
            *(len(outing.visits), Number(round(outing.trip.km, 2), DECIMAL), _money(outing.trip.cost)),
            _("yes") if outing.toll else None,
        )
        for day in days
        for outing in day.outings
    ]
    times = (_("Leaves"), pgettext("at the yard", "Back"), _("Unloaded"))
    headings = (_("Truck"), _("Trip"), _("Yard"), *times, _("Cars"), _("Km"), _("Cost"), _("Toll road"))
    return Sheet(_("Trips"), headings, rows)


def _stops(plan: Plan, days: Sequence[TruckDay]) -> Sheet:
    rows: list[Sequence[Value]] = [
        (
            *(day.truck.name, outing.number, visit.number),
            *map(time_of_day, (visit.stop.arrive, visit.stop.start, visit.stop.leave)),
            *(sentences.place_on_truck(visit.on_truck), *_car_cells(visit.stop.car + 1, visit.car)),
            *_more_cells(visit.car),
            Number(risk_of(plan).late.get(visit.stop.car, 0.0), SHARE),
        )
        for day in days
        for outing in day.outings
        for visit in outing.visits
    ]
    stop = (pgettext("noun", "Stop"), _("Arrives"), _("Loads"), _("Leaves"), pgettext("on a truck", "Place"))
    car = (*_CAR_HEADINGS, *_MORE_HEADINGS)
    return Sheet(_("Stops"), (_("Truck"), _("Trip"), *stop, *car, _("Simulated days late")), rows)


def _breaks(days: Sequence[TruckDay]) -> Sheet:
    rows = [(day.truck.name, time_of_day(rest.start), rest.minutes) for day in days for rest in day.breaks]
    return Sheet(_("Breaks"), (_("Truck"), _("Starts"), _("Minutes")), rows)


def _brokers(plan: Plan) -> Sheet:
    rows: list[Sequence[Value]] = [
        (order.broker or sentences.UNNAMED_BROKER, _money(left.price), *_left_cells(left))
        for order in broker_orders(plan)
        for left in order.cars
    ]
    headings = (_("Broker"), _("Price"), *_CAR_HEADINGS, _("Why not on our trucks"), *_MORE_HEADINGS)
    return Sheet(_("Brokers"), headings, rows)


def _left_cells(left: LeftCar) -> tuple[Value, ...]:
    return *_car_cells(left.number, left.car), left.reason, *_more_cells(left.car)


def _car_cells(number: int, car: Car) -> tuple[Value, ...]:
    return (
        *(number, car.dealer, time_of_day(car.opens), time_of_day(car.closes), sentences.car_details(car)),
        *(car.postal_code, car.address, car.phone, car.notes),
    )


def _more_cells(car: Car) -> tuple[Value, ...]:
    return sentences.closed_hours(car), car.reference, car.vehicle, car.vin, car.plate


def _money(amount: float) -> Number:
    return Number(to_cents(amount), DOLLARS)
