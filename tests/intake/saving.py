"""Rows saved as each spreadsheet program saves them."""

import csv
import datetime
import io
from pathlib import Path

import openpyxl
import xlwt
from odf import opendocument, table, text

INPUTS = Path(__file__).with_name("inputs")
HEADER = ["dealer", "postal_code", "opens", "closes", "four_wheel_drive", "size", "towable", "broker_price"]
ROW = ["Garage Côté", "H7P 5H5", "08:00", "12:00", "no", "large", "yes", "65.00"]


def as_csv(rows, separator=",", encoding="utf-8", line_end="\n"):
    content = io.StringIO()
    csv.writer(content, delimiter=separator, lineterminator=line_end).writerows(rows)
    return content.getvalue().encode(encoding)


def one_car(without=(), **cells):
    """A list of one sound car, with some cells changed, added or left out."""
    row = {name: cell for name, cell in zip(HEADER, ROW, strict=True) if name not in without} | cells
    return as_csv([row, row.values()])


def said(reading):
    return "\n".join(map(str, reading.warnings))


def cases(spellings):
    """Pairs of a text and its value, from {value: "one text|another"}."""
    return [(text, value) for value, texts in spellings.items() for text in texts.split("|")]


def as_xlsx(rows, change=lambda sheet: None, **other_sheets):
    workbook = openpyxl.Workbook()
    sheets = [(workbook.active, rows), *((workbook.create_sheet(name), rows) for name, rows in other_sheets.items())]
    for sheet, lines in sheets:
        for line in lines:
            sheet.append(line)
    change(workbook.active)
    return _saved(workbook.save)


def as_xls(rows):
    workbook = xlwt.Workbook()
    sheet, clock = workbook.add_sheet("Cars"), xlwt.easyxf(num_format_str="h:mm")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, *([clock] if isinstance(cell, datetime.time) else []))
    return _saved(workbook.save)


def as_ods(rows):
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Cars")
    for cells in rows:
        row = table.TableRow()
        for value in cells or [""]:
            row.addElement(_ods_cell(value))
        sheet.addElement(row)
    document.spreadsheet.addElement(sheet)
    return _saved(document.write)


def _ods_cell(value):
    match value:
        case bool():
            return table.TableCell(valuetype="boolean", booleanvalue=str(value).lower())
        case int() | float():
            return table.TableCell(valuetype="float", value=value)
        case datetime.time():
            return table.TableCell(valuetype="time", timevalue=f"PT{value:%HH%MM%S}S")
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell


def _saved(save):
    content = io.BytesIO()
    save(content)
    return content.getvalue()
