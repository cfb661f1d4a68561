"""A study as it is told everywhere: the conclusion first, then the figures, then how far to trust them."""

from dataclasses import dataclass

from elv_core.exports.study.replay_tables import replay_tables
from elv_core.exports.study.result_tables import input_tables, method_tables, scenario_tables
from elv_core.exports.study.table import Table
from elv_core.language import _, ngettext
from elv_core.studies.findings import caveats
from elv_core.studies.findings.advice import before_acting
from elv_core.studies.findings.conclusion import conclusion
from elv_core.studies.plan_figures import CO2_KG_PER_KM
from elv_core.studies.study import Study


@dataclass(frozen=True)
class Report:
    title: str
    scope: str
    conclusion: str
    points: list[tuple[str, str]]  # what to weigh before acting on it, each under a heading
    total_explained: str
    problems: list[str]
    tables: list[Table]
    folded: bool  # whether pages show only the first chart, and keep the rest in a fold
    inputs: list[Table]
    notes: list[str]


def study_report(study: Study, co2_kg_per_km: float = CO2_KG_PER_KM) -> Report:
    tables_of = {"replay": replay_tables, "methods": method_tables}.get(study.brief.kind, scenario_tables)
    return Report(
        title=study.brief.title,
        scope=_scope(study),
        conclusion=conclusion(study),
        points=before_acting(study),
        total_explained=caveats.total_explained(study),
        problems=caveats.problems(study),
        tables=tables_of(study, co2_kg_per_km) if study.compared_days else [],
        folded=tables_of is scenario_tables,
        inputs=input_tables(study),
        notes=caveats.notes(study, co2_kg_per_km),
    )


def _scope(study: Study) -> str:
    first, last = study.days[0], study.days[-1]
    cars = sum(day.all_brokered.cars for day in study.days if day.all_brokered)
    dates = _("{first} to {last}", first=first.label, last=last.label) if len(study.days) > 1 else first.label
    parts = [
        study.brief.list_name,
        dates if first.date else "",
        ngettext("{count:,} car", "{count:,} cars", cars) if cars else "",
        _("up to {seconds:g} s a plan", seconds=study.brief.time_limit),
    ]
    return " · ".join(map(str, filter(None, parts)))


def report_text(report: Report) -> str:
    """For a terminal. What went wrong is left to standard error."""
    blocks = [f"{report.title}\n{report.scope}", report.conclusion]
    if report.points:
        blocks.append("\n".join(str(_("{heading}: {words}", heading=h, words=words)) for h, words in report.points))
    blocks += [table.as_text() for table in report.tables]
    return "\n\n".join([*blocks, "\n".join(f"- {note}" for note in (report.total_explained, *report.notes))])
