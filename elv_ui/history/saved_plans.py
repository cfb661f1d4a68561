"""The saved plans, to open or delete."""

import math

import streamlit as st

from elv_core.errors import ElvError
from elv_core.model.units import counted, dollars
from elv_core.storage import PlanEntry
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk

_PLANS_A_PAGE = 5
_SOURCES = {"estimate": "estimated distances", "osrm": "road distances", "matrix": "your travel table"}


def saved_plans_section() -> None:
    st.subheader("Saved plans", anchor=False)
    entries = desk().store.plans()
    if not entries:
        st.info("No plan is saved yet. Every plan that you make or change on the Plan page is kept here.")
        return
    st.caption("Each plan keeps its own cars, prices and roads, so it opens just as it was made.")
    rows = st.container(key="saved_plans")
    pages = math.ceil(len(entries) / _PLANS_A_PAGE)
    first = (st.pagination(pages) - 1) * _PLANS_A_PAGE if pages > 1 else 0
    with rows:
        for entry in entries[first : first + _PLANS_A_PAGE]:
            _plan_row(entry)


def _plan_row(entry: PlanEntry) -> None:
    shown, when = desk().shown, entry.saved_at
    badge = " :blue-badge[On the Plan page]" if shown and shown.id == entry.id else ""
    title = f"**{when:%a} {when.day} {when:%b %Y, %H:%M}** · {plain(entry.name)}{badge}"
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(f"{title}  \n{plain(_figures(entry))}", width="stretch")
        opened = st.button("Open", key=f"open.{entry.id}", icon=":material/route:")
        with st.popover("Delete", key=f"delete.{entry.id}"):
            st.markdown("Links to this plan will stop working.")
            st.button("Delete for good", key=f"deleted.{entry.id}", type="primary", on_click=_delete, args=[entry.id])
    if opened:
        _open(entry.id)


def _figures(entry: PlanEntry) -> str:
    parts = [
        f"Cash {dollars(entry.cash, cents=False)}",
        f"idle cost {dollars(entry.idle_cost, cents=False)}",
        f"{entry.own_cars:,} of {counted(entry.cars, 'car')} on our trucks",
        f"{entry.uncollected:,} uncollected" if entry.uncollected else "",
        _SOURCES[entry.travel_source],
    ]
    return " · ".join(filter(None, parts))


def _open(plan_id: str) -> None:
    try:
        desk().open_plan(plan_id)
    except ElvError as error:
        show_error(error)
    else:
        st.switch_page("app.py")


def _delete(plan_id: str) -> None:
    own = desk()
    own.store.delete_plan(plan_id)
    own.earlier = [saved for saved in own.earlier if saved.id != plan_id]
    if own.shown and own.shown.id == plan_id:
        own.shown = None
