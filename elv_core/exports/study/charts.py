"""A study's charts. People's words go in as data, never as field names or expressions, so they stay text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import altair as alt

from elv_core.model.units import dollar_rate, dollars
from elv_core.studies.findings import replay
from elv_core.studies.findings.comparison import Row, Verdict, against_base, difference, rows_of
from elv_core.studies.scenarios.fleet_mixes import best_fleet, close_rivals, mix_of
from elv_core.studies.scenarios.setting_ranges import DIALS, swept_value
from elv_core.studies.study import Study

# Colour-blind-safe, and legible on a light page and on a dark one.
_BLUE, _ORANGE, _GREEN, _GREY = "#2b8cc9", "#e0701f", "#1aa37a", "#858a94"
_INK = "#1b1f24"  # on a heat map's pale cells
_DOLLAR_AXIS = "$,.0f"
_HEAT_MAP_KEY = {
    "$": "Blue is cheaper, and orange dearer.",
    "?": "A question mark is a difference too close to call.",
    "close": "“Close” is too close to call against the best.",
    "left": "“Left” counts uncollected cars, where costs cannot be compared.",
}

Records = Sequence[Mapping[str, object]]


@dataclass(frozen=True)
class Chart:
    title: str
    spec: dict[str, Any]  # Vega-Lite, with no width
    hint: str = ""


def study_charts(study: Study) -> list[Chart]:
    rows, brief = rows_of(study), study.brief
    if rows and brief.kind == "replay":
        return _replay(replay.replayed_days(study))
    if not against_base(rows):
        return []
    if brief.swept:
        return _sweep(study, brief.swept, rows)
    return [_heat_map(study, rows)] if brief.kind == "fleet" else _what_matters(rows)


def _of(records: Records) -> alt.Chart:
    return alt.Chart({"values": list(records)})


def _spec(chart: Any, height: int) -> dict[str, Any]:
    spec: dict[str, Any] = chart.properties(height=height).to_dict(validate=False)  # validating is most of the time
    return spec


def _colours(field: str, colours: Mapping[str, str], records: Records) -> alt.Color:
    shown = {name: colour for name, colour in colours.items() if any(record[field] == name for record in records)}
    scale = alt.Scale(domain=list(shown), range=list(shown.values()))
    return alt.Color(f"{field}:N", scale=scale, legend=alt.Legend(title=None, orient="top"))


def _what_matters(rows: Sequence[Row]) -> list[Chart]:
    differences = against_base(rows)
    records = [
        {
            "Scenario": row.scenario.name,
            "Verdict": str(change.verdict),
            "Difference": dollars(change.total, cents=False, signed=True),
            "total": change.total,
            "size": abs(change.total),
            "least": change.least,
            "most": change.most,
            "label_at": max(0, change.most or 0),
        }
        for row in rows[1:]
        if (change := differences[row.number]).total is not None
    ]
    if not records:
        return []
    colours = {Verdict.CHEAPER: _BLUE, Verdict.DEARER: _ORANGE, Verdict.TOO_CLOSE: _GREY, Verdict.SAME: _GREEN}
    base = _of(records).encode(
        y=alt.Y("Scenario:N", title=None, sort=alt.EncodingSortField("size", "max", "descending")).axis(labelLimit=260),
        tooltip=["Scenario:N", "Difference:N", "Verdict:N"],
    )
    # Not stacked: Vega's stacking fails on a name that JavaScript objects have, such as "constructor".
    x = (
        alt.X("total:Q", title="Total against the base", stack=None)
        .axis(format=_DOLLAR_AXIS, tickCount=6)
        .scale(padding=45, nice=False)
    )
    bars = base.mark_bar(size=18).encode(x, _colours("Verdict", {str(k): v for k, v in colours.items()}, records))
    gaps = base.mark_rule(color=_GREY, strokeWidth=2).encode(x="least:Q", x2="most:Q")
    labels = base.mark_text(align="left", dx=5, color=_GREY, fontSize=12).encode(x="label_at:Q", text="Difference:N")
    proven = all(row.figures.proven for row in rows)
    hint = "" if proven else "A thin line spans what the difference could be between the best possible plans."
    return [Chart("Which change matters most", _spec(bars + gaps + labels, 110 + 28 * len(records)), hint)]


def _lines(records: Records, x: alt.X, y_title: str, number_format: str, colours: Mapping[str, str]) -> dict[str, Any]:
    """One line for each `series` of the records' `value`."""
    y = alt.Y("value:Q", title=y_title).axis(format=number_format)
    tooltip = [alt.Tooltip("label:N", title=" "), alt.Tooltip("series:N", title="  ")]
    tooltip.append(alt.Tooltip("value:Q", title=y_title, format=number_format))
    chart = _of(records).mark_line(point=len(records) <= 200).encode(x, y, _colours("series", colours, records))
    return _spec(chart.encode(tooltip=tooltip), 360)


def _sweep(study: Study, swept: str, rows: Sequence[Row]) -> list[Chart]:
    dial = DIALS[swept]
    at = {row.number: swept_value(swept, row.scenario, study.brief.settings) for row in rows}
    comparable = [row for row in rows if difference(row, rows[0]).cash is not None]
    x = alt.X("at:Q", title=dial.label).scale(zero=False)

    def series(name: str, values: Mapping[int, float]) -> Records:
        return [
            {"at": value, "label": dial.written(value), "series": name, "value": values[number]}
            for number, value in at.items()
            if value is not None and number in values
        ]

    use = [
        *series("Fleet share", {row.number: row.figures.fleet_share for row in rows}),
        *series("Time use", {row.number: row.figures.time_use for row in rows}),
    ]
    hint = "Fleet share: the cars that our trucks collect. Time use: the shift time that they spend working."
    fullness = Chart(
        "How full the trucks are", _lines(use, x, "Share", ".0%", {"Fleet share": _BLUE, "Time use": _GREEN}), hint
    )
    if swept == "idle_penalty":
        return [_trade(study, comparable), fullness]
    costs = [
        *series("Total", {row.number: row.figures.total for row in comparable}),
        *series("Cash", {row.number: row.figures.cash for row in comparable}),
    ]
    return [Chart("What it costs", _lines(costs, x, "Cost", _DOLLAR_AXIS, {"Total": _BLUE, "Cash": _ORANGE})), fullness]


def _trade(study: Study, rows: Sequence[Row]) -> Chart:
    points: dict[tuple[float, int], dict[str, object]] = {}
    for row in sorted(rows, key=lambda row: row.penalty):
        # Penalties that give the same plan share a point, which shows the lowest of them.
        label = dollar_rate(row.penalty) + (" (today)" if row.number == 0 else "")
        point = {"Fleet share": row.figures.fleet_share, "Cash": row.figures.cash, "Penalty": label, "at": row.penalty}
        key = (row.figures.fleet_share, round(row.figures.cash))
        points[key] = point if row.number == 0 else points.get(key, point)
    base = _of(list(points.values())).encode(
        alt.X("Fleet share:Q")
        .axis(format=".0%", values=[tenth / 10 for tenth in range(11)])
        .scale(zero=False, nice=False, padding=50),
        alt.Y("Cash:Q").axis(format=_DOLLAR_AXIS).scale(zero=False, padding=20),
        order="at:Q",
        tooltip=["Penalty:N", alt.Tooltip("Fleet share:Q", format=".0%"), alt.Tooltip("Cash:Q", format="$,.2f")],
    )
    line = base.mark_line(color=_ORANGE, point=alt.OverlayMarkDef(color=_ORANGE, size=60))
    labels = base.mark_text(align="right", dx=-6, dy=-8, color=_GREY, fontSize=12).encode(text="Penalty:N")
    return Chart(
        "What filling the trucks costs in cash", _spec(line + labels, 360), "Each point is marked with its penalty."
    )


def _heat_map(study: Study, rows: Sequence[Row]) -> Chart:
    today, best = rows[0], best_fleet(rows)
    against = best if difference(best, today).total is None else today

    def cell(row: Row) -> dict[str, object]:
        three, two = mix_of(row.scenario, study.brief.settings)
        change = difference(row, against)
        figure = f"{row.figures.uncollected:,} left"
        if change.total is not None:
            doubt = "?" if change.verdict is Verdict.TOO_CLOSE and row is not against else ""
            figure = dollars(change.total, cents=False, signed=True) + doubt
        marks = {"today": row is today, "★ best": row is best, "close": row in rivals}
        return {
            "3-car trucks": three,
            "2-car trucks": two,
            "Total": dollars(row.figures.total),
            "shade": change.total,
            "figure": figure,
            "mark": ", ".join(mark for mark, applies in marks.items() if applies),
        }

    rivals = close_rivals(best, rows)
    cells = list(map(cell, rows))
    base = _of(cells).encode(
        alt.X("3-car trucks:O").axis(labelAngle=0),
        alt.Y("2-car trucks:O", sort="descending"),
        tooltip=["3-car trucks:O", "2-car trucks:O", "Total:N"],
    )
    widest = max(1, *(abs(difference(row, against).total or 0) for row in rows))
    shades = alt.Scale(domain=[-widest, 0, widest], range=["#4fa9de", "#f2f0ea", "#f0a466"], interpolate="rgb")
    chart = alt.layer(
        base.mark_rect(color="#c5c8cd"),  # shows through where a cost cannot be compared
        base.mark_rect(stroke="white", strokeWidth=2).encode(alt.Color("shade:Q", scale=shades, legend=None)),
        base.mark_text(color=_INK, fontSize=14, dy=-6).encode(text="figure:N"),
        base.mark_text(color=_INK, fontSize=12, fontWeight="bold", dy=12).encode(text="mark:N"),
    )
    height = 90 + 62 * len({each["2-car trucks"] for each in cells})
    written = " ".join(f"{each['figure']} {each['mark']}" for each in cells)
    hint = " ".join(meaning for sign, meaning in _HEAT_MAP_KEY.items() if sign in written)
    return Chart(
        f"Each fleet’s total against {'today’s' if against is today else 'the best'}", _spec(chart, height), hint
    )


def _replay(days: Sequence[replay.ReplayedDay]) -> list[Chart]:
    # In UTC, or a browser west of Greenwich would show each day on the eve of it.
    x = alt.X("label:T", title=None).scale(type="utc").axis(format="%b %-d", tickCount=min(8, len(days)))
    colours = {"As planned": _BLUE, "All to brokers": _GREY, "Really done": _ORANGE}

    def records(day: replay.ReplayedDay, *values: float | None) -> Records:
        named = zip(colours, values, strict=True)
        return [{"label": day.label, "series": name, "value": value} for name, value in named if value is not None]

    cash: list[Mapping[str, object]] = []
    share: list[Mapping[str, object]] = []
    for day in days:
        own = day.actual.own_count
        cash += records(day, day.planned.cash, day.all_brokered.cash if day.all_brokered else None, day.actual_cost)
        share += records(day, day.planned.fleet_share, None, None if own is None else own / day.planned.cars)
    return [
        Chart("Cash, day by day", _lines(cash, x, "Cash", _DOLLAR_AXIS, colours)),
        Chart("Cars on our own trucks", _lines(share, x, "Fleet share", ".0%", colours)),
    ]
