"""Workbooks in which numbers and times are real, and text is never taken for a formula or a link."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Any

import xlsxwriter

from elv_core.language import current_language
from elv_core.model.units import MINUTES_A_DAY

MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
DOLLARS, SHARE, WHOLE, DECIMAL, CLOCK = '"$"#,##0.00', "0%", "#,##0", "#,##0.0", "hh:mm"
_FRENCH_FORMATS = {DOLLARS: '#,##0.00\\ "$"', SHARE: "0\\ %", CLOCK: 'h" h "mm'}  # Excel supplies the separators
_WIDEST_COLUMN = 70  # characters
_LONGEST_NAME = 31


@dataclass(frozen=True)
class Number:
    value: float | None  # None leaves a tinted cell to type a figure in
    format: str  # as Excel writes it


@dataclass(frozen=True)
class Formula:
    text: str  # ours, never a user's
    format: str
    value: float | str  # for readers that do not calculate


Value = str | float | Number | Formula | None


@dataclass(frozen=True)
class Sheet:
    name: str  # ours, never a user's: Excel refuses many names
    headings: Sequence[str]
    rows: Sequence[Sequence[Value]]
    filtered: bool = True


def time_of_day(minute: int) -> Number:
    return Number(minute / MINUTES_A_DAY, CLOCK)


def workbook(sheets: Iterable[Sheet]) -> bytes:
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for sheet in sheets:
            _SheetWriter(book, sheet).write()
    return file.getvalue()


class _SheetWriter:
    def __init__(self, book: Any, sheet: Sheet) -> None:
        self._book, self._sheet = book, sheet
        self._page = book.add_worksheet(re.sub(r"[][:*?/\\]", "", str(sheet.name))[:_LONGEST_NAME])
        self._heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1f3a56"})
        self._text = book.add_format({"num_format": "@"})  # so that it stays text when someone edits the cell
        self._styles: dict[tuple[str, bool], Any] = {}

    def write(self) -> None:
        sheet, page = self._sheet, self._page
        for column, heading in enumerate(sheet.headings):
            self._write_text(0, column, heading, self._heading)
            texts = [value for row in sheet.rows for value in row[column : column + 1] if isinstance(value, str)]
            page.set_column(column, column, min(_WIDEST_COLUMN, 3 + max(9, *map(len, [heading, *texts]))))
        for row, values in enumerate(sheet.rows, 1):
            for column, value in enumerate(values):
                self._write_cell(row, column, value)
        if sheet.filtered and sheet.rows:
            page.autofilter(0, 0, len(sheet.rows), len(sheet.headings) - 1)
        page.freeze_panes(1, 0)
        page.set_landscape()
        page.fit_to_pages(1, 0)
        page.repeat_rows(0)

    def _write_cell(self, row: int, column: int, value: Value) -> None:
        if isinstance(value, Formula):
            self._page.write_formula(row, column, value.text, self._style(value.format), value.value)
        elif isinstance(value, Number) and value.value is None:
            self._page.write_blank(row, column, None, self._style(value.format, tinted=True))
        elif isinstance(value, Number):
            self._page.write_number(row, column, value.value, self._style(value.format))
        elif isinstance(value, int | float):
            self._page.write_number(row, column, value)
        elif value:
            self._write_text(row, column, value, self._text)

    def _style(self, number_format: str, *, tinted: bool = False) -> Any:
        if (number_format, tinted) not in self._styles:
            local = _FRENCH_FORMATS.get(number_format, number_format) if current_language() == "fr" else number_format
            tint = {"bg_color": "#fff7d6"} if tinted else {}
            self._styles[number_format, tinted] = self._book.add_format({"num_format": local, **tint})
        return self._styles[number_format, tinted]

    def _write_text(self, row: int, column: int, text: str, style: Any) -> None:
        text = str(text)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy such a string into the file as raw XML. In two runs, it is escaped.
            self._page.write_rich_string(row, column, text[:1], self._text, text[1:], style)
        else:
            self._page.write_string(row, column, text, style)
