"""All that the map draws, as plain data. `templates/map.js` puts each string on the page as text."""

import base64
import json
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from elv_core.exports.itinerary.sentences import car_details, whereabouts, window
from elv_core.exports.itinerary.trucks_and_brokers import Outing, TruckDay, truck_days
from elv_core.exports.map.backdrop import backdrop
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.travel import TravelSource
from elv_core.model.units import clock, counted, distance, dollars
from elv_core.roads import postal
from elv_core.roads.contract import Point

Json = dict[str, Any]

_MONTREAL = (45.55, -73.7)  # for a map with nothing to show
_SOURCE_CREDITS: dict[TravelSource, str] = {
    "estimate": "Straight lines, estimated distances",
    "osrm": "Roads: OSRM, © OpenStreetMap contributors",
    "matrix": "Straight lines, distances from your table",
}


def packed_map(plan: Plan, *, highlight: Collection[int] = (), tiles: bool = True) -> str:
    """The data as base64 JSON, which neither Jinja, HTML nor JavaScript can read anything into."""
    return base64.b64encode(
        json.dumps(map_data(plan, frozenset(highlight), tiles), separators=(",", ":")).encode()
    ).decode()


def map_data(plan: Plan, highlight: Collection[int], tiles: bool) -> Json:
    problem, days = plan.problem, truck_days(plan)
    points = [(place.latitude, place.longitude) for place in problem.places if place] or [_MONTREAL]
    brokered = [
        pin
        for car, offer in plan.brokered.items()
        for pin in _pin(
            problem.cars[car], car, highlight, f"To {offer.broker or 'a broker'} for {dollars(offer.price)}"
        )
    ]
    uncollected = [pin for car in plan.uncollected for pin in _pin(problem.cars[car], car, highlight, "Not collected")]
    street_map, unplaced = problem.settings.map, sum(car.place is None for car in problem.cars)
    return {
        "trucks": [_truck(day, problem.table.source, highlight) for day in days if day.outings],
        "brokered": brokered,
        "uncollected": uncollected,
        "yards": [
            {"at": (place.latitude, place.longitude), "title": f"Yard: {yard.name}"}
            for yard, place in zip(problem.settings.yards, problem.yard_places, strict=True)
            if place
        ],
        "note": f"Not on the map: {counted(unplaced, 'car')} with no place" if unplaced else "",
        "centre": points[0],
        "backdrop": backdrop(points),
        "tiles": {"url": street_map.tiles_url if tiles else "", "credit": street_map.tiles_credit},
        "credits": [_SOURCE_CREDITS[problem.table.source], postal.CREDIT],
    }


def _truck(day: TruckDay, source: TravelSource, highlight: Collection[int]) -> Json:
    return {
        "name": day.truck.name,
        "count": day.cars,
        "fill": day.colour.fill,
        "ink": day.colour.ink,
        "trips": [_trip(day, outing, source, highlight) for outing in day.outings],
    }


def _trip(day: TruckDay, outing: Outing, source: TravelSource, highlight: Collection[int]) -> Json:
    trip, name = outing.trip, f"{day.truck.name}, trip {outing.number}"
    return {
        "title": f"{name}: {clock(trip.depart)}–{clock(trip.done)}, {distance(trip.km)}",
        "legs": [
            {"steps": _steps(line.points), "homeward": line.homeward, "dashed": source == "osrm" and not line.on_roads}
            for line in outing.lines
        ],
        "stops": [
            {**pin, "label": visit.number}
            for visit in outing.visits
            for pin in _pin(
                visit.car, visit.stop.car, highlight, f"{name}: loads at {clock(visit.stop.start)}, {visit.on_truck}"
            )
        ],
    }


def _pin(car: Car, index: int, highlight: Collection[int], fate: str) -> list[Json]:
    """The car's pin; none if it has no place."""
    if car.place is None:
        return []
    lines = [fate, f"Car {index + 1}, {car_details(car)}", f"Window {window(car)}", whereabouts(car)]
    at = (car.place.latitude, car.place.longitude)
    return [{"at": at, "title": car.dealer_label, "lines": lines, "highlighted": index in highlight}]


def _steps(points: Sequence[Point]) -> list[int]:
    """Latitudes and longitudes in turn, in steps of 0.00001° from the point before: a fifth of the text."""
    return list(map(int, np.diff(np.rint(1e5 * np.array(points)), axis=0, prepend=0).flat))
