"""What a day is planned from: its list, its trucks, the office's prices, and the Plan button."""

from functools import partial
from typing import Any

import streamlit as st

from elv_core.office.days.planning import plan_the_list
from elv_core.language import _, ngettext, pgettext
from elv_core.limits import MAX_DOLLARS
from elv_core.model.cars import Car
from elv_core.roads.calibration import uncalibrated
from elv_core.solvers.contract import Method, Options
from elv_core.workdays.lists import carried_beside, leave_out
from elv_core.workdays.trucks import settings_of
from elv_ui.cars.section import day_list
from elv_ui.cars.working_list import working_list
from elv_ui.day.on_screen import day_settings, pinned_refusals, today, workdays
from elv_ui.day.trucks import day_trucks
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk, who
from elv_ui.solving import job as solving_job

_METHODS: dict[Method, str] = {
    "best": _("Best (recommended)"),
    "heuristic": _("The thesis’s heuristic"),
    "milp": _("The thesis’s exact model (about a dozen cars)"),
}
_MOST_SECONDS = 600  # others may be waiting for the same workers
_OPEN, _FOR_DAY, _WAS_OPENED, _METHOD = "inputs", "planner.for_day", "planner.was_opened", "planner.method"


def inputs_section(*, fold: bool) -> None:
    """Open until the day has a plan; then it folds away, so that the result comes first."""
    day, state = today(), st.session_state
    if fold or _OPEN not in state or state.get(_FOR_DAY) != (day.key, day.current is None):
        state[_OPEN] = day.current is None or (not fold and bool(working_list().notice))
        state[_FOR_DAY] = (day.key, day.current is None)
    with st.expander(f"**{_('List, trucks and prices')}**", key=_OPEN, on_change="rerun"):
        cars, rest = st.columns([9, 4], gap="medium")
        # The table is slow for a browser to load, so someone who only comes to see the plan is spared it.
        state[_WAS_OPENED] = state[_OPEN] or state.get(_WAS_OPENED, False)
        if state[_WAS_OPENED]:
            with cars:
                day_list()
                _carried_over()
            with rest:
                day_trucks()
                _prices()
                _advanced()
                _plan_button()


def cars_to_plan() -> tuple[Car, ...] | None:
    """The list's, and then those carried over. None while there is nothing to plan from."""
    working = working_list()
    if working.usable is None:
        return None if working.saved else today().carried_over or None
    return (*working.usable.cars, *carried_beside(today(), working.usable.cars))


def plan_now(*, on_estimate: bool = False) -> None:
    day, cars, usable = today(), cars_to_plan(), working_list().usable
    if cars is None:
        return
    options = Options(st.session_state.get(_METHOD, Options.method), solving_job.time_limit())
    why = _("Planned from {list}", list=usable.name) if usable and usable.name else _("Planned from the list")
    with pinned_refusals():
        settings = settings_of(day, desk().settings)
        if on_estimate:
            settings = settings.changed(travel=uncalibrated(settings.travel).changed(source="estimate"))
        inputs = (day, cars, settings, desk().rates, options)
        again = partial(plan_now, on_estimate=True)
        solving_job.start(plan_the_list, *inputs, why=why, options=options, without_roads=again)


def _carried_over() -> None:
    day, usable = today(), working_list().usable
    for place, car in enumerate(carried_beside(day, usable.cars if usable else ())):
        with st.container(horizontal=True, vertical_alignment="center"):
            named = tuple(filter(None, (car.dealer_label, car.vehicle, car.reference)))
            st.markdown(plain(_("Carried over from an earlier day: {car:commas}", car=named)), width="content")
            leave = partial(leave_out, workdays(), day.key, car, who=who())
            st.button(_("Leave it out"), key=f"carried.{place}", type="tertiary", on_click=leave)


def _prices() -> None:
    with st.container(horizontal=True, wrap=False, gap="xsmall", vertical_alignment="bottom"):
        _rule(
            _("Broker surcharge ($)"),
            "broker_surcharge",
            min_value=-float(MAX_DOLLARS),
            max_value=float(MAX_DOLLARS),
            step=5.0,
            help=_("Added to the broker price of every car, on every day. Below 0 it is a discount."),
        )
        minutes = desk().settings.truck_day_minutes
        _rule(
            _("Truck and driver ($ a day)"),
            "idle_penalty",
            times=minutes,
            min_value=0.0,
            max_value=1000.0 * minutes,
            step=50.0,
            format="%.0f",
            help=_(
                "What a truck and its driver cost a day, used or not. The higher it is, the more cars go on your own "
                "trucks. At 0, the plan only makes what you pay as low as it can. It holds for every day."
            ),
        )


def _rule(label: str, rule: str, times: float = 1, **looks: Any) -> None:
    """A field for one of the office's rules, which is saved as it changes."""
    own = desk()

    def apply(amount: float) -> None:
        with pinned_refusals():
            own.save_settings(own.settings.changed(rules=own.settings.rules.changed(**{rule: amount / times})))

    field = mirroring(f"planner.{rule}", round(float(getattr(own.settings.rules, rule) * times), 6), apply)
    st.number_input(label, required=True, **field, **looks)


def _advanced() -> None:
    with st.expander(_("Advanced"), type="compact"):
        if not today().sent:  # the thesis's methods cannot plan around what was sent
            names = {method: str(name) for method, name in _METHODS.items()}
            st.selectbox(_("Method"), list(names), format_func=names.__getitem__, key=_METHOD, persist_state="session")
        st.number_input(
            _("Time limit (seconds)"),
            min_value=1,
            max_value=_MOST_SECONDS,
            value=int(Options.time_limit),
            step=5,
            key=solving_job.TIME_LIMIT,
            required=True,
            persist_state="session",
            help=_("Planning ends sooner once the plan is proven best. Allow 60 seconds for 150 cars or more."),
        )


def _plan_button() -> None:
    day, cars, working = today(), cars_to_plan(), working_list()
    st.button(
        pgettext("verb", "Plan"),
        key="planner.plan",
        type="primary",
        icon=":material/route:",
        width="stretch",
        disabled=cars is None or solving_job.busy(),
        on_click=plan_now,
    )
    with st.container(key="to_plan"):
        if cars is None:
            st.caption(
                _("First mend the list.") if working.faults else _("First upload a list, or try the sample day.")
            )
        else:
            summary = _(
                "{list}: {cars}, {trucks}.",
                list=(working.usable and working.usable.name) or _("The list"),
                cars=ngettext("{count:,} car", "{count:,} cars", len(cars)),
                trucks=ngettext("{count} truck", "{count} trucks", len(day_settings().working_trucks)),
            )
            st.caption(plain(summary))
        if day.sent:
            st.caption(_("This day was sent. Plan keeps what has happened, and moves as few cars as it can."))
        elif day.current and day.current.plan.problem.choices:
            st.caption(_("Plan starts the day afresh, without your changes to the plan."))
