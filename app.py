"""The Plan page: what do we do today?"""

from elv_ui import planner
from elv_ui.page import open_page
from elv_ui.planner_inputs import inputs_section
from elv_ui.planner_result import result_section

open_page("Plan")
inputs_section(fold=planner.collect())
result_section()
planner.status_panel()
