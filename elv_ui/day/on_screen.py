"""The day that one person has in front of them. The page's address names it, so that a reload comes back to it."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import count, islice

import streamlit as st

from elv_core.errors import ElvError, InputError
from elv_core.language import _
from elv_core.office import Day, DayKey
from elv_core.office.days.lineup import yard_key
from elv_core.office.entries import ALL_YARDS
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk, office

FIRST_DATE, LAST_DATE = datetime.date(1900, 1, 1), datetime.date(2999, 12, 31)
_KEY, _REFUSAL, _DIALOG, _TOASTS = "day.key", "day.refusal", "day.dialog", "day.toasts"


def shown_key() -> DayKey:
    if _KEY not in st.session_state:
        yards = desk().settings.yards
        were_apart = len(yards) > 1 and any(day.key.yard for day in office().find(limit=1))
        st.session_state[_KEY] = DayKey(office().today(), yards[0].name if were_apart else ALL_YARDS)
    key: DayKey = st.session_state[_KEY]
    return key


def shown_day() -> Day:
    """As it is now."""
    return office().day(shown_key())


def go_to(key: DayKey) -> None:
    if key != shown_key():
        forget_refusal()
    st.session_state[_KEY] = key
    if st.query_params.to_dict() != key.address:
        st.query_params.from_dict(key.address)


def follow_address() -> Day:
    """At the top of the Plan page: read the day that the address names, and the office's settings, afresh."""
    desk().reload()
    key = shown_key()
    if key.yard and key.yard not in yards_of(key.date):  # renamed or closed since
        key = replace(key, yard=ALL_YARDS)
    try:
        go_to(_key_in_address(key))
    except InputError as error:
        go_to(key)
        refuse(error)
    return shown_day()


def yards_of(date: datetime.date) -> list[str]:
    """The days to choose from on a date: one alone, in an office with one yard."""
    yards = [yard.name for yard in desk().settings.yards]
    worked = [key.yard for key in office().keys_between(date, date)]
    return list(dict.fromkeys([*(yards if len(yards) > 1 else ()), *worked, ALL_YARDS]))


def coming_days(day: Day, how_many: int) -> list[DayKey]:
    """The yard's next working days after this one, none of them past."""
    first = max(day.key.date + datetime.timedelta(1), day.now.date())
    dates = islice((first + datetime.timedelta(ahead) for ahead in count()), 366)
    working = filter(day.setup.settings.is_working_day, dates)
    return [replace(day.key, date=date) for date in islice(working, how_many)] or [replace(day.key, date=first)]


def open_dialog(name: str, *args: object) -> None:
    forget_refusal()
    st.session_state[_DIALOG] = (name, *args)


def close_dialog() -> None:
    forget_refusal()
    st.session_state.pop(_DIALOG, None)


def dialog_open() -> tuple[object, ...]:
    """Its name and arguments. It is drawn on every run, or a click inside it would be dropped."""
    return tuple(st.session_state.get(_DIALOG, ()))


def toast(words: str) -> None:
    """It waits for the whole page, since one that is drawn from a dialog is lost as that closes."""
    st.session_state.setdefault(_TOASTS, []).append(words)


def show_toasts() -> None:
    for words in st.session_state.pop(_TOASTS, ()):
        st.toast(plain(words))


@contextmanager
def refusals() -> Iterator[None]:
    """For a callback. The refusal stays until the next try or until closed, so that no refresh sweeps it away."""
    forget_refusal()
    try:
        yield
    except ElvError as error:
        refuse(error)


def refuse(error: ElvError) -> None:
    st.session_state[_REFUSAL] = error


def forget_refusal() -> None:
    st.session_state.pop(_REFUSAL, None)


def show_refusal() -> None:
    if error := st.session_state.get(_REFUSAL):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="refusal"):
            show_error(error)
            st.button(_("Close"), key="refusal.close", on_click=forget_refusal)


def _key_in_address(shown: DayKey) -> DayKey:
    date_text, yard = st.query_params.get("date"), st.query_params.get("yard")
    if date_text is None and yard is None:
        return shown
    try:
        date = datetime.date.fromisoformat(date_text) if date_text else office().today()
    except ValueError:
        date = datetime.date.min
    if not FIRST_DATE <= date <= LAST_DATE:
        raise InputError(_("The date in the address cannot be read. Write it as in 2026-03-31."))
    return DayKey(date, yard if yard and yard in yards_of(date) else yard_key(desk().settings, yard))
