"""The top of the Plan page: the list, today's trucks and prices, and the Plan button."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from elv_core.limits import MAX_DOLLARS, MAX_TRUCKS
from elv_core.model.settings import Settings
from elv_core.model.units import counted, dollars
from elv_core.solvers.contract import Method, Options
from elv_ui.cars.section import day_list
from elv_ui.cars.working_list import working_list
from elv_ui.plan.out_of_date import made_today, with_working_trucks, working_trucks
from elv_ui.setup.roads import road_source_choice
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk
from elv_ui.solving import job as solving_job

_METHODS: dict[Method, str] = {
    "best": "Best (recommended)",
    "heuristic": "The thesis’s heuristic",
    "milp": "The thesis’s MILP (about a dozen cars)",
}
_MOST_SECONDS = 600  # others may be waiting for the same workers
_OPEN, _WAS_OPENED, _METHOD = "inputs", "planner.was_opened", "planner.method"


def inputs_section(*, fold: bool) -> None:
    """Open until there is a plan for today; then it folds away, so that the result comes first."""
    if fold or _OPEN not in st.session_state:
        st.session_state[_OPEN] = not (fold or made_today(desk()))
    with st.expander("**Today’s list, trucks and prices**", key=_OPEN, on_change="rerun"):
        cars, rest = st.columns([9, 4], gap="medium")
        # The table is slow for a browser to load, so someone who only comes to see the plan is spared it.
        st.session_state[_WAS_OPENED] = st.session_state[_OPEN] or st.session_state.get(_WAS_OPENED, False)
        if st.session_state[_WAS_OPENED]:
            with cars:
                day_list()
        with rest:
            _trucks()
            _prices()
            road_source_choice()
            _advanced()
            _plan_button()


def plan_now() -> None:
    solving_job.plan_the_list(Options(st.session_state[_METHOD], solving_job.time_limit()))


def _trucks() -> None:
    settings = desk().settings
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        for capacity in (3, 2, 1):
            count = working_trucks(settings, capacity)
            room = MAX_TRUCKS - sum(truck.capacity != capacity for truck in settings.trucks)
            change = partial(with_working_trucks, capacity=capacity)
            _number(f"{capacity}-car trucks", count, change, min_value=0, max_value=room)


def _prices() -> None:
    settings = desk().settings
    rules = settings.rules
    a_day = dollars(rules.idle_penalty * settings.truck_day_minutes, cents=False)
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        _number(
            "Broker surcharge ($)",
            rules.broker_surcharge,
            partial(_with_rule, "broker_surcharge"),
            min_value=-float(MAX_DOLLARS),
            max_value=float(MAX_DOLLARS),
            step=5.0,
            help="Added to the broker price of every car. Below 0 it is a discount.",
        )
        _number(
            "Idle penalty ($/min)",
            rules.idle_penalty,
            partial(_with_rule, "idle_penalty"),
            min_value=0.0,
            max_value=1000.0,
            step=0.125,
            format="%.3f",
            help=plain(
                "What a truck and its driver cost for each minute that they stand still: now "
                f"{a_day} a truck-day. A higher penalty puts more cars on "
                "your own trucks. At 0, the plan only saves cash."
            ),
        )


def _with_rule(rule: str, settings: Settings, value: float) -> Settings:
    return settings.changed(rules=settings.rules.changed(**{rule: value}))


def _number(label: str, value: float, change: Callable[[Settings, Any], Settings], **looks: Any) -> None:
    """A field that mirrors one of the desk's settings. The change stays on this desk until Plan saves it."""
    key = f"planner.{label}"

    def apply() -> None:
        desk().settings = change(desk().settings, st.session_state[key])

    if st.session_state.get(key) != value:
        st.session_state[key] = value
    st.number_input(label, key=key, on_change=apply, required=True, **looks)


def _advanced() -> None:
    with st.expander("Advanced", type="compact"):
        st.selectbox("Method", list(_METHODS), format_func=_METHODS.__getitem__, key=_METHOD, persist_state="session")
        st.number_input(
            "Time limit (seconds)",
            min_value=1,
            max_value=_MOST_SECONDS,
            value=int(Options.time_limit),
            step=5,
            key=solving_job.TIME_LIMIT,
            required=True,
            persist_state="session",
            help="Planning ends sooner once the plan is proven best. Allow 60 seconds for 150 cars or more.",
        )


def _plan_button() -> None:
    own = desk()
    ready = own.car_list is not None and not solving_job.busy()
    st.button("Plan", type="primary", icon=":material/route:", width="stretch", disabled=not ready, on_click=plan_now)
    with st.container(key="to_plan"):
        if own.car_list is None:
            st.caption(
                "First mend the list." if working_list().faults else "First upload a list, or try the sample day."
            )
        else:
            cars, trucks = counted(len(own.car_list.cars), "car"), counted(len(own.settings.working_trucks), "truck")
            st.caption(plain(f"{own.car_list.name or 'The list'}: {cars}, {trucks}."))
        if own.plan and own.plan.problem.choices:
            st.caption("Plan starts the day afresh, without your changes. To keep them, use “Change the plan” below.")
