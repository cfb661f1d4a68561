"""The History page's replay of past days."""

import streamlit as st

from elv_core.language import _, pgettext
from elv_core.office.history.sent_days import History
from elv_core.studies.scenarios.scenario import BASE
from elv_ui.studies.choosing_days import choose_days
from elv_ui.studies.results import show_studies
from elv_ui.studies.running import Choice, archive, new_study, run_buttons

_KEY = "replay"


def replay_section(history: History) -> None:
    entries = archive().entries(["replay"])
    with new_study(_("New replay"), _KEY, unfolded=not entries):
        st.caption(
            _(
                "Each past day is planned again with today’s fleet and prices, and set against sending every car to "
                "brokers and against what was really done."
            )
        )
        replay = Choice(pgettext("verb", "Replay"), lambda settings: (BASE,))
        run_buttons(_KEY, "replay", choose_days(_KEY, history, dated=True), replay)
    show_studies(entries, _KEY)
