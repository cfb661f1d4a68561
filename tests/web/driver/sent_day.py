"""A small day that was sent, and a phone's side of the exchange."""

import datetime
import json
import re
import secrets
import time

from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.workdays import DayKey
from elv_core.workdays.versions import Planned
from tests.days import car, tiny_day

TRUCKS = [Truck(name="T1", trip_cost=53.17, km_cost=1), Truck(name="T2", language="fr")]
CARS = [
    car(
        "Alpha", reference="S-204", vehicle="2009 Civic", vin="2HGFA16509H012345", plate="K47 XBT", phone="514 555-0101"
    ),
    car("Bravo", closed=((720, 780),)),
    car("Charlie"),
    car("Delta"),
    car("Echo", broker_price=87.65, broker="Nord"),
]
ROUTES = {"T1": [(0, 1), (2,)], "T2": [(3,)]}


def send(workdays, routes=ROUTES, *, cars=CARS, date=None):
    plan = Plan.of_routes(tiny_day(cars, TRUCKS), routes)
    day = workdays.day(DayKey(date or datetime.date.today()))
    return workdays.send(workdays.save_version(day, Planned(plan, len(cars)), "Planned"))


def tap(kind, car=None, **details):
    made = {"id": secrets.token_hex(8), "kind": kind, "version": 1, "trip": 0, "car": car, "at": 1000 * time.time()}
    return made | details


def call(*taps, **details):
    return {"now": 1000 * time.time(), "taps": taps, **details}


def day_in(page):
    return json.loads(re.search(r'id="start">(.*?)</script>', page, re.DOTALL)[1])["day"]
