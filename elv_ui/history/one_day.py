"""A saved day, to look at. Nothing here writes, so nobody else's screen changes."""

import streamlit as st

from elv_core.hindsight.fact_tables import cars_table, review_of
from elv_core.hindsight.sent_days import Records
from elv_core.language import _
from elv_core.workdays import Day, DayKey, Version
from elv_core.workdays.entries import Sending, Undo
from elv_core.workdays.in_words import described
from elv_ui.history.undated_work import show_list
from elv_ui.plan_view.figures_and_map import show_plan
from elv_ui.shell.safe_text import plain
from elv_ui.studies.html_parts import show_conclusion, show_table


def one_day(records: Records, key: DayKey) -> None:
    day = records.workdays.day(key)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.subheader(plain(key.label), anchor=False)
        if not records.synthetic:
            st.page_link("app.py", label=_("Work on this day"), icon=":material/route:", query_params=key.address)
    if sent := records.sent_day(day):
        show_conclusion(review_of([sent]).conclusion)
        show_table(cars_table(sent.outcome))
    if day.versions:
        show_plan(_choose_version(day).plan)
    elif day.list_edit:
        show_list(day.list_edit.saved)
    else:
        st.info(_("Nothing is saved for this day."))
    if day.versions and not records.synthetic:
        with st.expander(_("Who changed what, and when")):
            changes = [entry for entry in day.entries if isinstance(entry, Version | Undo | Sending)]
            st.markdown("\n".join(f"- {plain(described(entry))}" for entry in changes))


def _choose_version(day: Day) -> Version:
    sent, numbers = {sending.version for sending in day.sendings}, sorted(day.versions, reverse=True)
    labels = {
        number: _("Version {number}, sent: {why}", number=number, why=version.why)
        if number in sent
        else _("Version {number}, not sent: {why}", number=number, why=version.why)
        for number, version in day.versions.items()
    }
    usual = day.sent or day.current
    number = st.selectbox(
        _("The plan"),
        numbers,
        numbers.index(usual.number) if usual else 0,
        labels.__getitem__,
        key=f"history.version.{day.key}",
    )
    return day.versions[number]
