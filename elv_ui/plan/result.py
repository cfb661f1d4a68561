"""The rest of the Plan page: the plan, how to change it, and how to hand it out."""

import streamlit as st

from elv_core.workdays.facts.so_far import progress_of
from elv_core.workdays.under_way import minute_now
from elv_ui.calls.suggestions import calls_section
from elv_ui.changes.on_the_board import board_to_change
from elv_ui.changes.section import changes_section
from elv_ui.day.on_screen import today
from elv_ui.day.record import day_record
from elv_ui.plan.hand_out import hand_out_section
from elv_ui.plan_view.figures_and_map import show_trips_and_brokers
from elv_ui.progress.section import progress_section
from elv_ui.shell.browser import run_script


def result_section(*, fresh: bool) -> None:
    day = today()
    if day.current is None:
        return
    with st.container(key="result"):
        board_to_change(day.current.plan, progress_of(day, day.current, minute_now(day)))
        calls_section(day)
        changes_section(day, day.current)
        progress_section(day)
        hand_out_section(day, day.current)
        show_trips_and_brokers(day.current.plan)
        day_record(day)
    if fresh:  # on a phone, the Plan button was a long way down
        run_script('document.querySelector(".st-key-page_bar").scrollIntoView({block: "end"})', "to_top")
