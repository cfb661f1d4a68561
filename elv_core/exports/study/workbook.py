"""A study as a workbook."""

from collections.abc import Callable

from elv_core.exports.study.report import study_report
from elv_core.exports.study.result_tables import advice_table, daily_table
from elv_core.exports.study.table import Table, Unit
from elv_core.exports.study.workbook_headings import fixed_difference, fixed_table
from elv_core.exports.xlsx import DECIMAL, DOLLARS, SHARE, WHOLE, Number, Sheet, Value, workbook
from elv_core.language import _, current_language
from elv_core.studies.findings.advice import advice_of
from elv_core.studies.plan_figures import CO2_KG_PER_KM
from elv_core.studies.study import Study

_FORMATS = {Unit.WHOLE: WHOLE, Unit.AVERAGE: DECIMAL, Unit.DOLLARS: DOLLARS, Unit.SHARE: SHARE}


def study_workbook(study: Study, co2_kg_per_km: float = CO2_KG_PER_KM) -> bytes:
    report = study_report(study, co2_kg_per_km)
    summary = [
        (_("Conclusion"), report.conclusion),
        (_("Study"), report.scope),
        *report.points,
        *((_("Warning"), str(problem)) for problem in report.problems),
        *((_("Note"), str(note)) for note in (report.total_explained, *report.notes)),
    ]
    tables = [*report.tables, daily_table(study, co2_kg_per_km), *report.inputs]
    if advice := advice_of(study):
        tables.append(advice_table(advice, study.brief.settings))
    first = Sheet(_("Summary"), [report.title, _("In words")], summary, filtered=False)
    return workbook([first, *(_study_sheet(table, study) for table in tables if table.rows)])


def _study_sheet(table: Table, study: Study) -> Sheet:
    if current_language() != "en":
        return table_sheet(table)
    return table_sheet(fixed_table(table, study), fixed_difference(table, study).format)


def _difference(heading: str) -> str:
    return _("{heading}: difference", heading=heading)


def table_sheet(table: Table, difference: Callable[..., str] = _difference) -> Sheet:
    """A difference gets a column of its own, so that each cell is one real number."""
    headings, columns = [], []
    for column in table.columns:
        headings.append(str(column.heading))
        columns.append([_value(value, column.unit) for value in column.values])
        if column.has_changes:
            headings.append(difference(heading=column.heading))
            columns.append([_value(change, column.unit) for change in column.changes])
    return Sheet(table.title, headings, list(zip(*columns, strict=True)))


def _value(value: str | float | None, unit: Unit) -> Value:
    if value is None:
        return None
    return str(value) if isinstance(value, str) else Number(value, _FORMATS[unit])
