"""A day to work out by hand: T1 takes A and B for $80 and is back at 09:10, and brokers take the rest."""

import datetime
from dataclasses import replace

from elv_core.model.plan import Plan
from elv_core.office import DayKey, Office
from elv_core.office.history.sample_week import send_as_it_is
from elv_core.office.history.sent_days import History
from elv_core.office.tracking.reports import Kind, Report
from elv_core.office.tracking.verbs import trip_seen
from tests.days import car, tiny_day

DATE = datetime.date(2026, 3, 31)
MARCH = datetime.date(2026, 3, 1)
CARS = [
    car("A", closes=9 * 60),
    car("B", closes=9 * 60),
    car("C", broker="Nord", broker_price=60.0, reference="=1+1"),
    car("D", broker="Nord", broker_price=70.0),
    car("E", broker="Nord", broker_price=80.0),
    car("F", broker_price=95.5),
]


def tap(kind, minute=None, car=None, truck="T1", trip=0, by_phone=True):
    """A report, once it is given the version sent."""
    return lambda sent: Report(
        kind=kind,
        minute=minute,
        truck=truck,
        car=None if car is None else sent.car_ids[car],
        trip=trip_seen(sent, truck, trip),
        by_phone=by_phone,
    )


def of_broker(kind, car):
    return lambda sent: Report(kind=kind, car=sent.car_ids[car], offer=sent.plan.brokered[car])


ALL_COLLECTED = [
    tap(Kind.LOADED, 8 * 60 + 30, 0),
    tap(Kind.LOADED, 9 * 60, 1),
    *(of_broker(Kind.LOADED, car) for car in range(2, 6)),
]


def plan_of(load=(0, 1), cancelled=()):
    day = tiny_day(CARS)
    return Plan.of_routes(replace(day, choices=replace(day.choices, cancelled=frozenset(cancelled))), {"T1": [load]})


def send(*reports, plan=None, date=DATE):
    """Send the plan as that date's next version, report on it, and look back."""
    office, key = Office(), DayKey(date)
    sent = send_as_it_is(office, key, plan or plan_of(), "Test")
    office.report(key, [report(sent) for report in reports])
    return History(office).sent_day(office.day(key))


def saved_day(date=DATE):
    return Office().day(DayKey(date))
