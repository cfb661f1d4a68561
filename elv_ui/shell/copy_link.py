"""A link to pass on. `st.code` would make the browser load 1.5 MB to show it, and cannot copy over plain HTTP."""

from pathlib import Path

import streamlit as st

from elv_core.language import _

_HTML = '<div class="copy-link"><code></code><button type="button" aria-live="polite"></button></div>'
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def copy_link(link: str, key: str) -> None:
    component = st.components.v2.component("elv_copy_link", html=_HTML, js=_SCRIPT, isolate_styles=False)
    component(key=key, data={"link": link, "copy": _("Copy"), "copied": _("Copied")})
