"""A study as a workbook."""

from collections.abc import Iterator

from elv_core.exports.study.report import study_report
from elv_core.exports.study.result_tables import daily_table
from elv_core.exports.study.table import Table, Unit
from elv_core.exports.xlsx import DECIMAL, DOLLARS, SHARE, WHOLE, Number, Sheet, Value, workbook
from elv_core.studies.plan_figures import CO2_KG_PER_KM
from elv_core.studies.study import Study

_FORMATS = {Unit.WHOLE: WHOLE, Unit.AVERAGE: DECIMAL, Unit.DOLLARS: DOLLARS, Unit.SHARE: SHARE}


def study_workbook(study: Study, co2_kg_per_km: float = CO2_KG_PER_KM) -> bytes:
    report = study_report(study, co2_kg_per_km)
    summary = [
        ("Conclusion", report.conclusion),
        ("Study", report.scope),
        *(("Warning", problem) for problem in report.problems),
        *(("Note", note) for note in report.notes),
    ]
    tables = [*report.tables, daily_table(study, co2_kg_per_km), *report.inputs]
    first = Sheet("Summary", [report.title, "In words"], summary, filtered=False)
    return workbook([first, *(_sheet(table) for table in tables if table.rows)])


def _sheet(table: Table) -> Sheet:
    columns = dict(_columns(table))
    return Sheet(table.title, list(columns), list(zip(*columns.values(), strict=True)))


def _columns(table: Table) -> Iterator[tuple[str, list[Value]]]:
    """A difference gets a column of its own, so that each cell is one real number."""
    for heading in table.headings:
        cells = [row[heading] for row in table.rows]
        yield heading, [_value(cell.value, cell.unit) for cell in cells]
        if any(cell.change is not None for cell in cells):
            yield f"{heading}, less {table.changes_from}", [_value(cell.change, cell.unit) for cell in cells]


def _value(value: str | float | None, unit: Unit) -> Value:
    return value if value is None or isinstance(value, str) else Number(value, _FORMATS[unit])
