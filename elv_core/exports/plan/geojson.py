"""The plan as GeoJSON: a line for each trip, and a point for each car and yard."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from elv_core.exports.itinerary.sentences import travel_note
from elv_core.exports.itinerary.trucks_and_brokers import TruckDay, truck_days
from elv_core.exports.plan.json_data import car_json
from elv_core.language import speaking
from elv_core.model.cars import Place
from elv_core.model.plan import Plan
from elv_core.model.units import hh_mm, to_cents

Json = dict[str, Any]


@speaking("en")
def routes_geojson(plan: Plan) -> Json:
    problem, cars = plan.problem, plan.problem.cars
    features = [feature for day in truck_days(plan) for feature in _truck_features(day)]
    for car, offer in plan.brokered.items():
        order = {"broker": offer.broker, "price": to_cents(offer.price)}
        features.append(_point(cars[car].place, kind="brokered", **car_json(car, cars[car]), **order))
    for car in plan.uncollected:
        features.append(_point(cars[car].place, kind="uncollected", **car_json(car, cars[car])))
    for yard, place in zip(problem.settings.yards, problem.yard_places, strict=True):
        features.append(_point(place, kind="yard", name=yard.name))
    source = {"travel_source": problem.table.source, "travel_note": str(travel_note(problem))}
    return {"type": "FeatureCollection", **source, "features": features}


def _truck_features(day: TruckDay) -> Iterator[Json]:
    for outing in day.outings:
        trip, ours = outing.trip, {"truck": day.truck.name, "trip": outing.number}
        points = [[lon, lat] for (lat, lon), _ in groupby(point for line in outing.lines for point in line.points)]
        yield _feature(
            {"type": "LineString", "coordinates": points} if len(points) > 1 else None,
            kind="trip",
            **ours,
            depart=hh_mm(trip.depart),
            done=hh_mm(trip.done),
            km=round(trip.km, 2),
            cost=to_cents(trip.cost),
            follows_roads=bool(outing.lines) and all(line.on_roads for line in outing.lines),
            toll=outing.toll,
            stroke=day.colour.fill,
        )
        for visit in outing.visits:
            car = {**car_json(visit.stop.car, visit.car), "place": visit.on_truck}
            yield _point(visit.car.place, kind="stop", **ours, stop=visit.number, **car, start=hh_mm(visit.stop.start))


def _point(at: Place | None, **properties: object) -> Json:
    return _feature({"type": "Point", "coordinates": [at.longitude, at.latitude]} if at else None, **properties)


def _feature(geometry: Json | None, **properties: object) -> Json:
    return {"type": "Feature", "geometry": geometry, "properties": properties}
