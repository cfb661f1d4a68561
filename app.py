"""The Plan page: what do we do on this day?"""

from elv_core.language import pgettext
from elv_ui.calls.quote import quote_section
from elv_ui.day.live import keep_up
from elv_ui.day.on_screen import follow_address, show_refusal
from elv_ui.plan.day_bar import day_bar
from elv_ui.plan.inputs import inputs_section
from elv_ui.plan.notices import notices
from elv_ui.plan.result import result_section
from elv_ui.shell.page import open_page
from elv_ui.solving import job as solving_job

open_page(pgettext("page", "Plan"))
follow_address()
fresh = solving_job.collect()
day_bar()
inputs_section(fold=fresh)
notices()
result_section(fresh=fresh)
quote_section()
show_refusal()
solving_job.status_panel()
keep_up()
