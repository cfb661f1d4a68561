"""What must be seen before the plan. On a usual day there is nothing."""

import datetime

import streamlit as st

from elv_core.language import _
from elv_core.workdays import Day, Version
from elv_core.workdays.out_of_date import changed_since
from elv_core.workdays.under_way import is_overtaken
from elv_ui.changes.stranded_cars import stranded_cars
from elv_ui.day.on_screen import day_settings, today
from elv_ui.plan.inputs import cars_to_plan, plan_now
from elv_ui.progress.at_risk import at_risk_notice
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk
from elv_ui.solving import job as solving_job


def notices() -> None:
    day = today()
    with st.container(key="notices"):  # always in its place, so that the map below is not drawn again when it fills
        solving_job.cut_short_notice()
        # Once a day is over, it is no news that prices have changed, and too late to phone anyone.
        if day.current and not (day.sent and day.key.date < datetime.date.today()):
            _out_of_date(day.current)
            _overtaken(day)
            at_risk_notice(day)
            stranded_cars(day.current.plan)


def _out_of_date(current: Version) -> None:
    cars = cars_to_plan()
    if changed := changed_since(current, cars, day_settings(), desk().rates):
        with st.container(horizontal=True, vertical_alignment="center"):
            words = _("This plan is out of date: {inputs} changed since it was made.", inputs=tuple(changed))
            st.warning(plain(words), icon=":material/update:")
            st.button(_("Plan again"), type="primary", on_click=plan_now, disabled=solving_job.busy() or cars is None)


def _overtaken(day: Day) -> None:
    if is_overtaken(day):
        words = _(
            "This draft was not sent, and it changes a trip that should have left by now. "
            "Send it if the drivers already know. If not, press Undo and make the change again."
        )
        st.warning(words, icon=":material/schedule:")
