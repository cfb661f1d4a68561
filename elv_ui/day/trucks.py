"""The day's trucks: how many of each size work, which are off, and which are on loan between yards."""

from collections.abc import Mapping

import streamlit as st

from elv_core.language import _
from elv_core.limits import MAX_TRUCKS
from elv_core.model.settings import Settings
from elv_core.workdays.trucks import home_yard, set_count, set_working
from elv_ui.day.on_screen import as_seen, day_settings, pinned_refusals, refresh, today, workdays
from elv_ui.shell.mirroring import mirroring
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
    def apply(count: int) -> None:
        with pinned_refusals():
            set_count(workdays(), as_seen(), desk().settings, capacity, count, who=who())
        refresh()

    field = mirroring(f"day.trucks.{capacity}", sum(own.capacity == capacity for own in settings.working_trucks), apply)
    room = MAX_TRUCKS - sum(truck.capacity != capacity for truck in settings.trucks)
    st.number_input(_("{capacity}-car trucks", capacity=capacity), required=True, min_value=0, max_value=room, **field)


def _by_name(settings: Settings) -> None:
    names, working = [truck.name for truck in settings.trucks], [truck.name for truck in settings.working_trucks]

    def apply(chosen: list[str]) -> None:
        _set({name: name in chosen for name in names if (name in chosen) != (name in working)})

    label, field = _("Working this day"), mirroring("day.working", working, apply, "default")
    if len(names) <= _MOST_BY_NAME:
        st.pills(label, names, selection_mode="multi", format_func=plain, **field)
    else:
        st.expander(label, type="compact").multiselect(label, names, label_visibility="collapsed", **field)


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
