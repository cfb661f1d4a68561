"""What the best fleets cost, beside today's and no trucks at all."""

import altair as alt

from elv_core.exports.study.charts.drawing import BLUE, DOLLARS, GREY, ORANGE, Chart, chart_of, colour_by, spec_of
from elv_core.language import _, ngettext
from elv_core.model.units import dollars
from elv_core.studies.findings.advice import Advice
from elv_core.studies.findings.comparison import Row
from elv_core.studies.scenarios.in_words import roster_in_words
from elv_core.studies.study import Brief

_BEST_SHOWN = 4
_PALE = "#aab1bd"


def fleet_bars(brief: Brief, advice: Advice) -> Chart:
    marks = (advice.today, advice.one_larger, advice.without_buying, *advice.ranked[:_BEST_SHOWN])
    rows = [row for row in advice.ranked if row in marks or not row.figures.trips_by_truck]
    parts = [(_("Our trips"), BLUE), (_("Brokers"), ORANGE), (_("Idle cost"), _PALE)]

    def name(row: Row) -> str:
        trucks = roster_in_words(brief.trucks(row.number), brief.settings)
        trucks = _("{value} (today)", value=trucks) if row is advice.today else trucks
        return f"★ {trucks}" if row is advice.best else str(trucks)

    def total(row: Row) -> str:
        amount, missed = dollars(row.figures.total, cents=False), sum(d.missed(advice.most_brokered) for d in row.days)
        words = ngettext("{total}, {count:,} car left", "{total}, {count:,} cars left", missed, total=amount)
        return words if missed else amount

    records, names = [], [name(row) for row in rows]
    for fleet, row in zip(names, rows, strict=True):
        start, figures = 0.0, row.figures
        for (part, _colour), cost in zip(
            parts, (figures.trip_cost, figures.broker_cost, figures.idle_cost), strict=True
        ):
            records.append({"fleet": fleet, "part": part, "from": start, "to": start + cost, "cost": dollars(cost)})
            start += cost
    ends = [
        {"fleet": fleet, "to": row.figures.total, "total": total(row)} for fleet, row in zip(names, rows, strict=True)
    ]
    y = alt.Y("fleet:N", title=None, sort=names).axis(labelLimit=380)
    widest = max(1, *(row.figures.total for row in rows))
    x = alt.X("from:Q", title=_("Total")).axis(format=DOLLARS, tickCount=5).scale(domain=[0, 1.25 * widest], nice=False)
    tooltip = [alt.Tooltip("part:N", title=" "), alt.Tooltip("cost:N", title=_("Cost"))]
    bars = (
        chart_of(records).mark_bar(size=20).encode(x, y, colour_by("part", parts, records), x2="to:Q", tooltip=tooltip)
    )
    labels = chart_of(ends).mark_text(align="left", dx=5, color=GREY, fontSize=13).encode(y, x="to:Q", text="total:N")
    hint = _("Cars left are uncollected, or beyond what brokers can take. They rank a fleet last, whatever it costs.")
    some_left = any(day.missed(advice.most_brokered) for row in rows for day in row.days)
    return Chart(_("What each fleet costs"), spec_of(bars + labels, 110 + 32 * len(rows)), hint if some_left else "")
