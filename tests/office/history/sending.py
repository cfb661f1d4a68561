"""A day to work out by hand: T1 takes A and B for $80 and is back at 09:10, and brokers take the rest."""

import datetime
from dataclasses import replace

from elv_core.office.history.sent_days import Records
from elv_core.model.plan import Plan
from elv_core.workdays import DayKey, Workdays
from elv_core.workdays.facts.recording import record
from elv_core.workdays.facts.reports import Kind, Report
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


def tap(kind, minute=None, car=None):
    return Report(kind, 1, minute, "T1", 0, car, by_phone=True)


def of_broker(kind, car):
    return Report(kind, 1, car=car)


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
    workdays = Workdays()
    day = workdays.send(workdays.save_version(workdays.day(DayKey(date)), plan or plan_of(), "Test"))
    record(workdays, day, reports)
    return Records(workdays).sent_day(workdays.day(day.key))
