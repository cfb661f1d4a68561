"""What a day is planned with, besides its cars: its trucks, its pace, the office's prices, and the planner's limits."""

from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from elv_core.language import _, ngettext
from elv_core.limits import MAX_DOLLARS, MAX_TRUCKS
from elv_core.model.units import clock
from elv_core.office import Day
from elv_core.office.days.lineup import home_yard
from elv_core.solvers.contract import Method, Options
from elv_ui.day import background
from elv_ui.day.on_screen import close_dialog, refusals
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.numbers import Number, number_field
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk, office

_METHODS: dict[Method, str] = {
    "best": _("Best (recommended)"),
    "heuristic": _("The thesis’s heuristic"),
    "milp": _("The thesis’s exact model (about a dozen cars)"),
}
_MOST_BY_NAME = 12
_MOST_SECONDS = 600  # others may be waiting for the same workers
_SLOWER_PERCENTS = (0, 15, 30, 50)
_FROM_NOW = "day.slower_from_now"


def trucks_and_prices(day: Day) -> None:
    with st.container(horizontal=True, wrap=False, gap="xsmall", vertical_alignment="bottom"):
        for capacity in (3, 2, 1):
            count = sum(truck.capacity == capacity for truck in day.settings.working_trucks)
            number_field(
                ngettext("{count}-car trucks", "{count}-car trucks", capacity),
                count,
                Number(0, MAX_TRUCKS, whole=True),
                key=f"day.trucks.{capacity}",
                on_edit=partial(_try, office().set_count, day.key, capacity),
            )
    if day.settings.trucks:
        _by_name(day)
    if day.key.yard:
        _borrowing(day)
    _pace(day)
    _prices()
    _advanced(day)


def _try(change: Callable[..., object], *args: object) -> None:
    with refusals():
        change(*args)


def _by_name(day: Day) -> None:
    names, working = ([truck.name for truck in some] for some in (day.settings.trucks, day.settings.working_trucks))

    def apply(chosen: list[str]) -> None:
        _set(day, {name: name in chosen for name in names if (name in chosen) != (name in working)})

    label, field = _("Working this day"), mirroring("day.working", working, apply, "default")
    if len(names) <= _MOST_BY_NAME:
        st.pills(label, names, selection_mode="multi", format_func=plain, **field)
    else:
        st.expander(label, type="compact").multiselect(label, names, label_visibility="collapsed", **field)


def _borrowing(day: Day) -> None:
    fleet, own = day.setup.settings, {truck.name for truck in day.settings.trucks}
    if others := [truck for truck in fleet.trucks if truck.name not in own]:
        with st.popover(_("Borrow a truck"), icon=":material/swap_horiz:", type="tertiary", key=f"borrow.{len(own)}"):
            st.caption(_("It leaves its own yard’s day, and starts from this yard. Turn it off here to give it back."))
            for truck in others:
                label = _("{truck}, from {yard}", truck=truck.name, yard=home_yard(fleet, truck))
                st.button(plain(label), key=f"day.borrow.{truck.name}", on_click=_set, args=[day, {truck.name: True}])


def _set(day: Day, working: Mapping[str, bool]) -> None:
    _try(office().set_working, day.key, working)


def _pace(day: Day) -> None:
    is_driven, lineup = day.minute is not None and day.sent is not None, day.lineup

    def slow_down(percent: float) -> None:
        with refusals():
            office().set_slower(day.key, percent, from_now=is_driven and st.session_state.get(_FROM_NOW, True))
            close_dialog()

    with st.container(gap="xxsmall", key="snow"):
        st.markdown(f":small[{_('Snow or ice: how much slower is the driving?')}]")
        if is_driven:
            ways = {True: _("From now"), False: _("Since the morning")}
            st.radio(
                _("Since when"), ways, 0, ways.__getitem__, _FROM_NOW, horizontal=True, label_visibility="collapsed"
            )
        with st.container(horizontal=True, gap="xxsmall"):
            for percent in _SLOWER_PERCENTS:
                st.button(
                    _("{percent}%", percent=percent),
                    key=f"day.slower.{percent}",
                    type="primary" if percent == lineup.slower_percent != 0 else "secondary",
                    on_click=slow_down,
                    args=[percent],
                )
            number_field(
                _("Another percentage"),
                None if lineup.slower_percent in _SLOWER_PERCENTS else lineup.slower_percent,
                Number(0, 300, optional=True),
                key="day.pace",
                on_edit=lambda percent: slow_down(percent or 0),
                width=76,
                label_visibility="collapsed",
                placeholder=_("Other"),
            )
        if lineup.slower_from:
            st.caption(_("Slower since {time}.", time=clock(lineup.slower_from)))


def _prices() -> None:
    with st.container(horizontal=True, wrap=False, gap="xsmall", vertical_alignment="bottom"):
        hint = _("Added to the broker price of every car, on every day. Below 0 it is a discount.")
        _rule(_("Broker surcharge ($)"), "broker_surcharge", Number(-MAX_DOLLARS, MAX_DOLLARS, decimals=2), hint)
        minutes = desk().settings.truck_day_minutes
        hint = _(
            "What a truck and its driver cost a day, used or not. The higher it is, the more cars go on your own "
            "trucks. At 0, the plan only makes what you pay as low as it can. It holds for every day."
        )
        _rule(_("Truck and driver ($ a day)"), "idle_penalty", Number(0, 1000 * minutes), hint, times=minutes)


def _rule(label: str, rule: str, kind: Number, hint: str, times: float = 1) -> None:
    """A field for one of the office's rules, which is saved as it changes."""
    own = desk()

    def apply(amount: float) -> None:
        with refusals():
            own.save_settings(own.settings.changed(rules=own.settings.rules.changed(**{rule: amount / times})))

    amount = round(float(getattr(own.settings.rules, rule) * times), 2)
    number_field(label, amount, kind, key=f"planner.{rule}", on_edit=apply, help=hint)


def _advanced(day: Day) -> None:
    with st.expander(_("Advanced"), type="compact"):
        if not day.sent:  # the thesis's methods cannot plan around what was sent
            names = {method: str(name) for method, name in _METHODS.items()}
            method = st.selectbox(
                _("Method"), list(names), format_func=names.__getitem__, key=background.METHOD, persist_state="session"
            )
            if method != "best":
                st.page_link(
                    "pages/2_What-if.py", label=_("Compare the three methods"), query_params={"question": "methods"}
                )
        number_field(
            _("Time limit (seconds)"),
            st.session_state.get(background.TIME_LIMIT, Options.time_limit),
            Number(1, _MOST_SECONDS),
            key="planner.seconds",
            on_edit=partial(st.session_state.__setitem__, background.TIME_LIMIT),
            help=_("Planning ends sooner once little is left to gain. Allow 60 seconds for 150 cars or more."),
        )
