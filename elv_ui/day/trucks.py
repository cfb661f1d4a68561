"""The day's trucks: how many of each size work, which are off, and which are on loan between yards."""

from collections.abc import Mapping

import streamlit as st

from elv_core.language import _
from elv_core.limits import MAX_TRUCKS
from elv_core.model.settings import Settings
from elv_core.workdays.trucks import home_yard, set_count, set_working
from elv_ui.day.mirroring import key_showing
from elv_ui.day.on_screen import as_seen, day_settings, pinned_refusals, refresh, today, workdays
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk, who

_MOST_BY_NAME = 12  # more would crowd out the Plan button


def day_trucks() -> None:
    settings = day_settings()
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        for capacity in (3, 2, 1):
            _count(settings, capacity)
    if settings.trucks:
        _by_name(settings)
    if today().key.yard:
        _borrowing(settings)


def _count(settings: Settings, capacity: int) -> None:
    key = key_showing(f"day.trucks.{capacity}", sum(truck.capacity == capacity for truck in settings.working_trucks))

    def apply() -> None:
        with pinned_refusals():
            set_count(workdays(), as_seen(), desk().settings, capacity, st.session_state[key], who=who())
        refresh()

    room = MAX_TRUCKS - sum(truck.capacity != capacity for truck in settings.trucks)
    label = _("{capacity}-car trucks", capacity=capacity)
    st.number_input(label, key=key, on_change=apply, required=True, min_value=0, max_value=room)


def _by_name(settings: Settings) -> None:
    names, working = [truck.name for truck in settings.trucks], [truck.name for truck in settings.working_trucks]
    key = key_showing("day.working", working)

    def apply() -> None:
        chosen = st.session_state[key]
        _set({name: name in chosen for name in names if (name in chosen) != (name in working)})

    label = _("Working this day")
    if len(names) <= _MOST_BY_NAME:
        st.pills(label, names, selection_mode="multi", format_func=plain, key=key, on_change=apply)
    else:
        st.expander(label, type="compact").multiselect(
            label, names, key=key, on_change=apply, label_visibility="collapsed"
        )


def _borrowing(settings: Settings) -> None:
    office, own = desk().settings, {truck.name for truck in settings.trucks}
    if others := [truck for truck in office.trucks if truck.name not in own]:
        with st.popover(_("Borrow a truck"), icon=":material/swap_horiz:", type="tertiary", key=f"borrow.{len(own)}"):
            st.caption(_("It leaves its own yard’s day, and starts from this yard. Turn it off here to give it back."))
            for truck in others:
                label = _("{truck}, from {yard}", truck=truck.name, yard=home_yard(office, truck))
                st.button(plain(label), key=f"day.borrow.{truck.name}", on_click=_set, args=[{truck.name: True}])


def _set(working: Mapping[str, bool]) -> None:
    with pinned_refusals():
        set_working(workdays(), as_seen(), desk().settings, working, who=who())
    refresh()
