"""A plan as data, for other programs. Cars count from 1, and money is rounded to cents only here."""

import math
from typing import Any

from elv_core.exports.itinerary.trucks_and_brokers import Outing, truck_days, uncollected_cars
from elv_core.model.plan import Plan
from elv_core.model.units import clock, rest_of, to_cents
from elv_core.planning import plan_warnings

FORMAT = 1


def plan_json(plan: Plan) -> dict[str, Any]:
    cost, cars = plan.cost, plan.problem.cars
    return {
        "format": FORMAT,
        "method": plan.method,
        "status": plan.status,
        "lower_bound": _lower_bound(plan),
        "solve_seconds": round(plan.solve_seconds, 3),
        "travel_source": plan.problem.table.source,
        "respects_choices": bool(plan.problem.choices),
        "cost": {
            "trips": to_cents(cost.trips),
            "brokers": to_cents(cost.brokers),
            "cash": to_cents(cost.cash),
            "idle_minutes": cost.idle_minutes,
            "idle_cost": rest_of(cost.total, cost.cash),
            "total": to_cents(cost.total),
        },
        "trucks": [{"name": day.truck.name, "trips": list(map(_trip, day.outings))} for day in truck_days(plan)],
        "brokered": [
            {"car": car + 1, "dealer": cars[car].dealer, "broker": offer.broker, "price": to_cents(offer.price)}
            for car, offer in plan.brokered.items()
        ],
        "uncollected": [
            {"car": left.number, "dealer": left.car.dealer, "reason": left.reason} for left in uncollected_cars(plan)
        ],
        "cancelled": [{"car": car + 1, "dealer": cars[car].dealer} for car in sorted(plan.problem.choices.cancelled)],
        "warnings": plan_warnings(plan),
    }


def _lower_bound(plan: Plan) -> float | None:
    if plan.status == "optimal":
        return to_cents(plan.cost.total)
    # Rounded down, so that it is still a bound.
    return None if plan.lower_bound is None else math.floor(round(plan.lower_bound * 100, 4)) / 100


def _trip(outing: Outing) -> dict[str, Any]:
    trip = outing.trip
    return {
        "depart": clock(trip.depart),
        "stops": [
            {
                "car": visit.stop.car + 1,
                "dealer": visit.car.dealer,
                "arrive": clock(visit.stop.arrive),
                "start": clock(visit.stop.start),
                "place": visit.on_truck,
            }
            for visit in outing.visits
        ],
        "back": clock(trip.back),
        "done": clock(trip.done),
        "km": round(trip.km, 2),
        "cost": to_cents(trip.cost),
    }
