"""A study as it is told everywhere: the conclusion first, then the figures, then how far to trust them."""

from dataclasses import dataclass

from elv_core.exports.study.result_tables import input_tables, study_tables
from elv_core.exports.study.table import Table
from elv_core.model.units import counted
from elv_core.studies.findings import caveats
from elv_core.studies.findings.conclusion import conclusion
from elv_core.studies.plan_figures import CO2_KG_PER_KM
from elv_core.studies.study import Study


@dataclass(frozen=True)
class Report:
    title: str
    scope: str
    conclusion: str
    problems: list[str]
    tables: list[Table]
    inputs: list[Table]
    notes: list[str]


def study_report(study: Study, co2_kg_per_km: float = CO2_KG_PER_KM) -> Report:
    return Report(
        title=study.brief.title,
        scope=_scope(study),
        conclusion=conclusion(study),
        problems=caveats.problems(study),
        tables=study_tables(study, co2_kg_per_km),
        inputs=input_tables(study),
        notes=caveats.notes(study, co2_kg_per_km),
    )


def _scope(study: Study) -> str:
    first, last = study.days[0], study.days[-1]
    cars = sum(day.all_brokered.cars for day in study.days if day.all_brokered)
    parts = [
        study.brief.list_name,
        f"{first.label} to {last.label}" if len(study.days) > 1 else first.label if first.date else "",
        counted(cars, "car") if cars else "",
        f"up to {study.brief.time_limit:g} s a plan",
    ]
    return " · ".join(filter(None, parts))


def report_text(report: Report) -> str:
    """For a terminal. What went wrong is left to standard error."""
    blocks = [f"{report.title}\n{report.scope}", report.conclusion, *map(_table_text, report.tables)]
    return "\n\n".join([*blocks, "\n".join(f"- {note}" for note in report.notes)])


def _table_text(table: Table) -> str:
    columns = []
    for heading in table.headings:
        cells = [row[heading] for row in table.rows]
        texts = [heading, *(f"{cell.text} ({cell.change_text})" if cell.change_text else cell.text for cell in cells)]
        pad = str.ljust if table.is_text(heading) else str.rjust
        columns.append([pad(text, max(map(len, texts))) for text in texts])
    title = (
        f"{table.title} (in brackets: the difference from {table.changes_from})" if table.has_changes else table.title
    )
    lines = [title, *("  ".join(line).rstrip() for line in zip(*columns, strict=True)), table.remark]
    return "\n".join(filter(None, lines))
