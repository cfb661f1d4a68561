"""A saved plan behind a link: a large map, and nothing to change."""

from elv_ui.page import open_page
from elv_ui.shared_plan import linked_plan_section

open_page("Shared plan", read_only=True)
linked_plan_section()
