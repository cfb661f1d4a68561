"""What is handed to each driver and to each broker. Neither sees the other's cars, or our costs."""

from urllib.parse import urlencode

from elv_core.exports.itinerary.sentences import day_name, travel_note
from elv_core.exports.itinerary.trucks_and_brokers import Outing, TruckDay, broker_orders
from elv_core.exports.templating import render
from elv_core.model.cars import Car, Place
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.roads.postal import locate


def driver_sheet(problem: Problem, day: TruckDay) -> str:
    outings = [(outing, navigation_link(day, outing)) for outing in day.outings]
    return render(
        "plan/driver.html", day=day, outings=outings, date=day_name(problem), travel_note=travel_note(problem)
    )


def broker_sheet(plan: Plan, broker: str | None) -> str:
    problem, order = plan.problem, next(order for order in broker_orders(plan) if order.broker == broker)
    return render(
        "plan/broker.html",
        title=f"Order for {order.broker}" if order.broker else "Order for brokers",
        order=order,
        yards=problem.settings.yards,
        date=day_name(problem),
        travel_note=travel_note(problem),
    )


def navigation_link(day: TruckDay, outing: Outing) -> str:
    """Google Maps directions from where the driver is, by the stops, to the yard. Empty if a place is not known."""
    stops = [_destination(visit.car) for visit in outing.visits]
    if day.yard_place is None or not all(stops):
        return ""
    waypoints = "|".join(stop for number, stop in enumerate(stops) if number == 0 or stop != stops[number - 1])
    query = {"api": 1, "destination": _coordinates(day.yard_place), "waypoints": waypoints, "travelmode": "driving"}
    return f"https://www.google.com/maps/dir/?{urlencode(query)}"


def _destination(car: Car) -> str:
    """The list's own coordinates, else its address, which finds the door better than a postal code's centre."""
    if car.address and car.place in (None, locate(car.postal_code)):
        address = car.address.replace("|", " ")
        return address if car.postal_code in address.upper() else f"{address}, {car.postal_code}"
    return _coordinates(car.place) if car.place else ""


def _coordinates(place: Place) -> str:
    return f"{place.latitude:.6f},{place.longitude:.6f}"
