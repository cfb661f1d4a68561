"""Asking for a run of saved days."""

import datetime

import streamlit as st

from elv_core.office.history.sent_days import Records
from elv_core.language import _

Period = tuple[datetime.date, datetime.date]

_EARLIEST, _LATEST = datetime.date(2000, 1, 1), datetime.date(2100, 1, 1)


def ask_period(records: Records, key: str) -> Period:
    """By default, the week that ends on the latest day sent."""
    latest = min(max(records.latest_date() or datetime.date.today(), _EARLIEST + datetime.timedelta(6)), _LATEST)
    with st.container(horizontal=True, width="content"):
        ends = [
            st.date_input(
                label, usual, _EARLIEST, _LATEST, key=f"{key}.{end}.{records.synthetic}", format="YYYY-MM-DD", width=150
            )
            for end, (label, usual) in enumerate(
                ((_("First day"), latest - datetime.timedelta(6)), (_("Last day"), latest))
            )
        ]
    return min(ends), max(ends)
