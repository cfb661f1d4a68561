"""The History page's replay of past days."""

import streamlit as st

from elv_core.studies.scenarios.scenario import BASE
from elv_ui.studies.choosing_days import choose_days
from elv_ui.studies.results import show_studies
from elv_ui.studies.running import archive, new_study, run_button

_KEY = "replay"


def replay_section() -> None:
    st.subheader("Replay past days", anchor=False)
    entries = archive().entries(["replay"])
    with new_study("New replay", _KEY, unfolded=not entries):
        st.caption(
            "Each day is planned with today’s fleet and prices, and set against sending every car to brokers. "
            "Add the columns `actual_cost` and `collected_by` to set it against what was really done."
        )
        run_button("Replay", _KEY, "replay", choose_days(_KEY, dated=True), lambda _: (BASE,))
    show_studies(entries, _KEY)
