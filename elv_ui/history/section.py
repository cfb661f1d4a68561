"""The History page: one of four views of the office's records, or of a synthetic week."""

import streamlit as st

from elv_core.errors import ElvError
from elv_core.language import _, pgettext
from elv_core.office.history.sent_days import History
from elv_ui.history.day_list import day_list
from elv_ui.history.plan_against_fact import plan_against_fact
from elv_ui.history.statements import statements
from elv_ui.shell.safe_text import show_error
from elv_ui.shell.session import office
from elv_ui.studies.html_parts import load_styles
from elv_ui.studies.replay import replay_section


def history_section() -> None:
    views = {
        "days": (_("Days"), day_list),
        "facts": (_("Plan against fact"), plan_against_fact),
        "statements": (_("Brokers’ statements"), statements),
        "replay": (pgettext("noun", "Replay"), replay_section),
    }
    load_styles()
    asked = st.query_params.get("view")
    st.session_state.setdefault("history.view", asked if asked in views else "days")
    st.session_state.setdefault("history.sample", "sample" in st.query_params)
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        view = st.segmented_control(
            _("Show"),
            list(views),
            format_func=lambda name: views[name][0],
            required=True,
            key="history.view",
            label_visibility="collapsed",
            on_change=st.query_params.clear,
        )
        sample = st.toggle(_("Show a synthetic week"), key="history.sample", on_change=st.query_params.clear)
    # To outlast a reload. Each write is one more step for the browser's Back button, so the first view makes none.
    address = ({"view": view} if view and view != "days" else {}) | ({"sample": "1"} if sample else {})
    if not address.items() <= st.query_params.to_dict().items():
        st.query_params.update(address)
    try:
        views[view or "days"][1](_sample() if sample else History(office()))
    except ElvError as error:
        show_error(error)


def _sample() -> History:
    from elv_core.office.history.sample_week import sample_week

    st.warning(
        _("This week is synthetic: none of it happened, and it is not in your history."), icon=":material/science:"
    )
    with st.spinner(_("Making up a week")):
        return sample_week()
