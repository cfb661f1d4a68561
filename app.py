"""The Plan page: what do we do today?"""

from elv_ui.plan.inputs import inputs_section
from elv_ui.plan.result import result_section
from elv_ui.shell.page import open_page
from elv_ui.solving import job as solving_job

open_page("Plan")
fresh = solving_job.collect()
inputs_section(fold=fresh)
result_section(fresh=fresh)
solving_job.status_panel()
