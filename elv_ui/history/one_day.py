"""A saved day, to look at. Nothing here writes, so nobody else's screen changes."""

import streamlit as st

from elv_core.intake.word_matching import folded
from elv_core.language import _
from elv_core.office import Day, DayKey, Version
from elv_core.office.days.record import BookChange, ListReceived, Sending, Undo, described, when_and_who
from elv_core.office.history.fact_tables import cars_table, review_of
from elv_core.office.history.history_csv import rows_of
from elv_core.office.history.sent_days import History
from elv_ui.plan_view.figures_and_map import show_plan
from elv_ui.reach.photos import photos_of_the_day
from elv_ui.shell.safe_text import plain
from elv_ui.studies.html_parts import show_conclusion, show_table


def one_day(history: History, key: DayKey, sought: str) -> None:
    """Opens on the plan or list whose name has the words sought, or else on the version sent."""
    day = history.office.day(key)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.subheader(plain(key.label), anchor=False)
        if not history.synthetic:
            st.page_link("app.py", label=_("Work on this day"), icon=":material/route:", query_params=key.address)
    if sent := history.sent_day(day):
        show_conclusion(review_of([sent]).conclusion)
        show_table(cars_table(sent.outcome))
    if not history.synthetic:
        photos_of_the_day(day)
    match _choose(day, sought):
        case Version() as version:
            show_plan(version.plan)
        case ListReceived() as edit:
            _show_list(edit)
        case None if day.cars:
            st.dataframe(list(rows_of(day).values()))
        case None:
            st.info(_("Nothing is saved for this day."))
    if day.entries and not history.synthetic:
        with st.expander(_("Who changed what, and when")):
            changes = [entry for entry in day.entries if isinstance(entry, Version | Undo | Sending | BookChange)]
            st.markdown("\n".join(f"- {plain(described(entry))}" for entry in changes))


def _choose(day: Day, sought: str) -> Version | ListReceived | None:
    sent, labels = {version.number for version in day.sent_versions}, {}
    for number, version in reversed(day.versions.items()):
        if number in sent:
            labels[version.serial] = _("Version {number}, sent: {why}", number=number, why=version.why)
        else:
            labels[version.serial] = _("Version {number}, not sent: {why}", number=number, why=version.why)
    for number, edit in reversed(list(enumerate(day.all_of(ListReceived), 1))):
        labels[edit.serial] = _(
            "List {number}: {name} ({when})", number=number, name=edit.name, when=when_and_who(edit)
        )
    if not labels:
        return None
    usual = [entry.serial for entry in (day.sent, day.current) if entry] + list(labels)
    first = next((serial for serial in usual if folded(sought) in folded(labels[serial])), usual[0])
    serial = st.selectbox(
        _("Plan or list to look at"),
        list(labels),
        list(labels).index(first),
        labels.__getitem__,
        key=f"history.version.{day.key}",
    )
    return next(entry for entry in day.entries if entry.serial == serial and isinstance(entry, Version | ListReceived))


def _show_list(edit: ListReceived) -> None:
    """As it was typed, faults and all. The table's own button downloads it."""
    table = edit.saved.table
    headings = {str(number): heading for number, heading in enumerate(table.headings)}
    st.dataframe([dict(zip(headings, row.cells, strict=False)) for row in table.rows], column_config=headings)
