"""Lists and rate cards in the template's columns and spellings. Each reads back the same."""

import csv
import io
from collections.abc import Sequence

import xlsxwriter

from elv_core.intake.car_list.headings import TEMPLATE
from elv_core.intake.rates import EVERYWHERE, RATES
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.units import hh_mm
from elv_core.roads.postal import locate

_NUMBER_COLUMNS = ("price", "broker_price", "latitude", "longitude", "loading_minutes", "actual_cost")


def write_list(cars: Sequence[Car]) -> str:
    """CSV for programs. A name such as =1+1 stays as typed: any mark that hid it from Excel would change it."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(list_rows(cars))
    return text.getvalue()


def list_workbook(cars: Sequence[Car]) -> bytes:
    """An xlsx file for people. Its cells have types, so =1+1 is no formula and 007 is no number."""
    return _workbook("Cars", list_rows(cars))


def rates_workbook(card: RateCard) -> bytes:
    rows = [[rate.broker, rate.postal_prefix or EVERYWHERE, price_text(rate.price)] for rate in card.rates]
    return _workbook("Rates", [list(RATES.columns), *rows])


def _workbook(name: str, rows: Sequence[Sequence[str]]) -> bytes:
    content, header = io.BytesIO(), rows[0]
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(name)
        as_text = workbook.add_format({"num_format": "@"})
        sheet.write_row(0, 0, header, workbook.add_format({"bold": True}))
        for row_index, row in enumerate(rows[1:], 1):
            for index, cell in enumerate(row):
                if cell and header[index] in _NUMBER_COLUMNS:
                    sheet.write_number(row_index, index, float(cell))
                elif cell:
                    sheet.write_string(row_index, index, cell, as_text)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return content.getvalue()


def list_rows(cars: Sequence[Car]) -> list[list[str]]:
    """The header and a row a car: the template's eight columns, then the optional ones that are in use."""
    rows = [_cells(car) for car in cars]
    header = [name for name in (rows[0] if rows else TEMPLATE) if name in TEMPLATE or any(row[name] for row in rows)]
    return [header, *([row[name] for name in header] for row in rows)]


def yes_or_no_text(answer: bool) -> str:
    return "yes" if answer else "no"


def price_text(amount: float | None) -> str:
    if amount is None:
        return ""
    # Three decimals would read as a thousand: 1.250.
    return next((text for digits in (2, 4) if float(text := f"{amount:.{digits}f}") == amount), repr(amount))


def _cells(car: Car) -> dict[str, str]:
    own_place = car.place if car.place != locate(car.postal_code) else None
    return {
        "dealer": car.dealer,
        "postal_code": car.postal_code,
        "opens": hh_mm(car.opens),
        "closes": hh_mm(car.closes),
        "four_wheel_drive": yes_or_no_text(car.four_wheel_drive),
        "size": car.size.value,
        "towable": yes_or_no_text(car.towable),
        "broker_price": price_text(car.broker_price),
        "latitude": f"{own_place.latitude}" if own_place else "",
        "longitude": f"{own_place.longitude}" if own_place else "",
        "loading_minutes": "" if car.loading_minutes is None else str(car.loading_minutes),
        "address": car.address,
        "phone": car.phone,
        "notes": car.notes,
        "date": car.date.isoformat() if car.date else "",
        "actual_cost": price_text(car.actual_cost),
        "collected_by": car.collected_by,
        "closed": ", ".join(f"{hh_mm(start)}-{hh_mm(end)}" for start, end in car.closed),
        "broker": car.broker,
        "reference": car.reference,
        "vehicle": car.vehicle,
        "vin": car.vin,
        "plate": car.plate,
    }
