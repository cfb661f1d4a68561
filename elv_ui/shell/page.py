"""The one call at the top of each page. A direct link runs a page without app.py, so each must make it."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from elv_core import __version__
from elv_core.errors import ElvError
from elv_core.language import _, pgettext
from elv_ui.shell.access import require_access
from elv_ui.shell.browser import run_script
from elv_ui.shell.language import language_switch
from elv_ui.shell.safe_text import show_error
from elv_ui.shell.session import desk
from elv_ui.shell.upkeep import upkeep, upkeep_notices

_ICON = ":material/auto_towing:"
_PAGES = (
    ("app.py", pgettext("page", "Plan"), ":material/route:"),
    ("pages/1_Fleet_and_brokers.py", _("Fleet and brokers"), ":material/local_shipping:"),
    ("pages/2_What-if.py", _("What-if"), ":material/compare_arrows:"),
    ("pages/3_History.py", _("History"), ":material/history:"),
    ("pages/5_Help.py", _("Help"), ":material/help:"),
)


def open_page(title: str, *, read_only: bool = False, needs_saved_work: bool = True) -> None:
    """Set the page up, and end it here unless the visitor has access. The page draws its own heading."""
    st.set_page_config(f"{title} · ELV Planner", _icon(), layout="wide")
    st.html(Path(__file__).with_name("page.css"))
    upkeep()
    sign_out = require_access()
    run_script(Path(__file__).with_name("double_clicks.js").read_text(encoding="utf-8"), "double_clicks")
    if read_only:
        with st.container(horizontal=True, horizontal_alignment="right", key="corner"):
            language_switch()
        return
    _page_bar(sign_out)
    if not needs_saved_work:
        return
    try:
        desk()
    except ElvError as error:
        show_error(error)
        st.stop()


def _icon() -> str:
    # As a picture of our own: the browser would fetch a named icon from another site.
    return Path(__file__).with_name("icon.svg").read_text(encoding="utf-8")


def _page_bar(sign_out: Callable[[], None] | None) -> None:
    with st.container(key="page_bar", horizontal=True, vertical_alignment="center"):
        st.container(key="brand", width="content").markdown(f":primary[{_ICON}] **ELV Planner** :small[{__version__}]")
        for script, name, icon in _PAGES:
            st.page_link(script, label=str(name), icon=icon)
        with st.container(key="health", horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
            upkeep_notices()
        language_switch()
        if sign_out:
            st.button(_("Sign out"), type="tertiary", on_click=sign_out)
