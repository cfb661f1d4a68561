"""What each driver and broker is handed, in their own language. Neither sees the other's cars, or our costs."""

from urllib.parse import urlencode

from elv_core.dealers.book import is_only_on_street
from elv_core.exports.itinerary.sentences import travel_note, yard_address
from elv_core.exports.itinerary.trucks_and_brokers import Outing, TruckDay, broker_orders, yard_for
from elv_core.exports.plan.edition import Edition, dateline
from elv_core.exports.plan.qr_code import qr_svg
from elv_core.exports.templating import render
from elv_core.language import _, current_language, speaking
from elv_core.model.cars import Car, Place
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Yard
from elv_core.roads.postal import locate


def driver_sheet(problem: Problem, day: TruckDay, edition: Edition | None = None) -> str:
    phone_link = edition.truck_links.get(day.truck.name) if edition else None
    chosen = edition.driver_languages.get(day.truck.name) if edition else None
    with speaking(chosen or day.truck.language or current_language()):
        return render(
            "plan/driver.html",
            day=day,
            directions={outing.id: navigation_link(day, outing) for outing in day.outings},
            phone_link=phone_link,
            qr_code=phone_link and qr_svg(phone_link),
            dateline=dateline(problem, edition),
            travel_note=travel_note(problem),
        )


def broker_sheet(plan: Plan, broker: str | None, edition: Edition | None = None) -> str:
    problem, order = plan.problem, next(order for order in broker_orders(plan) if order.broker == broker)
    chosen = edition.broker_languages.get(broker) if edition and broker else None
    link = edition.broker_links.get(broker) if edition and broker else None
    yards = {left.number: problem.settings.yards[yard_for(problem, left.number - 1)] for left in order.cars}
    with speaking(chosen or problem.rates.language_of(broker) or current_language()):
        return render(
            "plan/broker.html",
            title=_("Order for {broker}", broker=broker) if broker else _("Order for brokers"),
            order=order,
            yards={number: yard_address(yard) for number, yard in yards.items()},
            link=link,
            qr_code=link and qr_svg(link),
            dateline=dateline(problem, edition),
            travel_note=travel_note(problem),
        )


def navigation_link(day: TruckDay, outing: Outing) -> str:
    """Google Maps directions from where the driver is, by the stops, to the yard. Empty if a place is not known."""
    stops = [_destination(visit.car) for visit in outing.visits]
    if day.yard_place is None or not all(stops):
        return ""
    waypoints = "|".join(stop for number, stop in enumerate(stops) if number == 0 or stop != stops[number - 1])
    return _directions(destination=_yard_destination(day.yard, day.yard_place), waypoints=waypoints)


def directions_to(goal: Car | Place | None) -> str:
    """Google Maps directions from where the driver is. Empty if the place is not known."""
    destination = _destination(goal) if isinstance(goal, Car) else _coordinates(goal) if goal else ""
    return destination and _directions(destination=destination)


def directions_to_yard(yard: Yard, place: Place | None) -> str:
    return _directions(destination=_yard_destination(yard, place)) if place else ""


def _directions(**places: str) -> str:
    return f"https://www.google.com/maps/dir/?{urlencode({'api': 1, **places, 'travelmode': 'driving'})}"


def _destination(car: Car) -> str:
    """Its own coordinates, else its address, which finds the door better than the middle of a code or a street."""
    if car.address and is_only_on_street(car):
        return _written(car.address, "")
    if car.address and car.place in (None, locate(car.postal_code)):
        return _written(car.address, car.postal_code)
    return _coordinates(car.place) if car.place else ""


def _yard_destination(yard: Yard, place: Place) -> str:
    return _written(yard.address, yard.postal_code) if yard.address and yard.latitude is None else _coordinates(place)


def _written(address: str, postal_code: str) -> str:
    address = address.replace("|", " ")
    return address if postal_code in address.upper() else f"{address}, {postal_code}"


def _coordinates(place: Place) -> str:
    return f"{place.latitude:.6f},{place.longitude:.6f}"
