"""Seeing what others do to the day, within seconds and without a click."""

import streamlit as st

from elv_core.workdays.under_way import minute_now
from elv_ui.day.on_screen import note_as_seen, today, workdays
from elv_ui.shell.session import desk

_LOOK_EVERY_SECONDS = 2
_REDRAW_EVERY_MINUTES = 2  # while the day is being driven, what is expected moves with the clock


def keep_up() -> None:
    """At the foot of the page."""
    note_as_seen()
    with st.container(key="unseen_watch"):
        _watch((today().stamp, *_surroundings()))


@st.fragment(run_every=_LOOK_EVERY_SECONDS)
def _watch(drawn: tuple[int, ...]) -> None:
    if (workdays().stamp(today().key), *_surroundings()) != drawn:
        st.rerun()


def _surroundings() -> tuple[int, int]:
    return desk().store.setup_stamp(), (minute_now(today()) or 0) // _REDRAW_EVERY_MINUTES
