"""The read-only link to a saved plan, and what it opens."""

from urllib.parse import urlencode

import streamlit as st

from elv_core.errors import InputError
from elv_core.exports.itinerary.sentences import day_name
from elv_core.model.plan import Plan
from elv_core.storage import Store
from elv_ui.plan_view.figures_and_map import show_figures, show_map
from elv_ui.shell.safe_text import plain, show_error

_MAP_HEIGHT = 620


def link_to(plan_id: str) -> str:
    """For the Plan page, whose address is the dashboard's own."""
    return f"{(st.context.url or '').rstrip('/')}/Shared_plan?{urlencode({'plan': plan_id})}"


def linked_plan_section() -> None:
    try:
        plan = _load(st.query_params.get("plan", ""))
    except InputError:
        show_error("This link opens no plan. The plan may have been deleted, or the link cut short: ask for a new one.")
        return
    day = day_name(plan.problem)
    st.header(plain(f"Collection plan for {day}" if day else "Collection plan"), anchor=False)
    show_figures(plan)
    show_map(plan, "shared", height=_MAP_HEIGHT)


@st.cache_resource(scope="session", max_entries=1, show_spinner=False)
def _load(plan_id: str) -> Plan:
    return Store().load_plan(plan_id)
