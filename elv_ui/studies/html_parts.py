"""The pieces of HTML that the dashboard shares with a study's page for a meeting."""

import streamlit as st

from elv_core.exports.study.table import Table
from elv_core.exports.templating import TEMPLATES, render

_MOST_ROWS_UNFOLDED = 16


def load_styles() -> None:
    st.html(TEMPLATES / "parts.css")
    st.html(TEMPLATES / "study/study.css")


def show_html(html: str) -> None:
    st.html(f'<div class="elv">{html}</div>')


def show_table(table: Table) -> None:
    with st.container(height=520 if len(table.rows) > _MOST_ROWS_UNFOLDED else "content", border=False):
        show_html(render("study/table.html", table=table))
