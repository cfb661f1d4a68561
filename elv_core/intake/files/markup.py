"""Sheets from what other programs save under the name .xls: a web page's tables, or Excel 2003's XML.

Only the text of cells is read. No entity is expanded, and no link is followed.
"""

import io
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from elv_core.errors import InputError, Remark
from elv_core.intake.files.sheet import HIDDEN_ROWS, MAX_CELLS, MAX_COLUMNS, TOO_WIDE, Sheet, filled_rows
from elv_core.language import _

_START = re.compile(
    r"\s*<(?:\?xml|!doctype|!--|(?:html|head|meta|body|style|table|div|h\d|p|(?:ss:)?workbook)[\s>])", re.I
)
_EXCEL = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{_EXCEL}}}"
_MOST_SHEETS = 500
_MOST_LINES = 1_048_576
_NO_TABLE = _("This is a document or a web page with no table in it. Open it in Excel and save it as xlsx or CSV.")


def is_markup(text: str) -> bool:
    return _START.match(text) is not None


def read_markup(text: str, most_rows: int) -> list[Sheet]:
    book = _Book(most_rows)
    if re.search(rf"<(?:\w+:)?Workbook\b[^>]*{_EXCEL}", text[:10_000]):
        _read_excel_xml(text.lstrip(), book)
    else:
        page = _WebPage(book)
        try:
            page.feed(text)
            page.close()
        except AssertionError as error:  # how the standard parser reports a broken declaration
            raise InputError(_NO_TABLE) from error
    sheets = [Sheet(grid.name, filled_rows(grid.lines, most_rows), remarks=grid.remarks) for grid in book.grids]
    if not any(sheet.rows for sheet in sheets):
        raise InputError(_NO_TABLE)
    return sheets


@dataclass
class _Book:
    most_rows: int
    grids: list["_Grid"] = field(default_factory=list)
    cells: int = 0

    def new_grid(self, name: str) -> "_Grid":
        if len(self.grids) == _MOST_SHEETS:
            raise InputError(_("The file has more than {most} tables. Save only the one you need.", most=_MOST_SHEETS))
        self.grids.append(_Grid(self, name))
        return self.grids[-1]


@dataclass
class _Grid:
    """Cells laid out one by one. As in a workbook, one that is merged over several rows counts in each."""

    book: _Book
    name: str
    lines: list[tuple[int, list[str]]] = field(default_factory=list)
    remarks: tuple[Remark, ...] = ()
    _number: int = 0
    _cells: list[str] = field(default_factory=list)
    _merged: dict[int, tuple[int, str]] = field(default_factory=dict)  # by column: its last row and its text

    def add(self, text: str, across: int, down: int, column: int = 0) -> None:
        self._pad(column)
        if len(self._cells) + across > MAX_COLUMNS:
            if text.strip():
                raise InputError(TOO_WIDE)
            return
        for cell in [text] + [""] * (across - 1):
            if down > 1:
                self._merged[len(self._cells)] = (self._number + down, cell)
            self._cells.append(cell)

    def end_row(self) -> None:
        if self._cells:
            self._pad(0)
        self._number += 1
        self.book.cells += len(self._cells)
        if self.book.cells > MAX_CELLS:
            raise InputError(TOO_WIDE)
        if "".join(self._cells).strip() and len(self.lines) <= self.book.most_rows:
            self.lines.append((self._number, self._cells))
        self._cells = []

    def skip_to(self, number: int) -> None:
        self._number = max(self._number, min(number, _MOST_LINES) - 1)

    def _pad(self, width: int) -> None:
        """Up to a width, and then past the columns that a cell from above takes."""
        while len(self._cells) <= MAX_COLUMNS:
            last_row, text = self._merged.get(len(self._cells), (0, ""))
            if last_row <= self._number and len(self._cells) >= width:
                return
            self._cells.append(text if last_row > self._number else "")


def _read_excel_xml(text: str, book: _Book) -> None:
    try:
        for event, element in iterparse(io.StringIO(text), ("start", "end"), forbid_dtd=True):
            if element.tag == f"{_SS}Worksheet" and event == "start":
                book.new_grid(element.get(f"{_SS}Name") or str(len(book.grids) + 1))
            elif event == "end" and book.grids and element.tag == f"{_SS}Row":
                _add_xml_row(element, book.grids[-1])
                element.clear()
            elif (
                event == "end" and book.grids and element.tag.endswith("}Visible") and "Hidden" in (element.text or "")
            ):
                book.grids[-1].lines.clear()
    except DefusedXmlException as error:
        raise InputError(_("The file declares XML entities, which are not read. Save it as xlsx or CSV.")) from error
    except ParseError as error:
        raise InputError(_("The file's XML is damaged. Open it in Excel and save it as xlsx or CSV.")) from error


def _add_xml_row(row: Element, grid: _Grid) -> None:
    grid.skip_to(_whole(row.get(f"{_SS}Index"), 0))
    if row.get(f"{_SS}Hidden") == "1":
        grid.remarks = (Remark(HIDDEN_ROWS),)
    for cell in row.iterfind(f"{_SS}Cell"):
        across, down = (_whole(cell.get(f"{_SS}{name}"), 0) + 1 for name in ("MergeAcross", "MergeDown"))
        grid.add(_xml_text(cell.find(f"{_SS}Data")), across, down, _whole(cell.get(f"{_SS}Index"), 1) - 1)
    grid.end_row()


def _xml_text(data: Element | None) -> str:
    text = "" if data is None else "".join(data.itertext())
    kind = None if data is None else data.get(f"{_SS}Type")
    if kind == "Boolean":
        return "TRUE" if text == "1" else "FALSE"
    if kind == "Number" and re.fullmatch(r"-?\d+\.\d{12,}", text):
        return f"{float(text):.15g}"  # the digits that Excel shows
    return text


class _WebPage(HTMLParser):
    """Closing tags are optional in HTML, and a table may lie in a cell of another."""

    def __init__(self, book: _Book) -> None:
        super().__init__()
        self._book = book
        self._open: list[_Grid] = []
        self._cell: tuple[list[str], int, int] | None = None  # its text so far, and its spans
        self._in_row = self._in_code = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._in_code = tag in ("script", "style")
        if tag == "table":
            self._end_row()
            self._open.append(self._book.new_grid(f"Table {len(self._book.grids) + 1}"))
        elif tag == "tr" and self._open:
            self._end_row()
            self._in_row = True
            if any(name == "hidden" or re.search(r"display: ?none", value or "") for name, value in attrs):
                self._open[-1].remarks = (Remark(HIDDEN_ROWS),)
        elif tag in ("td", "th") and self._open:
            self._end_cell()
            across, down = (max(1, _whole(dict(attrs).get(name), 1)) for name in ("colspan", "rowspan"))
            self._cell, self._in_row = ([], across, down), True
        elif tag == "input" and dict(attrs).get("type") == "checkbox":
            self.handle_data("☑" if "checked" in dict(attrs) else "☐")
        elif tag in ("br", "p", "div", "li"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._in_code = False
        if tag in ("td", "th"):
            self._end_cell()
        elif tag in ("tr", "table"):
            self._end_row()
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._cell and not self._in_code:
            self._cell[0].append(data)

    def close(self) -> None:
        super().close()
        self._end_row()

    def _end_cell(self) -> None:
        if self._cell:
            pieces, across, down = self._cell
            self._open[-1].add(re.sub(r"[ \t\r\n]+", " ", "".join(pieces)), across, down)
        self._cell = None

    def _end_row(self) -> None:
        self._end_cell()
        if self._in_row:
            self._open[-1].end_row()
        self._in_row = False


def _whole(text: str | None, default: int) -> int:
    return int(text) if text and re.fullmatch(r"[0-9]{1,9}", text) else default
