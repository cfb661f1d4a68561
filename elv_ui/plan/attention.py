"""The one list of what needs attention: the office's alerts, then what this page has to ask or to offer."""

import datetime
from collections.abc import Callable, Iterator
from itertools import groupby
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import streamlit as st

from elv_core.exports.itinerary.sentences import quality_gap
from elv_core.language import _, joined, ngettext, pgettext
from elv_core.model.risk import holding_sentence, holds, risk_of
from elv_core.model.units import HALF_CENT, clock
from elv_core.office import Day
from elv_core.office.attention import Alert
from elv_core.office.days.waiting import strip_of
from elv_core.office.tracking.reports import Kind
from elv_ui.day import background
from elv_ui.day.on_screen import coming_days
from elv_ui.plan import actions as do
from elv_ui.plan.actions import action, call, row, short_day, verb
from elv_ui.plan.cards.rows import card_id
from elv_ui.plan.messages import send_again
from elv_ui.plan.offers import offers
from elv_ui.plan.unsettled import is_over, left_behind, unreported
from elv_ui.plan_view.board import Json
from elv_ui.shell.session import desk, office

_GRAVE = ("late", "refused", "failed", "uncollected", "undelivered")
_NOTES_STAY = datetime.timedelta(hours=1)


def _move_to_next(day: Day, alert: Alert) -> list[Json | None]:
    (to,) = coming_days(day, 1)
    return [action(_("Move to {day}", day=short_day(day, to)), do.move, cars=[alert.car], to=to.address)]


def _slower(day: Day, alert: Alert) -> list[Json | None]:
    percent = round(day.outcome.pace.slower_percent) if day.outcome and day.outcome.pace else 0
    return [action(_("Plan with driving {percent}% slower", percent=percent), do.plan_at_pace)]


def ways_out_of_the_past(day: Day) -> list[Json | None]:
    """Once most windows have closed, planning from now would collect next to nothing, so it comes second."""
    (to,) = coming_days(day, 1)
    is_tomorrow = to.date - day.now.date() == datetime.timedelta(1)
    label = _("Plan it for tomorrow") if is_tomorrow else _("Plan it for {date:EEEE}", date=to.date)
    ways = [
        None if day.is_past else action(_("Plan from now"), do.plan, whole_day=False),
        None if day.sent else action(label, do.plan_on, to=to.address),
    ]
    have_closed = [fate.car.closes < day.reached for fate in day.book.values() if fate.is_open]
    ways = ways[::-1] if 2 * sum(have_closed) > len(have_closed) else ways
    return [*ways, action(_("The trucks did leave"), do.send, already_left=True)]


# The buttons for each of an alert's actions. With any other, its words alone open the car's or the truck's card.
_BUTTONS: dict[str, Callable[[Day, Alert], list[Json | None]]] = {
    "plan": lambda day, alert: [action(_("Plan again"), do.plan)],
    "plan_slower": _slower,
    "call_driver": lambda day, alert: [
        call(_("Call"), alert.phone),
        {"label": _("His answer"), "opens": f"driver-{alert.truck}"},
    ],
    "call_dealer": lambda day, alert: [
        call(_("Call the dealer"), alert.phone),
        action(
            _("Change its date") if alert.kind == "past_last_date" else _("Change its window"),
            do.show,
            dialog="edit",
            about=[alert.car],
        ),
    ],
    "chase_broker": lambda day, alert: [
        call(_("Call"), alert.phone),
        action(_("He accepts"), do.accepted, broker=alert.broker),
    ],
    "plan_from_now": lambda day, alert: ways_out_of_the_past(day),
    "send": lambda day, alert: [{"label": _("What to tell"), "opens": "news"}, action(_("Send"), do.send)],
    "move": _move_to_next,
    "call_broker": lambda day, alert: [{"label": _("Choose a broker"), "opens": card_id(day, alert.car or 0)}],
    "waive_margin": lambda day, alert: [action(_("Waive the margin"), do.waive, car=alert.car)],
    "resend": lambda day, alert: [
        action(_("Try again"), send_again),
        action(_("Details"), do.show, dialog="hand_out"),
    ],
    "dismiss": lambda day, alert: [action(_("Close"), do.dismiss)],
}


def attention(day: Day, alerts: list[Alert]) -> list[Json]:
    rows = [*_roads_failed(day), *_time_zone(day)]
    # A refusal is itself why the plan is out of date, and has the same button. After hours, nothing is planned.
    is_refused = any((alert.kind, alert.action) == ("refused", "plan") for alert in alerts)
    repeated = "out_of_date" if is_refused or is_over(day) else None
    rows += [_alert(day, alert) for alert in alerts if alert.earlier_day is None and alert.kind != repeated]
    rows += [*unreported(day), *_fresh_notes(day)]
    for key, left in groupby((alert for alert in alerts if alert.earlier_day), lambda alert: alert.earlier_day):
        assert key
        rows.append(left_behind(day, key, list(left)))
    if day.current and (waiting := day.waiting_list):
        words = _("{name} is not in the book yet.", name=waiting.name)
        rows.append(row(words, action(_("Open it"), do.show, dialog="cars")))
    if not day.is_past and (count := len(office().arriving(day.key))):
        words = ngettext("{count} car that waited joins this day.", "{count} cars that waited join this day.", count)
        rows.append(row(words, action(pgettext("verb", "Plan"), do.plan), looks="offer"))
    is_sound = not any(alert.kind in ("out_of_date", "in_the_past") for alert in alerts)
    if day.current and day.is_draft and is_sound and not day.is_past and not background.is_busy(day.key):
        rows += offers(day)
    return rows


def standing(day: Day, *, is_stale: bool) -> list[Json]:
    """Beside the plan's quality: how far the day has got, or the offer to look further."""
    if day.current is None:
        return []
    plan, rows = day.current.plan, []
    if day.is_draft and not is_stale:
        gap = quality_gap(plan)
        rows += [row("", action(_("Keep looking"), do.keep_looking))] if gap is None or gap >= HALF_CENT else []
        if plan.trips and plan.problem.settings.rules.holds:
            held = _("Holds on {days} of 100 days", days=int(round(100 * (1 - risk_of(plan).any_trouble), 6)))
            rows.append(row(held if holds(plan) else holding_sentence(plan), opens="money"))
    if day.is_under_way:
        statuses = [fate.status for fate in day.book.values()]
        counts = {"done": statuses.count("collected"), "left": statuses.count("planned")}
        rows.append(row(_("{done} collected, {left} to go", **counts)))
    if strip_of(day):
        rows.append(row("", {"label": _("Coming days"), "opens": "coming"}))
    if percent := day.lineup.slower_percent:
        rows.append(row(_("Driving {percent:g}% slower", percent=percent)))
    if not plan.problem.table.on_roads and plan.problem.table.source != "matrix":
        rows.append(row(_("Estimated distances")))
    return rows


def _alert(day: Day, alert: Alert) -> Json:
    person = f"truck-{alert.truck}" if alert.truck else alert.broker and f"broker-{alert.broker}"
    opens = card_id(day, alert.car) if alert.car else person
    buttons = _BUTTONS[alert.action](day, alert) if alert.action in _BUTTONS else []
    mended = [_("The draft puts this right, once it is sent.")] * (alert.kind == "late" and alert.action == "send")
    return row(
        joined([alert.text, *mended], by="spaces"), *buttons, looks="grave" if alert.kind in _GRAVE else "", opens=opens
    )


def _fresh_notes(day: Day) -> Iterator[Json]:
    """After a while, a note from a phone is only on its car's card."""
    for report in day.reports:
        if report.kind is Kind.NOTE and report.by_phone and report.car and day.now - report.at < _NOTES_STAY:
            names = (report.offer.broker if report.offer else report.truck, day.book[report.car].booking.label)
            words = " · ".join(filter(None, [*names, _("“{note}”", note=report.note)]))
            yield row(words, looks="offer", opens=card_id(day, report.car))


def _roads_failed(day: Day) -> Iterator[Json]:
    key, error = st.session_state.get(background.ROADS_FAILED, (None, None))
    if key == day.key:
        yield row(str(error), action(_("Plan with estimated distances"), do.plan, on_estimate=True), looks="grave")


def _time_zone(day: Day) -> Iterator[Json]:
    zone = st.context.timezone
    if not zone or desk().settings.time_zone:
        return
    try:
        here = day.now.astimezone(ZoneInfo(zone))
    except (ZoneInfoNotFoundError, ValueError):
        return
    if here.utcoffset() != day.now.utcoffset():
        times = {"server": clock(60 * day.now.hour + day.now.minute), "here": clock(60 * here.hour + here.minute)}
        words = _("The planner’s clock says {server}, and yours says {here}.", **times)
        yield row(words, action(_("Use {zone}", zone=zone), use_time_zone, zone=zone))


@verb
def use_time_zone(day: Day, zone: str) -> None:
    desk().save_settings(desk().settings.changed(time_zone=zone))
