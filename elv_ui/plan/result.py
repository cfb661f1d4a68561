"""The rest of the Plan page: the plan, how to change it, and how to hand it out."""

import datetime

import streamlit as st

from elv_core.language import _
from elv_core.workdays.facts.so_far import progress_of
from elv_core.workdays.out_of_date import changed_since
from elv_core.workdays.under_way import minute_now
from elv_ui.changes.on_the_board import board_to_change
from elv_ui.changes.section import changes_section
from elv_ui.day.on_screen import day_settings, today
from elv_ui.day.record import day_record
from elv_ui.plan.hand_out import hand_out_section
from elv_ui.plan.inputs import cars_to_plan, plan_now
from elv_ui.plan_view.figures_and_map import show_trips_and_brokers
from elv_ui.progress.section import progress_section
from elv_ui.shell.browser import run_script
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk
from elv_ui.solving import job as solving_job


def result_section(*, fresh: bool) -> None:
    day = today()
    if day.current is None:
        return
    with st.container(key="result"):
        board_to_change(day.current.plan, progress_of(day, day.current, minute_now(day)))
        changes_section(day, day.current)
        progress_section(day)
        hand_out_section(day, day.current)
        show_trips_and_brokers(day.current.plan)
        day_record(day)
    if fresh:  # on a phone, the Plan button was a long way down
        run_script('document.querySelector(".st-key-page_bar").scrollIntoView({block: "end"})', "to_top")


def out_of_date_notice() -> None:
    """Not for a day that is over: that prices have changed since is no news."""
    day, cars = today(), cars_to_plan()
    if day.current is None or (day.sent and day.key.date < datetime.date.today()):
        return
    if changed := changed_since(day.current, cars, day_settings(), desk().rates):
        with st.container(horizontal=True, vertical_alignment="center"):
            words = _("This plan is out of date: {inputs} changed since it was made.", inputs=tuple(changed))
            st.warning(plain(words), icon=":material/update:")
            st.button(_("Plan again"), type="primary", on_click=plan_now, disabled=solving_job.busy() or cars is None)
