"""The day that one person has in front of them. The page's address names it, so that a reload comes back to it."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st

from elv_core.errors import ElvError, InputError
from elv_core.language import _
from elv_core.model.settings import Settings
from elv_core.workdays import Day, DayKey, Workdays
from elv_core.workdays.entries import ALL_YARDS
from elv_core.workdays.trucks import settings_of, yard_key
from elv_ui.shell.safe_text import show_error
from elv_ui.shell.session import desk
from elv_ui.shell.session import who as who

FIRST_DATE, LAST_DATE = datetime.date(1900, 1, 1), datetime.date(2999, 12, 31)
_SCREEN, _REFUSAL = "day.screen", "day.refusal"


@dataclass
class _Screen:
    workdays: Workdays
    day: Day  # as last read
    seen: Day  # as last drawn, which is what a click was aimed at


def workdays() -> Workdays:
    return _screen().workdays


def today() -> Day:
    """The day on screen, whatever its date."""
    return _screen().day


def as_seen() -> Day:
    """What a change must follow. It is older than `today()` if another's change came between drawing and click."""
    return _screen().seen


def day_settings() -> Settings:
    try:
        return settings_of(today(), desk().settings)
    except InputError:  # its yard has since been renamed or closed
        return current.plan.problem.settings if (current := today().current) else desk().settings


def follow_address() -> None:
    """At the top of the Plan page: read the day that the address names, and the office's settings, afresh."""
    desk().reload()
    key = today().key
    try:
        key = _key_in_address(key)
    except InputError as error:
        st.session_state[_REFUSAL] = error
    screen = _screen()
    if key == screen.day.key:
        screen.day = screen.workdays.day(key)
        _write_address(key)
    else:
        go_to(key)


def go_to(key: DayKey) -> None:
    screen = _screen()
    screen.day = screen.seen = screen.workdays.day(key)
    _write_address(key)


def refresh() -> None:
    """After a write of one's own."""
    go_to(today().key)


def note_as_seen() -> None:
    _screen().seen = today()


def yards_of(date: datetime.date) -> list[str]:
    """The days to choose from on a date: one alone, in an office with one yard."""
    yards = [yard.name for yard in desk().settings.yards]
    worked = [day.key.yard for day in workdays().between(date, date)]
    return list(dict.fromkeys([*(yards if len(yards) > 1 else ()), *worked, ALL_YARDS]))


@contextmanager
def pinned_refusals() -> Iterator[None]:
    """Show a refusal at the foot of the window, where it is seen whichever button was pressed."""
    forget_refusal()  # or it would pass for the answer to this try
    try:
        yield
    except ElvError as error:
        st.session_state[_REFUSAL] = error


def show_refusal() -> None:
    """It stays until the next try or until closed, so that the page's own refreshes cannot sweep it away unread."""
    if error := st.session_state.get(_REFUSAL):
        with st.bottom.container(horizontal=True, vertical_alignment="center", key="refusal"):
            show_error(error)
            st.button(_("Close"), key="refusal.close", on_click=forget_refusal)


def forget_refusal() -> None:
    st.session_state.pop(_REFUSAL, None)


def _screen() -> _Screen:
    if _SCREEN not in st.session_state:
        record = Workdays()
        day = record.day(DayKey(datetime.date.today(), _usual_yard(record)))
        st.session_state[_SCREEN] = _Screen(record, day, day)
    screen: _Screen = st.session_state[_SCREEN]
    return screen


def _usual_yard(record: Workdays) -> str:
    """The first yard, if the office last planned its yards apart."""
    yards = desk().settings.yards
    return yards[0].name if len(yards) > 1 and any(day.key.yard for day in record.find(limit=1)) else ALL_YARDS


def _key_in_address(shown: DayKey) -> DayKey:
    date_text, yard = st.query_params.get("date"), st.query_params.get("yard")
    if date_text is None and yard is None:
        return shown
    try:
        date = datetime.date.fromisoformat(date_text) if date_text else datetime.date.today()
    except ValueError:
        date = datetime.date.min
    if not FIRST_DATE <= date <= LAST_DATE:
        raise InputError(_("The date in the address cannot be read. Write it as in 2026-03-31."))
    return DayKey(date, yard if yard and yard in yards_of(date) else yard_key(desk().settings, yard))


def _write_address(key: DayKey) -> None:
    if st.query_params.to_dict() != key.address:
        st.query_params.from_dict(key.address)
