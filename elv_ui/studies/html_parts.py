"""The pieces of HTML that the dashboard shares with a study's page for a meeting."""

import streamlit as st

from elv_core.exports.study.table import Table
from elv_core.exports.templating import render

_MOST_ROWS_UNFOLDED = 16


def show_html(html: str) -> None:
    st.html(f'<div class="elv">{html}</div>')


def show_table(table: Table) -> None:
    with st.container(height=520 if len(table.rows) > _MOST_ROWS_UNFOLDED else "content", border=False):
        show_html(render("study/table.html", table=table))
