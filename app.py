"""The Plan page: what do we do today?"""

from elv_ui import planner
from elv_ui.page import open_page
from elv_ui.planner_inputs import inputs_section
from elv_ui.planner_result import result_section

open_page("Plan")
fresh = planner.collect()
inputs_section(fold=fresh)
result_section(fresh=fresh)
planner.status_panel()
