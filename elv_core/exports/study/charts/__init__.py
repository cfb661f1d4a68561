"""A study's charts. People's words go in as data, never as field names or expressions, so they stay text."""

from elv_core.exports.study.charts.drawing import Chart
from elv_core.exports.study.charts.fleet_bars import fleet_bars
from elv_core.exports.study.charts.over_a_range import range_charts
from elv_core.exports.study.charts.replay_lines import replay_lines
from elv_core.exports.study.charts.scenario_bars import scenario_bars
from elv_core.studies.findings.advice import advice_of
from elv_core.studies.findings.comparison import against_base, rows_of
from elv_core.studies.findings.replay import replayed_days
from elv_core.studies.study import Study

__all__ = ["Chart", "study_charts"]


def study_charts(study: Study) -> list[Chart]:
    rows, brief = rows_of(study), study.brief
    if rows and brief.kind == "replay":
        return replay_lines(replayed_days(study))
    if brief.kind == "methods" or not against_base(rows):
        return []
    if brief.swept:
        return range_charts(brief.swept, brief.settings, rows)
    return [fleet_bars(brief, advice)] if (advice := advice_of(study)) else scenario_bars(rows)
