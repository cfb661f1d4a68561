"""The one call at the top of each page. A direct link runs a page without app.py, so each must make it."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from elv_core.errors import ElvError
from elv_core.log import log_failures_of
from elv_ui.shell.access import require_access
from elv_ui.shell.safe_text import show_error
from elv_ui.shell.session import desk, job_queue

_ICON = ":material/auto_towing:"
_PAGES = (
    ("app.py", "Plan", ":material/route:"),
    ("pages/1_Fleet_and_brokers.py", "Fleet and brokers", ":material/local_shipping:"),
    ("pages/2_What-if.py", "What-if", ":material/compare_arrows:"),
    ("pages/3_History.py", "History", ":material/history:"),
)


def open_page(title: str, *, read_only: bool = False) -> None:
    """Set the page up, and end it here unless the visitor has access. The page draws its own heading."""
    st.set_page_config(f"{title} · ELV Planner", _icon(), layout="wide")
    st.html(Path(__file__).with_name("page.css"))
    _start_log()
    sign_out = require_access()
    if read_only:
        return
    _page_bar(sign_out)
    try:
        desk()
    except ElvError as error:
        show_error(error)
        st.stop()
    job_queue()


def _icon() -> str:
    # As a picture of our own: the browser would fetch a named icon from another site.
    return Path(__file__).with_name("icon.svg").read_text(encoding="utf-8")


@st.cache_resource(show_spinner=False)
def _start_log() -> None:
    log_failures_of("elv_core", "elv_ui", "streamlit.error_util")


def _page_bar(sign_out: Callable[[], None] | None) -> None:
    with st.container(key="page_bar", horizontal=True, vertical_alignment="center"):
        st.container(key="brand", width="content").markdown(f":primary[{_ICON}] **ELV Planner**")
        for script, name, icon in _PAGES:
            st.page_link(script, label=name, icon=icon)
        if sign_out:
            st.space("stretch")
            st.button("Sign out", type="tertiary", on_click=sign_out)
