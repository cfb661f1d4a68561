"""The pieces of HTML that the dashboard shares with a study's page for a meeting."""

import html

import streamlit as st

from elv_core.exports.study.table import Table
from elv_core.exports.templating import TEMPLATES, render

_MOST_ROWS_UNFOLDED = 16


def load_styles() -> None:
    st.html(TEMPLATES / "parts.css")
    st.html(TEMPLATES / "study/study.css")


def show_html(markup: str) -> None:
    st.html(f'<div class="elv">{markup}</div>')


def show_conclusion(words: str) -> None:
    show_html(f'<p class="conclusion">{html.escape(str(words))}</p>')


def show_table(table: Table) -> None:
    with st.container(height=520 if len(table.rows) > _MOST_ROWS_UNFOLDED else "content", border=False):
        show_html(render("study/table.html", table=table))
