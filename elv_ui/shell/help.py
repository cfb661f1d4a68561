"""The Help page, and the way to point at it from another."""

import html
import json
import posixpath
from pathlib import Path

import streamlit as st

from elv_core.language import _, current_language
from elv_ui.shell import manual
from elv_ui.shell.browser import run_script

# The script may run before the text is drawn, and before the pictures above the heading have their height.
_SCROLL = """{{
  const scroll = () => {{
    const heading = document.querySelector(`.manual [data-section="${{{section}}}"]`);
    const isDrawn = heading && [...document.querySelectorAll(".manual img")].every((picture) => picture.complete);
    if (isDrawn) heading.scrollIntoView();
    else if (performance.now() < until) setTimeout(scroll, 50);
  }};
  const until = performance.now() + 10000;
  scroll();
}}"""


def help_link(label: str, page: str, section: str = "") -> None:
    """A link to a page of the manual, at the heading whose anchor is `section`. It opens in a tab of its own."""
    address = posixpath.join("/", st.get_option("server.baseUrlPath"), manual.address_of(page, section))
    st.link_button(label, address, icon=":material/help:", type="tertiary")


def help_section() -> None:
    st.html(Path(__file__).with_suffix(".css"))
    titles = manual.contents(current_language())
    asked = st.query_params.get("page") or next(iter(titles))
    contents, text = st.columns([1, 4], gap="large")
    with text:
        if (page := manual.page_in(current_language(), asked)) is None:
            st.info(_("The manual has no such page. Choose one from the list."))
        else:
            language = "fr" if page.startswith("fr/") else "en"
            if current_language() == "fr" and language == "en":
                st.caption(_("This page is in English only."))
            st.html(f'<article class="manual" lang="{language}">{manual.as_html(page)}</article>')
    contents.html(_contents(titles, asked.removeprefix("fr/")))
    if section := manual.anchor(st.query_params.get("section", "")):
        run_script(_SCROLL.format(section=json.dumps(section)), "section")


def _contents(titles: dict[str, str], shown: str) -> str:
    links = (
        f'<a href="{manual.address_of(name)}" aria-current="{str(name == shown).lower()}">{html.escape(title)}</a>'
        for name, title in titles.items()
    )
    return f'<nav class="contents" aria-label="{_("Help")}">{"".join(links)}</nav>'
