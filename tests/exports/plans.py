"""Small plans to export: one whose figures can be worked out by hand, and one full of awkward text."""

import re
from dataclasses import replace
from html import unescape
from io import BytesIO

import openpyxl

from elv_core.exports.plan.workbook import plan_workbook
from elv_core.model.brokers import Rate, RateCard
from elv_core.model.cars import Place
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck, Yard
from elv_core.planning import build_problem
from tests.days import car, tiny_day

AWKWARD = (
    "<b>Bold</b> & Sons",
    "</script>Auto",
    "${1+1} `Auto`",
    "{{7*7}} {% Auto",
    "=1+1",
    "**Best** $5 or $6 [cars](x)",
    '"><img src=x onerror=document.title=1>',
    "<r>Côté & fils</r>",
    "../Up\\stairs",
)


def text_of(html):
    return unescape(re.sub(r"<[^>]*>", "", html.partition("<body>")[2]))


def sheets_of(plan):
    book = openpyxl.load_workbook(BytesIO(plan_workbook(plan)))
    return {sheet.title: list(sheet.values) for sheet in book}


def small_plan(**rules):
    """T1 takes A, B and C on one trip of 40 km for $90, and is busy for 130 minutes. D and E go to brokers."""
    cars = [
        car("A", 540, 550, address="1 rue Une", postal_code="H7E 4P2", place=Place(45.5, -73.6), notes="Ring twice"),
        car("B", 600, 610, phone="(450) 555-0100 ext. 4", place=Place(45.51, -73.61)),
        car("C", place=Place(45.52, -73.62)),
        car("D", broker_price=None, postal_code="H1A 1A1"),
        car("E", broker_price=None, postal_code="J7M 1J5"),
        car("F", opens=60, closes=120, broker_price=None),
    ]
    rates = RateCard((Rate("Hook", "H", 11.0), Rate("Winch", "J", 22.0)))
    return Plan.of_routes(replace(tiny_day(cars, **rules), rates=rates), {"T1": [(0, 1, 2)]})


def awkward_plan():
    """Each awkward text names a truck, its dealer, a broker and its dealer, and is in every free field."""
    cars, rates = [], []
    for number, text in enumerate(AWKWARD):
        details = {"address": text, "phone": text, "notes": text, "broker_price": None}
        cars.append(car(text, place=Place(45.5 + number / 40, -73.5), **details))
        cars.append(car(text, place=Place(45.5 + number / 40, -73.9), postal_code=f"H{number}A", **details))
        rates.append(Rate(text, f"H{number}", 50.0))
    cars.append(car(AWKWARD[6], opens=0, closes=1, broker_price=None))
    settings = Settings(yards=[Yard(name=AWKWARD[0])], trucks=[Truck(name=text) for text in AWKWARD])
    routes = {text: [(2 * number,)] for number, text in enumerate(AWKWARD)}
    return Plan.of_routes(build_problem(cars, settings, RateCard(tuple(rates))), routes)
