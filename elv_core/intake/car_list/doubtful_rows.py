"""Rows that may not be cars to collect: repeated, cancelled or collected already. They are planned, and pointed out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from elv_core.errors import Remark
from elv_core.intake.cells.blanks import has_value
from elv_core.intake.cells.yes_no import is_no
from elv_core.intake.columns.table import Table
from elv_core.language import _, ngettext
from elv_core.model.cars import Car

_CANCELLED = r"annul[eé]e?s?|cancell?(?:ed|[eé]e?)|ne pas ramasser|do not (?:collect|pick ?up)"
_COLLECTED = (
    r"(?:ramass|r[eé]cup[eé]r|collect|enlev)[eé]e?s?|cueillie?|collected|picked[ -]up|"
    r"(?:ramassage|pick ?up) (?:effectu[eé]|fait|compl[eé]t[eé]d?|done)|"
    r"(?:d[eé]j[aà]|already) (?:faite?|done|partie?|gone|remorqu[eé]e?|towed|livr[eé]e?|delivered)"
)
_CLOSED_STATUS = re.compile(
    r"\W*(?:faite?|done|compl[eé]t[eé]e?d?|termin[eé]e?|livr[eé]e?|delivered|towed|remorqu[eé]e?|on hold|postponed|"
    r"report(?:é|ée|ee)|suspendue?|void)\W*",
    re.I,
)
_STILL_TO_DO = re.compile(r"\b(?:non|pas|not|never|jamais|[eê]tre|be|sera|when|once|fois|si|if)\b[^,;.]{0,12}$", re.I)
_SETTLED = re.compile(rf"\b(?:{_CANCELLED}|{_COLLECTED})\b", re.I)
_IDENTITY = attrgetter("dealer", "vehicle", "vin", "plate", "collected_by")
_OUTCOMES = frozenset({"planned", "collected", "failed", "cancelled"})


def without_failed_cars(table: Table) -> Table:
    """The history of past days lists the cars that were not collected too."""
    statuses = table.column("status")
    if "collected_by" not in table.fields or not statuses or not _OUTCOMES.issuperset(statuses):
        return table
    kept = tuple(row for row, status in zip(table.rows, statuses, strict=True) if status in ("planned", "collected"))
    said = ngettext(
        "{count} car that failed or was cancelled is left out.",
        "{count} cars that failed or were cancelled are left out.",
        len(statuses) - len(kept),
    )
    return table if len(kept) == len(statuses) else replace(table, rows=kept, remarks=(*table.remarks, Remark(said)))


def repeats(table: Table) -> list[Remark]:
    first_rows: dict[tuple[str, ...], int] = {}
    return [
        Remark(_("repeats row {first}. Both are planned: delete one if it is the same car.", first=first), row.number)
        for row in table.rows
        if (first := first_rows.setdefault(tuple(map(str.casefold, row.cells)), row.number)) != row.number
    ]


def settled_rows(table: Table, *, many_days: bool) -> Iterator[tuple[int, str]]:
    """Each row that says, in a cell or by a mark under a heading, that its car is not waiting; and the warning."""
    settled = re.compile(rf"\b(?:{_CANCELLED})\b", re.I) if many_days else _SETTLED  # a replay's cars are all collected
    for index, (heading, field) in enumerate(zip(table.headings, table.fields, strict=True)):
        is_checklist = not field and (_says(settled, heading) or (not many_days and _CLOSED_STATUS.fullmatch(heading)))
        words: dict[str, str] = {}
        for cell in {row.cells[index] for row in table.rows}:
            if is_checklist:
                words[cell] = heading if has_value(cell) and not is_no(cell) else ""
            elif field in ("", "status", "notes") and not many_days and _CLOSED_STATUS.fullmatch(cell):
                words[cell] = cell
            else:
                words[cell] = _says(settled, cell)
        for row in table.rows if any(words.values()) else ():
            if word := words[row.cells[index]]:
                yield (
                    row.number,
                    _('says "{word}", but is planned. Delete the row if the car is not to be collected.', word=word),
                )


def repeated_vins(cars: Sequence[Car], rows: Sequence[int]) -> Iterator[tuple[int, str]]:
    first_rows: dict[object, int] = {}
    for position, (car, row) in enumerate(zip(cars, rows, strict=True)):
        if not car.vin:
            continue
        first = first_rows.setdefault((car.vin, car.date), position)
        if first != position:
            yield row, _("the VIN {vin} is also that of a car on row {first}.", vin=car.vin, first=rows[first])


def repeated_references(cars: Sequence[Car], rows: Sequence[int]) -> Iterator[tuple[int, str]]:
    """Cars with VINs of their own may share the number of one purchase."""
    for car, row, other, first in _sharing_a_reference(cars, rows):
        if not (car.vin and other.vin):
            said = _(
                "the stock number {number} is also on row {first}. Both are planned: delete one if it is the same car.",
                number=car.reference,
                first=first,
            )
            yield row, said


def cars_told_twice(cars: Sequence[Car], rows: Sequence[int]) -> list[Remark]:
    """Two rows say different things of what is plainly one car, and only a person knows which is right."""
    return [
        Remark(
            _(
                "stock number {number}, {vehicle}, is also on row {first}, with other details. Keep one of the rows.",
                number=car.reference,
                vehicle=car.vehicle,
                first=first,
            ),
            row,
        )
        for car, row, other, first in _sharing_a_reference(cars, rows)
        if car.vehicle and car != other and _IDENTITY(car) == _IDENTITY(other)
    ]


def _sharing_a_reference(cars: Sequence[Car], rows: Sequence[int]) -> Iterator[tuple[Car, int, Car, int]]:
    """Each such car and its row, with the first of that number and its row."""
    firsts: dict[object, tuple[Car, int]] = {}
    for car, row in zip(cars, rows, strict=True):
        other, first = firsts.setdefault((car.reference.casefold(), car.date), (car, row))
        if car.reference and first != row:
            yield car, row, other, first


def _says(pattern: re.Pattern[str], text: str) -> str:
    if not pattern.search(text, 0, 1000):
        return ""
    found = (match[0] for match in pattern.finditer(text[:1000]) if not _STILL_TO_DO.search(text[: match.start()]))
    return next(found, "")
