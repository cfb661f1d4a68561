"""Lists in the template's columns and spellings, and workbooks of any table. Each reads back the same."""

import codecs
import csv
import io
from collections.abc import Sequence

import xlsxwriter

from elv_core.dealers.book import is_only_on_street
from elv_core.intake.car_list.headings import LIST, TEMPLATE
from elv_core.intake.cells.hours import Closed
from elv_core.intake.columns.vocabulary import Vocabulary
from elv_core.language import _, current_language
from elv_core.model.cars import Car
from elv_core.model.units import hh_mm
from elv_core.roads.postal import locate

Rows = Sequence[Sequence[str]]  # the first holds the fields

_NUMBER_FIELDS = ("price", "broker_price", "latitude", "longitude", "loading_minutes", "actual_cost")
_WORD_FIELDS = ("four_wheel_drive", "size", "towable", "urgent")
_FRENCH_WORDS = {"yes": "oui", "no": "non", "small": "petit", "medium": "moyen", "large": "grand"}


def write_list(cars: Sequence[Car]) -> str:
    """CSV for programs. A name such as =1+1 stays as typed: any mark that hid it from Excel would change it."""
    return _csv(list_rows(cars), ",")


def list_workbook(cars: Sequence[Car]) -> bytes:
    return workbook(_("Cars"), list_rows(cars), LIST)


def template_csv(cars: Sequence[Car]) -> bytes:
    """As the reader's Excel would save it. Without the mark, Excel takes UTF-8 for Windows text."""
    rows, is_french = list_rows(cars), current_language() == "fr"
    lines = [
        [
            cell.replace(".", ",") if is_french and field in _NUMBER_FIELDS else cell
            for field, cell in zip(rows[0], row, strict=True)
        ]
        for row in _for_people(rows, LIST)
    ]
    return codecs.BOM_UTF8 + _csv(lines, ";" if is_french else ",").encode()


def workbook(name: str, rows: Rows, vocabulary: Vocabulary) -> bytes:
    """An xlsx file in the reader's language. Its cells have types, so =1+1 is no formula and 007 is no number."""
    content, fields = io.BytesIO(), rows[0]
    header, *lines = _for_people(rows, vocabulary)
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet(str(name))
        as_text = book.add_format({"num_format": "@"})
        sheet.write_row(0, 0, header, book.add_format({"bold": True}))
        for row_index, row in enumerate(lines, 1):
            for index, cell in enumerate(row):
                if cell and fields[index] in _NUMBER_FIELDS:
                    sheet.write_number(row_index, index, float(cell))
                elif cell:
                    sheet.write_string(row_index, index, cell, as_text)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return content.getvalue()


def list_rows(cars: Sequence[Car]) -> list[list[str]]:
    """The header and a row a car: the template's eight columns, then the optional ones that are in use."""
    rows = [car_cells(car) for car in cars]
    header = [name for name in (rows[0] if rows else TEMPLATE) if name in TEMPLATE or any(row[name] for row in rows)]
    return [header, *([row[name] for name in header] for row in rows)]


def yes_or_no_text(answer: bool) -> str:
    return "yes" if answer else "no"


def price_text(amount: float | None) -> str:
    if amount is None:
        return ""
    # Three decimals would read as a thousand: 1.250.
    return next((text for digits in (2, 4) if float(text := f"{amount:.{digits}f}") == amount), repr(amount))


def closed_text(closed: Closed) -> str:
    return ", ".join(f"{hh_mm(start)}-{hh_mm(end)}" for start, end in closed)


def _for_people(rows: Rows, vocabulary: Vocabulary) -> Rows:
    """The French comes from the reader's own vocabulary, not from the catalogue, so that it cannot drift."""
    if current_language() != "fr":
        return rows
    fields, *lines = rows
    return [
        [vocabulary.columns[field].french for field in fields],
        *(
            [
                _FRENCH_WORDS.get(cell, cell) if field in _WORD_FIELDS else cell
                for field, cell in zip(fields, line, strict=True)
            ]
            for line in lines
        ),
    ]


def _csv(rows: Rows, separator: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue()


def car_cells(car: Car) -> dict[str, str]:
    # Coordinates would pass a point of the street off as the door.
    own_place = car.place if car.place != locate(car.postal_code) and not is_only_on_street(car) else None
    return {
        "dealer": car.dealer,
        "postal_code": "" if is_only_on_street(car) else car.postal_code,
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
        "closed": closed_text(car.closed),
        "broker": car.broker,
        "reference": car.reference,
        "vehicle": car.vehicle,
        "vin": car.vin,
        "plate": car.plate,
        "last_date": car.last_date.isoformat() if car.last_date else "",
        "email": car.email,
        "urgent": "yes" if car.urgent else "",
    }
