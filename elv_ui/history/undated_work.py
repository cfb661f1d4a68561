"""Lists and plans from before work was kept by day, each under its own name."""

import streamlit as st

from elv_core.intake.word_matching import folded
from elv_core.language import _
from elv_core.model.units import clock, dollars
from elv_core.storage import SavedList
from elv_ui.plan_view.figures_and_map import show_plan
from elv_ui.shell.session import desk

_EVERY_LIST = 1_000_000


def undated_work(words: str) -> None:
    store = desk().store
    lists = {entry.id: entry for entry in store.lists(_EVERY_LIST) if folded(words) in folded(entry.name)}
    plans = {entry.id: entry for entry in store.plans() if folded(words) in folded(entry.name)}
    labels = {}
    for number, entry in enumerate((*lists.values(), *plans.values()), 1):
        when = entry.saved_at
        saved = _(
            "{name} · {date:d MMM y}, {time}", name=entry.name, date=when, time=clock(60 * when.hour + when.minute)
        )
        if entry.id in plans:
            paid = dollars(plans[entry.id].cash, cents=False)
            labels[entry.id] = _("{number}. Plan: {saved} · {paid}", number=number, saved=saved, paid=paid)
        else:
            labels[entry.id] = _("{number}. List: {saved}", number=number, saved=saved)
    if not labels:
        return
    chosen = st.selectbox(
        _("Lists and plans saved by an earlier ELV Planner"),
        list(labels),
        index=None,
        format_func=labels.__getitem__,
        placeholder=_("Choose one to open ({number:,})", number=len(labels)),
        key="history.undated",
    )
    if chosen in plans:
        show_plan(store.load_plan(chosen))
    elif chosen and (saved_list := store.load_list(chosen)):
        show_list(saved_list.value)


def show_list(saved: SavedList) -> None:
    """As it was typed, faults and all. The table's own button downloads it."""
    table = saved.table
    headings = {str(number): heading for number, heading in enumerate(table.headings)}
    st.dataframe([dict(zip(headings, row.cells, strict=False)) for row in table.rows], column_config=headings)
