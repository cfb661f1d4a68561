"""The one list of what needs attention: the office's alerts, then what this page has to ask or to offer."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import groupby
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import streamlit as st

from elv_core.calls.more_days import WaitCall
from elv_core.calls.suggestions import Call
from elv_core.dispatch.differences import cheapest_beside, cost_of_change
from elv_core.errors import ElvError, InputError
from elv_core.exports.itinerary.sentences import quality_gap
from elv_core.intake.writing import closed_text
from elv_core.language import _, joined, ngettext, pgettext
from elv_core.model.cars import Size
from elv_core.model.risk import holding_sentence, holds, risk_of
from elv_core.model.units import HALF_CENT, clock, hh_mm
from elv_core.model.units import percent as percent_of
from elv_core.office import Day, DayKey
from elv_core.office.attention import Alert
from elv_core.office.book.sizes import answer_size, sizes_to_ask
from elv_core.office.days.news import news_between, told_before
from elv_core.office.days.quoting import find_calls, find_calls_to_wait, price_the_guesses
from elv_core.office.days.record import described
from elv_core.office.days.waiting import strip_of
from elv_core.office.tracking.reports import Kind
from elv_core.planning import plan_warnings
from elv_core.waiting.in_words import FORECAST_CAVEAT
from elv_ui.day import background
from elv_ui.day.on_screen import coming_days
from elv_ui.plan import actions as do
from elv_ui.plan.actions import action, call, row, short_day, verb
from elv_ui.plan.cards import card, card_id, status_of, tick_all
from elv_ui.plan.messages import send_again
from elv_ui.plan_view.board import PLAN_HAS_CHANGED, Json
from elv_ui.shell.session import desk, office

_GRAVE = ("late", "refused", "failed", "uncollected", "undelivered")
_NOTES_STAY = datetime.timedelta(hours=1)
_MOST_CARS_FOR_CALLS = 150  # past this, a few seconds' luck with the plan outweighs any one window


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
    repeated = "out_of_date" if is_refused or _is_over(day) else None
    rows += [_alert(day, alert) for alert in alerts if alert.earlier_day is None and alert.kind != repeated]
    rows += [*_unreported(day), *_fresh_notes(day)]
    for key, left in groupby((alert for alert in alerts if alert.earlier_day), lambda alert: alert.earlier_day):
        assert key
        rows.append(_left_behind(day, key, list(left)))
    if day.current and (waiting := day.waiting_list):
        words = _("{name} is not in the book yet.", name=waiting.name)
        rows.append(row(words, action(_("Open it"), do.show, dialog="cars")))
    if not day.is_past and (count := len(office().arriving(day.key))):
        words = ngettext("{count} car that waited joins this day.", "{count} cars that waited join this day.", count)
        rows.append(row(words, action(pgettext("verb", "Plan"), do.plan), looks="offer"))
    is_sound = not any(alert.kind in ("out_of_date", "in_the_past") for alert in alerts)
    if day.current and day.is_draft and is_sound and not day.is_past and not background.is_busy(day.key):
        rows += _offers(day)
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


@card("coming")
def _coming_days(day: Day, _rest: str) -> Json:
    rows = []
    for coming in strip_of(day):
        words = [ngettext("{count} waiting car falls due", "{count} waiting cars fall due", len(coming.due))]
        if forecast := coming.forecast:
            words.append(_("trucks expected to be {share} busy", share=percent_of(forecast.time_use)))
        label = short_day(day, coming.key)
        rows.append(row(joined(words, by="commas"), action(label, do.open_day, to=coming.key.address)))
    return {"title": _("Coming days"), "lines": [str(FORECAST_CAVEAT)], "rows": rows}


# Cars that nobody has settled


def _is_over(day: Day) -> bool:
    """The last trip that was sent should be back, and every window has closed."""
    if day.sent is None or day.minute is None:
        return day.sent is not None and day.is_past
    ends = [*(trip.done for trip in day.sent.plan.trips), *(fate.car.closes for fate in day.cars if fate.is_open)]
    return day.minute >= max(ends, default=0)


def _unreported(day: Day) -> Iterator[Json]:
    if _is_over(day) and (cars := [fate for fate in day.cars if fate.is_open and (fate.truck or fate.offer)]):
        words = ngettext("Nobody has reported on {count} car.", "Nobody has reported on {count} cars.", len(cars))
        details = {"label": _("Details"), "opens": f"earlier-{day.key.date}-{day.key.yard}"}
        yield row(words, tick_all(day, _("Collected as sent"), cars), details)


def _left_behind(day: Day, key: DayKey, alerts: list[Alert]) -> Json:
    unreported = [alert.car for alert in alerts if alert.action == "tick"]
    opens, to_bring = f"earlier-{key.date}-{key.yard}", [alert.car for alert in alerts if alert.action != "tick"]
    words = ngettext(
        "{count} car of {day} is not settled.", "{count} cars of {day} are not settled.", len(alerts), day=key.label
    )
    return row(
        alerts[0].text if len(alerts) == 1 else words,
        unreported and action(_("Collected as sent"), do.collected, cars=unreported, on=key.address),
        not unreported and action(_("Bring to today"), do.move, cars=to_bring, to=day.key.address),
        {"label": _("Details"), "opens": opens},
    )


@card("earlier")
def _earlier_day(day: Day, which: str) -> Json:
    earlier = office().day(DayKey(datetime.date.fromisoformat(which[:10]), which[11:]))

    def settling(cars: list[int]) -> list[Json]:
        to = coming_days(day, 1)[0] if earlier.key == day.key else day.key
        label = _("Bring to today") if to.date == day.now.date() else _("Move to {day}", day=short_day(day, to))
        bring = action(label, do.move, cars=cars, to=to.address, stays=True)
        return [bring, action(_("No longer wanted"), do.cancel, cars=cars, stays=True)]

    by_carrier: dict[str, list[int]] = {}
    for fate in (fate for fate in earlier.cars if fate.is_unsettled and fate.booking.is_chased):
        sent = fate.is_open and (fate.truck or (fate.offer and (fate.offer.broker or _("A broker"))))
        by_carrier.setdefault(sent or _("Not collected"), []).append(fate.id)
    rows = [row("", earlier.key != day.key and action(_("Open that day"), do.open_day, to=earlier.key.address))]
    for carrier, cars in by_carrier.items():
        fates = [earlier.fate(car) for car in cars]
        rows.append(row(carrier, tick_all(earlier, _("All collected"), fates), *settling(cars), looks="heading"))
        for fate in fates:
            words = " · ".join(filter(None, [fate.booking.label, status_of(fate)]))
            rows.append(
                row(
                    words,
                    tick_all(earlier, pgettext("one car", "Collected"), [fate]),
                    *settling([fate.id]),
                    looks="minor",
                )
            )
    return {"title": earlier.key.label, "rows": rows}


# What a draft offers


def _offers(day: Day) -> Iterator[Json]:
    assert day.current
    plan = day.current.plan
    if cheapest := day.current.cheapest:
        yield row(cheapest_beside(plan, cheapest), action(_("Use it"), do.take_cheapest), looks="offer")
    if warnings := plan_warnings(plan):
        many = ngettext("{count} thing to check in this plan.", "{count} things to check in this plan.", len(warnings))
        yield row(warnings[0] if len(warnings) == 1 else many, {"label": _("Details"), "opens": "money"})
    if day.sent:
        return
    if count := sum(len(guess.cars) for guess in sizes_to_ask(day)):
        words = ngettext(
            "{count} car is only assumed to be large.", "{count} cars are only assumed to be large.", count
        )
        yield row(words, {"label": _("Give the sizes"), "opens": "sizes"}, looks="offer")
    if len(plan.problem.cars) <= _MOST_CARS_FOR_CALLS:
        background.ask(day.key, "calls", day.current.serial, find_calls, plan, urgent=False)
        if not background.asked(day.key, "calls to wait", day.current.serial):
            task = (plan, day.key, office().ahead(day.key))
            background.ask(day.key, "calls to wait", day.current.serial, find_calls_to_wait, *task, urgent=False)
    if calls := _calls_found(day):
        more = len(calls) > 1 and {"label": _("{count} more", count=len(calls) - 1), "opens": "calls"}
        yield _call_row(day, calls[0], more)


def _calls_found(day: Day) -> list[Call | WaitCall]:
    found = []
    for topic in ("calls", "calls to wait"):
        if (search := background.asked(day.key, topic, day.current and day.current.serial)) and search.done:
            with suppress(ElvError):  # the plan stands without them
                found += search.result()
    return sorted(found, key=lambda one: -one.saving)


def _call_row(day: Day, found: Call | WaitCall, *more: object) -> Json:
    assert day.current
    if isinstance(found, Call):
        agreed = action(_("They agree"), window_agreed, number=found.car)
    else:
        agreed = action(
            _("They agree"), do.let_wait, car=day.current.car_ids[found.car], until=str(found.asked.last_date)
        )
    return row(found.words, call(found.asked.phone, found.asked.phone), agreed, *more, looks="offer")


@card("calls")
def _calls(day: Day, _rest: str) -> Json:
    lines = [_("Each saving is on the total, with that one change alone. They do not add up.")]
    return {
        "title": _("Calls worth making"),
        "lines": lines,
        "rows": [_call_row(day, one) for one in _calls_found(day)],
    }


@verb
def window_agreed(day: Day, number: int) -> None:
    found = next((one for one in _calls_found(day) if one.car == number and isinstance(one, Call)), None)
    if not isinstance(found, Call) or day.current is None or office().day(day.key).last_change != day.last_change:
        raise InputError(PLAN_HAS_CHANGED)
    asked, booking = found.asked, day.book[day.current.car_ids[number]].booking
    cells = {"opens": hh_mm(asked.opens), "closes": hh_mm(asked.closes), "closed": closed_text(asked.closed)}
    office().edit(booking.id, cells, revision=booking.revision)
    times = {"opens": clock(asked.opens), "closes": clock(asked.closes)}
    do.arrange(
        day, lambda board: found.plan, _("{dealer} agreed to {opens}–{closes}", dealer=asked.dealer_label, **times)
    )


@card("sizes")
def _sizes(day: Day, _rest: str) -> Json:
    rows = [
        row(
            joined([guess.vehicle or day.book[guess.cars[0]].booking.label, f"×{len(guess.cars)}"], by="spaces"),
            *(action(size.label, give_size, car=guess.cars[0], size=size.value, stays=True) for size in Size),
        )
        for guess in sizes_to_ask(day)
    ]
    lines = [
        _("Neither the list nor the vehicle’s name says how large these are.") if rows else _("Every size is known.")
    ]
    if rows and day.current:
        job = background.ask(day.key, "sizes", day.current.serial, price_the_guesses, day.current.plan)
        cost = job.future.result() if job.done and not job.future.cancelled() and not job.future.exception() else None
        rows.append(row(cost.words if cost else "" if job.done else _("Working out what that costs…"), looks="part"))
    return {"title": _("Sizes"), "lines": lines, "rows": rows}


@verb
def give_size(day: Day, car: int, size: str) -> None:
    for guess in sizes_to_ask(day):
        if car in guess.cars:
            answer_size(office(), guess, Size(size))


@card("news")
def _what_to_tell(day: Day, _rest: str) -> Json:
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
