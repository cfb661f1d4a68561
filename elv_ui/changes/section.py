"""Changing the plan on the desk: what the last change did, then the ways to make the next."""

import streamlit as st

from elv_core.dispatch.choices_in_words import standing_choices
from elv_core.dispatch.differences import cost_of_change, is_change_of, news_for_brokers, news_for_drivers
from elv_core.model.plan import Plan
from elv_core.model.units import counted
from elv_ui.changes.car_and_trip import car_changes, trip_changes
from elv_ui.changes.during_the_day import day_changes
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk
from elv_ui.solving import job as solving_job

_MOST_UNFOLDED = 5


def changes_section() -> None:
    if (plan := desk().plan) is None or not plan.problem.cars:
        return
    with st.container(key="changes"):
        st.subheader("Change the plan", anchor="change-the-plan")
        controls, outcome = st.columns(2, gap="medium")
        with controls.container(border=True):
            _controls(plan)
        with outcome.container(border=True, key="last_change"):
            _last_change(plan)
            if choices := list(standing_choices(plan)):
                st.caption(f"**Every re-plan respects:** {plain('; '.join(choices))}.")


@st.fragment
def _controls(plan: Plan) -> None:
    car, trip, day = st.tabs(["A car", "A trip", "During the day"])
    with car:
        car_changes(plan)
    with trip:
        trip_changes(plan)
    with day:
        day_changes(plan)


def _last_change(plan: Plan) -> None:
    if not desk().earlier:
        st.markdown("Each change shows here, with its cost and what to tell each driver. It can be undone.")
        return
    before = desk().earlier[-1].plan
    comparable = is_change_of(before, plan)
    with st.container(horizontal=True, vertical_alignment="center"):
        headline = cost_of_change(before, plan) if comparable else "a plan for another list or other settings"
        st.markdown(f"**Last change:** {plain(headline)}", width="stretch")
        st.button("Undo", icon=":material/undo:", on_click=desk().undo, disabled=solving_job.busy())
    if comparable:
        _news([*news_for_drivers(before, plan).items(), ("Brokers", news_for_brokers(before, plan))])


def _news(by_person: list[tuple[str, list[str]]]) -> None:
    changed = [(name, news) for name, news in by_person if news]
    for name, news in changed:
        lines = "\n".join(f"- {plain(item)}" for item in news)
        if len(changed) > _MOST_UNFOLDED:
            st.expander(f"**{plain(name)}**: {counted(len(news), 'change')}", type="compact").markdown(lines)
        else:
            st.markdown(f"**{plain(name)}**\n{lines}")
    if unchanged := [name for name, news in by_person if not news]:
        st.markdown(f"No change for: {plain(', '.join(unchanged))}.")
