"""The charts of one setting over a range."""

from collections.abc import Callable, Sequence
from typing import Any

import altair as alt

from elv_core.exports.study.charts.drawing import (
    BLUE,
    DOLLARS,
    GREEN,
    GREY,
    ORANGE,
    SHARE,
    Chart,
    Records,
    chart_of,
    lines,
    spec_of,
)
from elv_core.language import _, joined
from elv_core.model.settings import Settings
from elv_core.model.units import dollars
from elv_core.studies.findings.comparison import Row, difference
from elv_core.studies.findings.safe_margin import SAFE_DAYS_IN_100, days_in_100, smallest_safe_margin
from elv_core.studies.plan_figures import Figures
from elv_core.studies.scenarios.in_words import truck_day_cost
from elv_core.studies.scenarios.setting_ranges import DIALS, swept_value


def range_charts(swept: str, settings: Settings, rows: Sequence[Row]) -> list[Chart]:
    dial = DIALS[swept]
    comparable = [row for row in rows if difference(row, rows[0]).cash is not None]
    if swept == "margin_minutes":
        return [_cost_against_risk(comparable, smallest_safe_margin(rows), some_left_out=len(comparable) < len(rows))]
    x = alt.X("at:Q", title=dial.label).scale(zero=False)

    def series(name: str, of: Sequence[Row], read: Callable[[Figures], float]) -> Records:
        return [
            {"at": value, "label": dial.written(value), "series": name, "value": read(row.figures)}
            for row in of
            if (value := swept_value(swept, row.scenario, settings)) is not None
        ]

    share, time, paid, total = _("Our share"), _("Time at work"), _("Paid"), _("Total")
    use = [*series(share, rows, lambda of: of.fleet_share), *series(time, rows, lambda of: of.time_use)]
    fullness = Chart(
        _("How full the trucks are"),
        lines(use, x, _("Share"), SHARE, [(share, BLUE), (time, GREEN)]),
        _("Our share: the cars that our trucks collect. Time at work: the part of their shifts that is not idle."),
    )
    if swept == "idle_penalty":
        return [_paid_against_share(comparable, settings), fullness]
    costs = [*series(paid, comparable, lambda of: of.cash), *series(total, comparable, lambda of: of.total)]
    return [Chart(_("What it costs"), lines(costs, x, _("Cost"), DOLLARS, [(paid, ORANGE), (total, BLUE)])), fullness]


def _cost_against_risk(rows: Sequence[Row], safe: Row | None, *, some_left_out: bool) -> Chart:
    def label(row: Row) -> str:
        margin = _marked(row, DIALS["margin_minutes"].written(row.margin))
        return f"{margin} ★" if row is safe else margin

    # Margins that give the same plan share a point, or their labels would be drawn over each other.
    alike: dict[tuple[float, int], list[Row]] = {}
    for row in sorted(rows, key=lambda row: row.margin):
        alike.setdefault((days_in_100(row), round(row.figures.total)), []).append(row)
    points: Records = [
        {
            "x": days,
            "y": own[0].figures.total,
            "at": own[0].margin,
            "label": str(joined(map(label, own), by="commas")),
            "paid": dollars(own[0].figures.cash),
        }
        for (days, _total), own in alike.items()
    ]

    x = alt.X("x:Q", title=_("Days in 100 with no late car and no overtime")).axis(tickCount=10)
    x = x.scale(zero=False, nice=False, domainMax=100, domainMin=max(0, min(90, *map(days_in_100, rows)) - 12))
    goal = chart_of([{"x": SAFE_DAYS_IN_100}]).mark_rule(color=GREEN, strokeDash=[5, 4], strokeWidth=2).encode(x)
    hint = _("Each point is a margin. The dashed line is {days} days in 100.", days=SAFE_DAYS_IN_100)
    if some_left_out:
        hint = _("{hint} Margins that change how many cars are collected are left out.", hint=hint)
    return Chart(_("What a safer plan costs"), spec_of(goal + _path(points, x, _("Total")), 360), hint)


def _paid_against_share(rows: Sequence[Row], settings: Settings) -> Chart:
    points: dict[tuple[float, int], dict[str, object]] = {}
    for row in sorted(rows, key=lambda row: row.penalty):
        # Penalties that give the same plan share a point, which shows the lowest of them.
        share, cash, label = row.figures.fleet_share, row.figures.cash, truck_day_cost(row.penalty, settings)
        point = {"x": share, "y": cash, "at": row.penalty, "label": _marked(row, label), "paid": dollars(cash)}
        points[share, round(cash)] = point if row.number == 0 else points.get((share, round(cash)), point)
    x = alt.X("x:Q", title=_("Our share")).axis(format=SHARE, values=[tenth / 10 for tenth in range(11)])
    path = _path(list(points.values()), x.scale(zero=False, nice=False, padding=50), _("Paid"))
    hint = _("Each point is marked with what a truck and driver are taken to cost a day.")
    return Chart(_("What we pay to fill the trucks"), spec_of(path, 360), hint)


def _path(points: Records, x: alt.X, y_title: str) -> Any:
    """Labelled points, joined in the order of `at`."""
    base = chart_of(points).encode(
        x,
        alt.Y("y:Q", title=y_title).axis(format=DOLLARS).scale(zero=False, padding=20),
        order="at:Q",
        tooltip=[alt.Tooltip("label:N", title=" "), alt.Tooltip("paid:N", title=_("Paid"))],
    )
    line = base.mark_line(color=ORANGE, point=alt.OverlayMarkDef(color=ORANGE, size=60))
    return line + base.mark_text(align="right", dx=-6, dy=-8, color=GREY, fontSize=13).encode(text="label:N")


def _marked(row: Row, label: str) -> str:
    return _("{value} (today)", value=label) if row.number == 0 else label
