"""A small day that was sent, and a phone's side of the exchange."""

import io
import json
import re
import secrets
import time

from PIL import Image

from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.office import DayKey
from elv_core.office.days.planning import Planned
from elv_core.office.days.record import Wishes
from elv_core.office.days.verbs import add_version
from elv_core.office.history.sample_week import send_as_it_is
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
    car("Foxtrot", broker_price=91.0, broker="Nord"),
    car("Golf", broker_price=76.54, broker="Sud"),
]
ROUTES = {"T1": [(0, 1), (2,)], "T2": [(3,)]}


def send(office, routes=ROUTES, *, cars=CARS, date=None):
    key = DayKey(date or office.today())
    send_as_it_is(office, key, Plan.of_routes(tiny_day(cars, TRUCKS), routes), "Planned")
    return office.day(key)


def draft(office, day):
    with office.writing() as ledger:
        add_version(ledger, ledger.day(day.key), Planned(day.sent.plan, day.sent.car_ids, Wishes()), "A draft")


def tap(kind, car=None, **details):
    made = {"id": secrets.token_hex(8), "kind": kind, "version": 1, "trip": 0, "car": car, "at": 1000 * time.time()}
    return made | details


def call(*taps, **details):
    return {"now": 1000 * time.time(), "taps": taps, **details}


def start_in(page):
    return json.loads(re.search(r'id="start">(.*?)</script>', page, re.DOTALL)[1])


def day_in(page):
    return start_in(page)["day"]


def post(client, link, *taps, **details):
    return client.post(f"{link}/taps", json=call(*taps, **details)).json()


def picture(size=(800, 600), form="JPEG", **options):
    file = io.BytesIO()
    Image.new("RGB", size, "teal").save(file, form, **options)
    return file.getvalue()
