"""The Plan page: what do we do on this day?"""

import streamlit as st

from elv_core.language import pgettext
from elv_ui.changes.stranded_cars import stranded_cars
from elv_ui.day.live import keep_up
from elv_ui.day.on_screen import follow_address, show_refusal, today
from elv_ui.plan.day_bar import day_bar
from elv_ui.plan.inputs import inputs_section
from elv_ui.plan.result import out_of_date_notice, result_section
from elv_ui.progress.at_risk import at_risk_notice
from elv_ui.shell.page import open_page
from elv_ui.solving import job as solving_job

open_page(pgettext("page", "Plan"))
follow_address()
fresh = solving_job.collect()
day_bar()
inputs_section(fold=fresh)
with st.container(key="notices"):  # always in its place, so that the map below is not drawn again when it fills
    solving_job.cut_short_notice()
    out_of_date_notice()
    at_risk_notice(today())
    if current := today().current:
        stranded_cars(current.plan)
result_section(fresh=fresh)
show_refusal()
solving_job.status_panel()
keep_up()
