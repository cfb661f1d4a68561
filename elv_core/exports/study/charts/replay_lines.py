"""A replay, day by day."""

from collections.abc import Mapping, Sequence

import altair as alt

from elv_core.exports.study.charts.drawing import BLUE, DOLLARS, GREY, ORANGE, SHARE, Chart, Records, lines
from elv_core.language import _
from elv_core.studies.findings.replay import ReplayedDay


def replay_lines(days: Sequence[ReplayedDay]) -> list[Chart]:
    # In UTC, or a browser west of Greenwich would show each day on the eve of it.
    x = alt.X("label:T", title=None).scale(type="utc").axis(format="%-d %b", tickCount=min(8, len(days)))
    colours = [(_("As planned"), BLUE), (_("All to brokers"), GREY), (_("Really done"), ORANGE)]

    def records(day: ReplayedDay, *values: float | None) -> Records:
        named = zip((name for name, colour in colours), values, strict=True)
        return [{"label": day.label, "series": name, "value": value} for name, value in named if value is not None]

    cash: list[Mapping[str, object]] = []
    share: list[Mapping[str, object]] = []
    for day in days:
        own = day.actual.own_count
        cash += records(day, day.planned.cash, day.all_brokered.cash if day.all_brokered else None, day.actual_cost)
        share += records(day, day.planned.fleet_share, None, None if own is None else own / day.planned.cars)
    return [
        Chart(_("What is paid, day by day"), lines(cash, x, _("Paid"), DOLLARS, colours)),
        Chart(_("Cars on our trucks"), lines(share, x, _("Our share"), SHARE, colours)),
    ]
