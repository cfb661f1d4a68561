"""How a period went, against its plans."""

import streamlit as st

from elv_core.exports.xlsx import MIME
from elv_core.language import _, in_this_language, joined
from elv_core.office.history.fact_tables import review_of, review_workbook
from elv_core.office.history.sent_days import History
from elv_ui.shell.safe_text import plain
from elv_ui.studies.html_parts import show_conclusion, show_table
from elv_ui.studies.period import ask_period


def plan_against_fact(history: History) -> None:
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    with bar:
        first, last = ask_period(history, "facts")
    with st.spinner(_("Reading the days")):
        review = review_of(history.sent_between(first, last))
    if not review.tables[0].rows:
        st.info(_("No plan was sent for these days. To see this page filled, show the synthetic week."))
        return
    name = f"{'synthetic-' if history.synthetic else ''}plan-against-fact-{first}-{last}.xlsx"
    workbook = in_this_language(lambda: review_workbook(review))
    bar.download_button(_("Workbook"), workbook, name, MIME, on_click="ignore", icon=":material/download:")
    show_conclusion(review.conclusion)
    for table in review.tables:
        st.subheader(table.title, anchor=False)
        show_table(table)
    st.caption(plain(joined(review.notes, by="spaces")))
