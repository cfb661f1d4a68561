"""Asking for a run of saved days."""

import datetime

import streamlit as st

from elv_core.language import _
from elv_core.office.history.sent_days import History

Period = tuple[datetime.date, datetime.date]

_EARLIEST, _LATEST = datetime.date(2000, 1, 1), datetime.date(2100, 1, 1)


def ask_period(history: History, key: str, days: int = 7) -> Period:
    """By default, so many days that end on the latest day sent."""
    latest = min(max(history.latest_date() or history.office.today(), _EARLIEST + datetime.timedelta(days)), _LATEST)
    with st.container(horizontal=True, width="content"):
        ends = [
            st.date_input(
                label, usual, _EARLIEST, _LATEST, key=f"{key}.{end}.{history.synthetic}", format="YYYY-MM-DD", width=150
            )
            for end, (label, usual) in enumerate(
                ((_("First day"), latest - datetime.timedelta(days - 1)), (_("Last day"), latest))
            )
        ]
    return min(ends), max(ends)
