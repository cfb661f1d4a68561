"""The day's record: each version with when, why and who, and what was sent."""

import streamlit as st

from elv_core.language import _, joined, ngettext
from elv_core.model.units import dollars
from elv_core.workdays import Day
from elv_core.workdays.entries import Entry, Sending, Undo, Version
from elv_core.workdays.in_words import described
from elv_ui.shell.safe_text import plain


def day_record(day: Day) -> None:
    entries = [entry for entry in reversed(day.entries) if isinstance(entry, Version | Undo | Sending)]
    label = ngettext("The day’s record: {count} version", "The day’s record: {count} versions", len(day.versions))
    with st.expander(label, icon=":material/history:", key="day_record"):
        st.markdown("\n".join(f"- {plain(_line(entry))}" for entry in entries))


def _line(entry: Entry) -> str:
    if not isinstance(entry, Version):
        return described(entry)
    return joined([described(entry), _("To pay: {cash}.", cash=dollars(entry.figures.cash))], by="spaces")
