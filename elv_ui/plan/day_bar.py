"""The bar above the plan: which day this is, where its plan stands, Undo and Send."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from elv_core.language import _
from elv_core.workdays import Day
from elv_core.workdays.in_words import when_and_who
from elv_ui.day import on_screen
from elv_ui.day.on_screen import FIRST_DATE, LAST_DATE, go_to, today, workdays
from elv_ui.setup.roads import offer_real_roads
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import who
from elv_ui.solving import job as solving_job


def day_bar() -> None:
    day = today()
    st.html(Path(__file__).with_name("day_bar.css"))
    with st.container(key="day_bar", horizontal=True, vertical_alignment="center"):
        _choice_of_day(day)
        st.markdown(_standing(day), width="stretch")
        if day.current and not day.sent:
            offer_real_roads("result")
        if day.can_undo:
            _write_button(_("Undo"), "undo", partial(workdays().undo, day), icon=":material/undo:")
        if day.current and day.is_draft:
            hint = _("Make this the version that drivers and brokers work from.")
            _write_button(
                _("Send"), "send", partial(workdays().send, day), icon=":material/send:", type="primary", help=hint
            )


def _choice_of_day(day: Day) -> None:
    key = day.key

    def turn(days: int) -> None:
        go_to(replace(key, date=min(max(key.date + datetime.timedelta(days), FIRST_DATE), LAST_DATE)))

    with st.container(horizontal=True, wrap=False, gap="xsmall", width="content", vertical_alignment="center"):
        st.button(_("Day before"), key="day_before", icon=":material/chevron_left:", on_click=turn, args=[-1])
        field = mirroring("day.date", key.date, lambda date: go_to(replace(key, date=date)))
        field.update(min_value=FIRST_DATE, max_value=LAST_DATE, format="YYYY-MM-DD")
        st.date_input(_("Date"), label_visibility="collapsed", width=120, **field)
        st.button(_("Day after"), key="day_after", icon=":material/chevron_right:", on_click=turn, args=[1])
    if len(yards := list(dict.fromkeys([*on_screen.yards_of(key.date), key.yard]))) > 1:
        names = {yard: yard or str(_("All yards together")) for yard in yards}
        field = mirroring("day.yard", key.yard, lambda yard: go_to(replace(key, yard=yard)))
        field["index"] = yards.index(field.pop("value"))
        st.selectbox(_("Yard"), yards, format_func=names.__getitem__, label_visibility="collapsed", width=180, **field)


def _standing(day: Day) -> str:
    ahead = (day.key.date - datetime.date.today()).days
    near = {-1: _("Yesterday"), 0: _("Today"), 1: _("Tomorrow")}.get(ahead)
    date = _("{date:EEEE d MMMM}", date=day.key.date)
    parts = [f"**{plain(_('{near}, {date}', near=near, date=date) if near else date)}** &nbsp;"]
    if day.current and day.is_draft:
        parts.append(f":orange-badge[{plain(_('Version {number}: a draft', number=day.current.number))}]")
    if day.sent:
        sent = _("Version {number} sent ({when})", number=day.sent.number, when=when_and_who(day.sendings[-1]))
        parts.append(f":green-badge[{plain(sent)}]")
        link = (_("What to tell"), "what-to-tell") if day.is_draft else (_("Hand out"), "hand-out")
        parts.append(f"&nbsp; [{plain(link[0])} ↓](#{link[1]})")
    return " ".join(parts)


def _write_button(label: str, key: str, write: Callable[..., Day], **looks: Any) -> None:
    def press() -> None:
        with on_screen.pinned_refusals():
            solving_job.require_no_solve()
            write(who=who())
        on_screen.refresh()

    st.button(label, key=f"day.{key}", on_click=press, disabled=solving_job.busy(), **looks)
