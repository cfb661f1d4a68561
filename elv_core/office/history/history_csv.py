"""The days that were sent as one list, a row a car, for programs and for a replay."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from elv_core.intake.car_list.headings import TEMPLATE
from elv_core.intake.writing import car_cells
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.units import rest_of, to_cents
from elv_core.office import Day
from elv_core.office.history.charges import charges_of
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.verbs import UNNAMED_BROKER

_ALWAYS = ("date", "collected_by", "actual_cost", "status", "assigned_to", "yard")


def cars_as_served(day: Day) -> dict[int, Car]:
    """By id. Only a report fills `collected_by` and `actual_cost`."""
    costs: dict[int, float] = defaultdict(float)
    spent = 0.0
    for charge in charges_of(day.outcome) if day.outcome else ():
        if charge.reported:  # each takes up the rounding so far, so that the day adds up to the cent
            costs[charge.car] = to_cents(costs[charge.car] + rest_of(spent + charge.amount, spent))
            spent += charge.amount
    return {
        fate.id: replace(
            fate.booking.car,
            date=day.key.date,
            # A list may not put a last date before the date, as a car that was moved past it would.
            last_date=fate.car.last_date and max(fate.car.last_date, day.key.date),
            actual_cost=costs.get(fate.id),
            collected_by=_carrier(fate) if fate.status == "collected" else "",
        )
        for fate in day.cars
    }


def cars_to_study(day: Day) -> list[Car]:
    """Not those that were cancelled or failed: no plan could have collected them, and they may be on a later day."""
    return [car for car_id, car in cars_as_served(day).items() if day.book[car_id].status in ("collected", "planned")]


def history_csv(days: Iterable[Day]) -> str:
    """Of the days that were sent or reported on. A car that is no longer wanted is in it only if it was sent out."""
    rows = [row for day in days if day.outcome for car_id, row in rows_of(day).items() if car_id in day.outcome.numbers]
    in_use = [name for name in (rows[0] if rows else TEMPLATE) if name in TEMPLATE or any(row[name] for row in rows)]
    text = io.StringIO()
    columns = [*(name for name in in_use if name not in _ALWAYS), *_ALWAYS]
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def rows_of(day: Day) -> dict[int, dict[str, str]]:
    """Every column, by the car's id. A car that was moved is another day's, unless a truck had already gone for it."""
    rates, served = day.outcome.plan.problem.rates if day.outcome else day.rates, cars_as_served(day)
    return {
        fate.id: car_cells(with_price(served[fate.id], rates))
        | {
            "status": "cancelled" if fate.status == "moved" else fate.status,
            "assigned_to": _carrier(fate),
            "yard": day.key.yard,
        }
        for fate in day.cars
        if fate.status != "moved" or served[fate.id].actual_cost
    }


def with_price(car: Car, rates: RateCard) -> Car:
    """With the rate card's offer on its row, where it has none, so that the list can be planned by itself."""
    offer = rates.offer(car) if car.broker_price is None else None
    return replace(car, broker_price=offer.price, broker=offer.broker or "") if offer else car


def _carrier(fate: Fate) -> str:
    return fate.truck or (fate.offer.broker or UNNAMED_BROKER if fate.offer else "")
