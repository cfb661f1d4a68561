"""A plan as data, for other programs. It is always English, cars count from 1, and money is rounded only here."""

import math
from typing import Any

from elv_core.exports.itinerary.trucks_and_brokers import Outing, TruckDay, truck_days, uncollected_cars
from elv_core.language import speaking
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.risk import Risk, holding_cost, holds, risk_of
from elv_core.model.units import hh_mm, rest_of, to_cents
from elv_core.planning import plan_warnings
from elv_core.waiting.in_words import why_it_waits

FORMAT = 1


@speaking("en")
def plan_json(plan: Plan) -> dict[str, Any]:
    """The plan as `elv plan --json` prints it. It raises no error of its own.

    Args:
        plan: The plan to describe.

    Returns:
        Data for `json.dumps`, always in English. Cars count from 1, times are HH:MM, and money is rounded to cents.
    """
    cost, cars, risk = plan.cost, plan.problem.cars, risk_of(plan)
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
        "idle": {"break_minutes": plan.break_minutes, "rush_minutes": plan.rush_minutes},
        "risk": {"any_late": _share(risk.any_late), "any_overtime": _share(risk.any_overtime)},
        **({"holds": _holding(plan, risk)} if plan.problem.settings.rules.holds else {}),
        "trucks": [_truck(day, risk) for day in truck_days(plan)],
        "brokered": [
            {**car_json(car, cars[car]), "broker": offer.broker, "price": to_cents(offer.price)}
            for car, offer in plan.brokered.items()
        ],
        "uncollected": [
            {**car_json(left.number - 1, left.car), "reason": str(left.reason)} for left in uncollected_cars(plan)
        ],
        "waiting": [_waiting(plan, car) for car in sorted(plan.problem.choices.waiting)],
        **({"coming_days": coming_days_json(plan)} if plan.problem.coming_days else {}),
        "cancelled": [car_json(car, cars[car]) for car in sorted(plan.problem.choices.cancelled)],
        "warnings": list(map(str, plan_warnings(plan))),
    }


def car_json(index: int, car: Car) -> dict[str, Any]:
    """With as much of the car's identity as the list gives."""
    identity = {"reference": car.reference, "vehicle": car.vehicle, "vin": car.vin, "plate": car.plate}
    return {"car": index + 1, "dealer": car.dealer, **{key: value for key, value in identity.items() if value}}


def _waiting(plan: Plan, car: int) -> dict[str, Any]:
    wait = plan.problem.choices.waiting[car]
    costs = {"cost_today": wait.cost_today, "expected_cost_later": wait.cost_later}
    return {
        **car_json(car, plan.problem.cars[car]),
        "last_day": wait.last_day.isoformat(),
        **{key: None if cost is None else to_cents(cost) for key, cost in costs.items()},
        "reason": str(why_it_waits(plan.problem, car)),
    }


def coming_days_json(plan: Plan) -> list[dict[str, Any]]:
    waiting = plan.problem.choices.waiting
    return [
        {
            "date": day.date.isoformat(),
            "due": [car + 1 for car in sorted(waiting) if waiting[car].last_day == day.date],
            "booked_cars": day.booked,
            "expected_new_cars": round(day.unknown),
            "expected_time_use": round(day.time_use, 2),
        }
        for day in plan.problem.coming_days
    ]


def _holding(plan: Plan, risk: Risk) -> dict[str, Any]:
    cost = holding_cost(plan)
    return {
        "asked": plan.problem.settings.rules.holds,
        "share": _share(1 - risk.any_trouble),
        "met": holds(plan),
        "extra_cost": cost and {"least": to_cents(cost[0]), "most": to_cents(cost[1])},
    }


def _share(share: float) -> float:
    return round(float(share), 4)


def _lower_bound(plan: Plan) -> float | None:
    if plan.status == "optimal":
        return to_cents(plan.cost.total)
    # Rounded down, so that it is still a bound.
    return None if plan.lower_bound is None else math.floor(round(plan.lower_bound * 100, 4)) / 100


def _truck(day: TruckDay, risk: Risk) -> dict[str, Any]:
    return {
        "name": day.truck.name,
        "trips": [_trip(outing, risk) for outing in day.outings],
        "breaks": [{"start": hh_mm(rest.start), "minutes": rest.minutes} for rest in day.breaks],
    }


def _trip(outing: Outing, risk: Risk) -> dict[str, Any]:
    trip = outing.trip
    return {
        "depart": hh_mm(trip.depart),
        "stops": [
            {
                **car_json(visit.stop.car, visit.car),
                "arrive": hh_mm(visit.stop.arrive),
                "start": hh_mm(visit.stop.start),
                "place": visit.on_truck,
                "late_risk": _share(risk.late.get(visit.stop.car, 0.0)),
            }
            for visit in outing.visits
        ],
        "back": hh_mm(trip.back),
        "done": hh_mm(trip.done),
        "km": round(trip.km, 2),
        "cost": to_cents(trip.cost),
        "toll": outing.toll,
    }
