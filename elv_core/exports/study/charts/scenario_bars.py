"""A bar for each scenario's difference from today."""

from collections.abc import Sequence

import altair as alt

from elv_core.exports.study.charts.drawing import (
    BLUE,
    DOLLARS,
    GREEN,
    GREY,
    ORANGE,
    Chart,
    chart_of,
    colour_by,
    spec_of,
)
from elv_core.language import _
from elv_core.model.units import dollars
from elv_core.studies.findings.comparison import Row, Verdict, against_base

_COLOURS = {Verdict.CHEAPER: BLUE, Verdict.DEARER: ORANGE, Verdict.TOO_CLOSE: GREY, Verdict.SAME: GREEN}


def scenario_bars(rows: Sequence[Row]) -> list[Chart]:
    differences = against_base(rows)
    records = [
        {
            "scenario": row.label,
            "verdict": change.verdict.label,
            "paid": dollars(change.cash or 0, cents=False, signed=True),
            "difference": dollars(change.total, cents=False, signed=True),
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
    base = chart_of(records).encode(
        y=alt.Y("scenario:N", title=None, sort=alt.EncodingSortField("size", "max", "descending")).axis(labelLimit=340),
        tooltip=[
            alt.Tooltip("scenario:N", title=_("Scenario")),
            alt.Tooltip("paid:N", title=_("Paid")),
            alt.Tooltip("difference:N", title=_("Total")),
        ],
    )
    # Not stacked: Vega's stacking fails on a name that JavaScript objects have, such as "constructor".
    x = (
        alt.X("total:Q", title=_("Total against today"), stack=None)
        .axis(format=DOLLARS, tickCount=6)
        .scale(padding=45, nice=False)
    )
    colours = [(verdict.label, colour) for verdict, colour in _COLOURS.items()]
    bars = base.mark_bar(size=18).encode(x, colour_by("verdict", colours, records))
    gaps = base.mark_rule(color=GREY, strokeWidth=2).encode(x="least:Q", x2="most:Q")
    labels = base.mark_text(align="left", dx=5, color=GREY, fontSize=12).encode(x="label_at:Q", text="difference:N")
    proven = all(row.figures.proven for row in rows)
    hint = "" if proven else _("A thin line shows how far a longer search could move the difference.")
    return [Chart(_("Which change matters most"), spec_of(bars + gaps + labels, 110 + 28 * len(records)), hint)]
