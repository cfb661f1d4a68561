"""A heat map of each mix of trucks."""

from collections.abc import Sequence

import altair as alt

from elv_core.exports.study.charts.drawing import Chart, chart_of, spec_of
from elv_core.language import _, joined
from elv_core.model.settings import Settings
from elv_core.model.units import dollars
from elv_core.studies.findings.best_fleet import best_fleet, close_rivals
from elv_core.studies.findings.comparison import Row, Verdict, difference
from elv_core.studies.scenarios.fleet_mixes import mix_of

_INK = "#1b1f24"  # on the pale cells


def fleet_grid(settings: Settings, rows: Sequence[Row]) -> Chart:
    today, best = rows[0], best_fleet(rows)
    against, rivals = best if difference(best, today).total is None else today, close_rivals(best, rows)
    changes = {row: difference(row, against) for row in rows}
    doubtful = [row for row in rows if changes[row].verdict is Verdict.TOO_CLOSE and row is not against]

    def cell(row: Row) -> dict[str, object]:
        (three, two), total = mix_of(row.scenario, settings), changes[row].total
        figure = _("{cars:,} left", cars=row.figures.uncollected)
        if total is not None:
            figure = dollars(total, cents=False, signed=True)
        marks = ((_("today"), row is today), (_("★ best"), row is best), (_("nearly best"), row in rivals))
        return {
            "three": three,
            "two": two,
            "paid": dollars(row.figures.cash),
            "total": dollars(row.figures.total),
            "shade": total,
            "figure": f"{figure}?" if row in doubtful else figure,
            "mark": joined((mark for mark, applies in marks if applies), by="commas"),
        }

    cells = list(map(cell, rows))
    base = chart_of(cells).encode(
        alt.X("three:O", title=_("Three-car trucks")).axis(labelAngle=0),
        alt.Y("two:O", title=_("Two-car trucks"), sort="descending"),
        tooltip=[alt.Tooltip("paid:N", title=_("Paid")), alt.Tooltip("total:N", title=_("Total"))],
    )
    widest = max(1, *(abs(change.total or 0) for change in changes.values()))
    shades = alt.Scale(domain=[-widest, 0, widest], range=["#4fa9de", "#f2f0ea", "#f0a466"], interpolate="rgb")
    chart = alt.layer(
        base.mark_rect(color="#c5c8cd"),  # shows through where a cost cannot be compared
        base.mark_rect(stroke="white", strokeWidth=2).encode(alt.Color("shade:Q", scale=shades, legend=None)),
        base.mark_text(color=_INK, fontSize=14, dy=-6).encode(text="figure:N"),
        base.mark_text(color=_INK, fontSize=12, fontWeight="bold", dy=12).encode(text="mark:N"),
    )
    hints = [_("Blue is cheaper, and orange dearer.")]
    if doubtful:
        hints.append(_("A question mark is a difference too close to call."))
    if any(change.total is None for change in changes.values()):
        hints.append(_("“Left” counts uncollected cars, where costs cannot be compared."))
    title = _("Each fleet’s total against today’s") if against is today else _("Each fleet’s total against the best")
    return Chart(title, spec_of(chart, 90 + 62 * len({each["two"] for each in cells})), joined(hints, by="spaces"))
