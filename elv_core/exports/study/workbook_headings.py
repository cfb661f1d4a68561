"""Programs read a study's workbook, so in English its names and order are fixed, whatever the pages come to say."""

from collections.abc import Mapping
from dataclasses import replace

from elv_core.exports.study.table import Column, Table
from elv_core.studies.study import Study

_NAMES = {
    "Against today": "Against the base",
    "Cars on our trucks": "Own cars",
    "Each plan": "Each run",
    "For trips": "Trip cost",
    "More time could save": "Above the best possible, at most",
    "Our share": "Fleet share",
    "Paid": "Cash",
    "Really on our trucks": "Own cars, really",
    "Really paid": "Really spent",
    "Time at work": "Time use",
    "To brokers": "Broker cost",
    "Today’s fleet": "Base fleet",
    "Who": "Carrier",
}
_FIRST_BESIDE_A_SCENARIO = ("Date", "Scenario", "Against the base", "Total")


def fixed_table(table: Table, study: Study) -> Table:
    brief = study.brief
    scenarios = {str(brief.label(number)): scenario.name for number, scenario in enumerate(brief.scenarios)}
    columns = [_renamed(column, scenarios) for column in table.columns]
    if any(column.heading == "Scenario" for column in columns):
        if brief.kind == "fleet":  # whose names say how many trucks, but not which
            columns += [replace(column, heading="Changes") for column in table.columns if column.heading == "Scenario"]
        first = _FIRST_BESIDE_A_SCENARIO
        columns.sort(key=lambda column: first.index(column.heading) if column.heading in first else len(first))
    return Table(_fixed(table.title), columns)


def fixed_difference(table: Table, study: Study) -> str:
    """What heads a column of differences, as a template."""
    if study.brief.kind != "replay":
        return "{heading}, less the base"
    return "{heading}, less the plans of the same days" if table.title == "Cost" else "{heading}, less the plan’s cash"


def _renamed(column: Column, scenarios: Mapping[str, str]) -> Column:
    if column.heading == "Scenario":
        return replace(column, values=[scenarios.get(str(label), label) for label in column.values])
    return replace(column, heading=_fixed(column.heading))


def _fixed(name: str) -> str:
    return _NAMES.get(str(name), name)
