"""The Plan page from top to bottom: the bar, the board, and whichever dialog is open."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st

from elv_core.errors import ElvError
from elv_core.language import _, joined, pgettext
from elv_core.model.units import dollars
from elv_core.office import Day
from elv_core.office.attention import Alert
from elv_core.office.days.record import BookChange, Lineup, Sending, Undo, Version, described, when_and_who
from elv_core.office.days.verbs import OutOfDate
from elv_ui.cars.car_form import edit_car
from elv_ui.cars.section import day_list
from elv_ui.day import background, on_screen
from elv_ui.day.on_screen import FIRST_DATE, LAST_DATE, close_dialog, go_to, open_dialog, refusals, shown_day
from elv_ui.plan import actions
from elv_ui.plan.actions import action
from elv_ui.plan.attention import ways_out_of_the_past
from elv_ui.plan.desk import announce, show_desk
from elv_ui.plan.hand_out import hand_out, link_of
from elv_ui.plan.quote import add_and_price
from elv_ui.plan.trucks import trucks_and_prices
from elv_ui.plan_view.board import Json
from elv_ui.plan_view.figures_and_map import show_trips_and_brokers
from elv_ui.reach.photos import show_photos
from elv_ui.setup.roads import offer_real_roads
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import office


def plan_page() -> None:
    st.html(Path(__file__).with_suffix(".css"))
    try:
        key = on_screen.follow_address().key
        drawn = background.state_of(key)
        background.collect()
        day = shown_day()
        alerts = office().alerts(day)
    except ElvError as error:
        show_error(error)
        return
    _bar(day, alerts)
    with st.container(key="result" if day.current else "no_result", gap=None):
        show_desk(day, alerts)
        if day.current and not day.sent:
            with st.container(key="real_roads", width="content"):
                offer_real_roads("result")
    if day.current is None:
        with st.container(key="inputs"):
            cars, rest = st.columns([9, 4], gap="medium")
            with cars:
                day_list(day)
            with rest:
                trucks_and_prices(day)
    with st.container(key="overlay"):
        if not on_screen.dialog_open():
            on_screen.show_refusal()
        background.keep_up(day, drawn)
    _dialog(day)
    on_screen.show_toasts()


def _bar(day: Day, alerts: list[Alert]) -> None:
    cars = sum(fate.is_open or bool(fate.ending) for fate in day.book.values())
    needs_a_plan = day.current is None or any(alert.kind == "out_of_date" for alert in alerts)
    with st.container(key="day_bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        _choice_of_day(day)
        st.markdown(_standing(day), width="stretch")
        with st.container(horizontal=True, width="content", gap="xsmall"):
            if day.current:
                _opener(_("Cars ({count:,})", count=cars), "cars", ":material/directions_car:")
                _opener(_("Trucks and weather"), "trucks", ":material/auto_towing:")
            if day.can_undo:
                _button(_("Undo"), day, actions.undo, ":material/undo:")
            looks = {
                "type": "primary" if needs_a_plan else "secondary",
                "disabled": not (day.car_ids or office().arriving(day.key)),
            }
            _button(pgettext("verb", "Plan"), day, actions.plan, ":material/route:", **looks)
            if day.current:
                _opener(_("Hand out"), "hand_out", ":material/print:")
            if day.current and day.is_draft:
                _button(
                    _("Send"), day, actions.send, ":material/send:", type="secondary" if needs_a_plan else "primary"
                )


def _opener(label: str, dialog: str, icon: str) -> None:
    st.button(label, key=f"open_{dialog}", icon=icon, on_click=open_dialog, args=[dialog])


def _button(label: str, day: Day, verb: Callable[[Day], actions.Notice | None], icon: str, **looks: Any) -> None:
    def press() -> None:
        with refusals():
            notice = verb(day)
            announce(shown_day(), notice)

    looks["disabled"] = looks.get("disabled") or background.is_busy(day.key)
    st.button(label, key=f"day_{verb.__name__}", icon=icon, on_click=press, **looks)


def _choice_of_day(day: Day) -> None:
    key = day.key

    def turn(days: int) -> None:
        go_to(replace(key, date=min(max(key.date + datetime.timedelta(days), FIRST_DATE), LAST_DATE)))

    with st.container(horizontal=True, wrap=False, gap="xxsmall", width="content", vertical_alignment="center"):
        st.button(_("Day before"), key="day_before", icon=":material/chevron_left:", on_click=turn, args=[-1])
        field = mirroring("day.date", key.date, lambda date: go_to(replace(key, date=date)))
        field.update(min_value=FIRST_DATE, max_value=LAST_DATE, format="YYYY-MM-DD")
        st.date_input(_("Date"), label_visibility="collapsed", width=134, **field)
        st.button(_("Day after"), key="day_after", icon=":material/chevron_right:", on_click=turn, args=[1])
    if len(yards := list(dict.fromkeys([*on_screen.yards_of(key.date), key.yard]))) > 1:
        names = {yard: yard or str(_("All yards together")) for yard in yards}
        field = mirroring("day.yard", key.yard, lambda yard: go_to(replace(key, yard=yard)))
        field["index"] = yards.index(field.pop("value"))
        st.selectbox(_("Yard"), yards, format_func=names.__getitem__, label_visibility="collapsed", width=150, **field)


def _standing(day: Day) -> str:
    near = {-1: _("Yesterday"), 0: _("Today"), 1: _("Tomorrow")}.get((day.key.date - day.now.date()).days)
    date = _("{date:EEEE d MMMM}", date=day.key.date)
    title = f"**{plain(_('{near}, {date}', near=near, date=date) if near else date)}**"
    if day.current and day.is_draft:
        return f"{title}  \n:orange-badge[{plain(_('Version {number}: a draft', number=day.current.number))}]"
    if sending := day.last_of(Sending):
        sent = _("Version {number} sent ({when})", number=sending.version, when=when_and_who(sending))
        return f"{title}  \n:green-badge[{plain(sent)}]"
    return title


def _dialog(day: Day) -> None:
    dialogs: dict[object, tuple[str, Any, Callable[..., None]]] = {
        "cars": (_("Cars"), "large", day_list),
        "trucks": (_("Trucks, weather and prices"), "small", trucks_and_prices),
        "add": (_("Add or price a car"), "medium", add_and_price),
        "edit": (_("Edit a car"), "medium", edit_car),
        "hand_out": (_("Hand out"), "medium", hand_out),
        "link": (_("Link for a phone"), "small", link_of),
        "photos": (_("Photos and signatures"), "medium", show_photos),
        "record": (_("Trips, brokers and the day’s record"), "large", _record),
        "send": (_("Send this plan?"), "small", _confirm_sending),
    }
    if not (asked := on_screen.dialog_open()):
        return
    if day.current is None and asked[0] not in ("add", "edit"):  # its plan was undone, or this is another day
        close_dialog()
        return
    title, width, draw = dialogs[asked[0]]

    @st.dialog(title, width=width, on_dismiss=close_dialog)
    def show() -> None:
        if on_screen.dialog_open() != asked or on_screen.shown_key() != day.key:
            st.rerun()
        with st.container():
            on_screen.show_refusal()
        draw(shown_day(), *asked[1:])

    show()


def _confirm_sending(day: Day, seen: Day, doubt: ElvError, out_of_date_too: bool) -> None:
    def choose(way: Json) -> None:
        close_dialog()
        settled = {"out_of_date_too": out_of_date_too} if way["verb"] == "send" else {}
        with refusals():
            notice = actions.VERBS[way["verb"]](seen, **(settled | way["args"]))
            announce(shown_day(), notice)

    ways = ways_out_of_the_past(seen)
    if isinstance(doubt, OutOfDate):
        as_it_is = action(_("Send it as it is"), actions.send, out_of_date_too=True)
        ways = [action(_("Plan again"), actions.plan), as_it_is]
    st.markdown(plain(doubt))
    with st.container(horizontal=True):
        for rank, way in enumerate(filter(None, ways)):
            looks: Any = "secondary" if rank else "primary"
            st.button(way["label"], key=f"send.{way['verb']}", type=looks, on_click=choose, args=[way])


def _record(day: Day) -> None:
    if day.current:
        show_trips_and_brokers(day.current.plan)
    st.subheader(_("The day’s record"), anchor=False)
    lines: list[str] = []
    for entry in reversed(day.entries):
        if isinstance(entry, Version):
            lines.append(
                joined([described(entry), _("To pay: {cash}.", cash=dollars(entry.figures.cash))], by="spaces")
            )
        elif isinstance(entry, Undo | Sending | BookChange | Lineup):
            lines.append(described(entry))
    st.markdown("\n".join(f"- {plain(line)}" for line in lines))
