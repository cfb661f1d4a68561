"""The cards that are about the whole day: the coming days, what to tell, and the money."""

from elv_core.dispatch.choices_in_words import standing_choices
from elv_core.dispatch.differences import cost_of_change
from elv_core.language import _, joined, ngettext
from elv_core.model.units import percent as percent_of
from elv_core.office import Day
from elv_core.office.days.news import news_between, told_before
from elv_core.office.days.record import described
from elv_core.office.days.waiting import strip_of
from elv_core.waiting.in_words import FORECAST_CAVEAT
from elv_ui.plan import actions as do
from elv_ui.plan.actions import action, row, short_day
from elv_ui.plan_view.board import Json


def coming_days_card(day: Day, _rest: str) -> Json:
    rows = []
    for coming in strip_of(day):
        words = [ngettext("{count} waiting car falls due", "{count} waiting cars fall due", len(coming.due))]
        if forecast := coming.forecast:
            words.append(_("trucks expected to be {share} busy", share=percent_of(forecast.time_use)))
        label = short_day(day, coming.key)
        rows.append(row(joined(words, by="commas"), action(label, do.open_day, to=coming.key.address)))
    return {"title": _("Coming days"), "lines": [str(FORECAST_CAVEAT)], "rows": rows}


def news_card(day: Day, _rest: str) -> Json:
    if day.current is None or (before := told_before(day)) is None:
        return {"title": _("What to tell"), "lines": [], "rows": []}
    news, rows = news_between(before, day.current, day), []
    for name, items in [*news.drivers.items(), *news.by_broker.items()]:
        rows += (
            [row(name or _("Brokers"), looks="heading"), *(row(item, looks="minor") for item in items)] if items else []
        )
    cost = _(
        "Against version {number}: {cost}", number=before.number, cost=cost_of_change(before.plan, day.current.plan)
    )
    rows = rows or [row(_("Nothing changes for the drivers or the brokers."))]
    return {"title": _("What to tell"), "lines": [cost, described(day.current)], "rows": rows}


def money_card(day: Day, _rest: str) -> Json:
    choices = tuple(standing_choices(day.current.plan)) if day.current else ()
    respects = [row(_("Every re-plan respects: {choices:commas}.", choices=choices), looks="part")] if choices else []
    return {"rows": [*respects, row("", action(_("Trips, brokers and the day’s record"), do.show, dialog="record"))]}
