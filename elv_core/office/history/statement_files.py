"""Brokers' statements as tables, and as workbooks to check their bills against."""

import re
import unicodedata
from collections.abc import Sequence

from elv_core.exports.study.table import Column, Table, Unit
from elv_core.exports.study.workbook import table_sheet
from elv_core.exports.xlsx import DOLLARS, Formula, Number, Sheet, Value, workbook
from elv_core.language import _, current_language, speaking
from elv_core.model.brokers import RateCard
from elv_core.office.history.sent_days import status_label
from elv_core.office.history.statements import Statement


def summary_table(statements: Sequence[Statement]) -> Table:
    columns = [
        Column(_("Broker"), [each.label for each in statements]),
        Column(_("Collected"), [each.cars("collected") for each in statements], Unit.WHOLE),
        Column(_("Owed for them"), [each.amount("collected") for each in statements], Unit.DOLLARS),
        Column(_("Cars not reported"), [each.cars("planned") or None for each in statements], Unit.WHOLE),
        Column(_("Agreed for them"), [each.amount("planned") or None for each in statements], Unit.DOLLARS),
        Column(_("Failed"), [each.cars("failed") or None for each in statements], Unit.WHOLE),
        Column(_("Total agreed"), [each.total for each in statements], Unit.DOLLARS),
    ]
    return Table(_("Brokers, {month:MMMM y}", month=statements[0].month), columns)


def lines_table(statement: Statement) -> Table:
    """The agreed price is its last column."""
    lines, cars = statement.lines, [line.car.car for line in statement.lines]
    columns = [
        Column(_("Date"), [line.date.isoformat() for line in lines]),
        Column(_("Dealer"), [car.dealer for car in cars]),
        Column(_("Postal code"), [car.postal_code or None for car in cars]),
        Column(_("Stock number"), [car.reference or None for car in cars]),
        Column(_("Vehicle"), [car.vehicle or None for car in cars]),
        Column(_("VIN"), [car.vin or None for car in cars]),
        Column(_("Plate"), [car.plate or None for car in cars]),
        Column(_("What became of it"), [status_label(line.car) for line in lines]),
        Column(_("Agreed price"), [line.price for line in lines], Unit.DOLLARS),
    ]
    return Table(statement.label, columns)


def statement_workbook(statement: Statement, rates: RateCard) -> bytes:
    """In the broker's own language, where the rate card gives one."""
    with speaking((statement.broker and rates.language_of(statement.broker)) or current_language()):
        return workbook([_sheet(statement)])


def _sheet(statement: Statement) -> Sheet:
    lines = table_sheet(lines_table(statement))
    broker = _("{broker} (synthetic)", broker=statement.label) if statement.synthetic else statement.label
    agreed, billed, difference = (chr(ord("A") + len(lines.headings) + step) for step in range(3))
    last = len(lines.rows) + 1

    def to_check(row: int) -> list[Value]:
        return [Number(None, DOLLARS), Formula(f'=IF({billed}{row}="","",{billed}{row}-{agreed}{row})', DOLLARS, "")]

    def summed(column: str, value: float) -> Formula:
        return Formula(f"=SUM({column}2:{column}{last})", DOLLARS, value)

    def footer(label: str, *values: Value) -> list[Value]:
        return [label, *[None] * (len(lines.headings) - 1), *values]

    rows = [
        *([broker, *line, *to_check(row)] for row, line in enumerate(lines.rows, 2)),
        footer(_("Total"), summed(agreed, statement.total), summed(billed, 0), summed(difference, 0)),
        footer(_("Of which not reported"), Number(statement.amount("planned"), DOLLARS)),
        [],
        footer(_("Or the whole bill at once"), summed(agreed, statement.total), *to_check(last + 4)),
    ]
    headings = [_("Broker"), *lines.headings, _("Billed"), _("Billed less agreed")]
    return Sheet(_("Statement {month:y-MM}", month=statement.month), headings, rows, filtered=False)


def file_names(statements: Sequence[Statement]) -> list[str]:
    """One for each, that no other has on any system."""
    names: list[str] = []
    for statement in statements:
        letters = unicodedata.normalize("NFKD", statement.broker or "no broker named").encode("ascii", "ignore")
        slug = "-".join(re.findall(r"[a-z0-9]+", letters.decode().lower()))[:60] or "broker"
        stem = f"{'synthetic-' if statement.synthetic else ''}statement-{statement.month:%Y-%m}-{slug}"
        names.append(f"{stem}.xlsx" if f"{stem}.xlsx" not in names else f"{stem}_{len(names) + 1}.xlsx")
    return names
