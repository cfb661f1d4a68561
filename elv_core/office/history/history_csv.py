"""The days that were sent as one list, a row a car, for programs and for a replay."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from elv_core.intake.writing import list_rows
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.units import rest_of, to_cents
from elv_core.office import Day
from elv_core.office.history.charges import charges_of
from elv_core.office.history.sent_days import History, SentDay
from elv_core.office.tracking.verbs import UNNAMED_BROKER

_ALWAYS = ("date", "collected_by", "actual_cost", "status", "assigned_to", "yard")


def cars_as_served(day: SentDay) -> list[Car]:
    """In the outcome's order. Only a report fills `collected_by` and `actual_cost`."""
    costs: dict[int, float] = defaultdict(float)
    spent = 0.0
    for charge in charges_of(day.outcome):
        if charge.reported:  # each takes up the rounding so far, so that the day adds up to the cent
            costs[charge.car] = to_cents(costs[charge.car] + rest_of(spent + charge.amount, spent))
            spent += charge.amount
    return [
        replace(
            fate.car,
            date=day.date,
            actual_cost=costs.get(place),
            collected_by=_carrier(day, place) if fate.status == "collected" else "",
        )
        for place, fate in enumerate(day.outcome.cars)
    ]


def cars_to_study(history: History, day: Day) -> list[Car]:
    """Not those that were cancelled or failed: no plan could have collected them, and they may be on a later day."""
    if sent := history.sent_day(day):
        served = zip(cars_as_served(sent), sent.outcome.cars, strict=True)
        return [car for car, fate in served if fate.status in ("collected", "planned")]
    return [replace(fate.car, date=day.key.date) for fate in day.cars if fate.is_open]


def history_csv(days: Iterable[SentDay]) -> str:
    cars, fates = [], []
    for day in days:
        for place, (fate, car) in enumerate(zip(day.outcome.cars, cars_as_served(day), strict=True)):
            # A car that was moved is another day's, unless a truck had already gone for it.
            if fate.status != "moved" or car.actual_cost:
                status = "cancelled" if fate.status == "moved" else fate.status
                cars.append(with_price(car, day.outcome.plan.problem.rates))
                fates.append({"status": status, "assigned_to": _carrier(day, place), "yard": day.yard})
    header, *rows = list_rows(cars)
    text = io.StringIO()
    writer = csv.DictWriter(text, [*(name for name in header if name not in _ALWAYS), *_ALWAYS], lineterminator="\n")
    writer.writeheader()
    writer.writerows(dict(zip(header, row, strict=True)) | fate for row, fate in zip(rows, fates, strict=True))
    return text.getvalue()


def with_price(car: Car, rates: RateCard) -> Car:
    """With the rate card's offer on its row, where it has none, so that the list can be planned by itself."""
    offer = rates.offer(car) if car.broker_price is None else None
    return replace(car, broker_price=offer.price, broker=offer.broker or "") if offer else car


def _carrier(day: SentDay, place: int) -> str:
    fate = day.outcome.cars[place]
    return fate.truck or (fate.offer.broker or UNNAMED_BROKER if fate.offer else "")
