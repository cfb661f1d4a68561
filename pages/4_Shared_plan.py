"""A saved plan behind a link: a large map, and nothing to change."""

from elv_core.language import _
from elv_ui.plan.shared_link import linked_plan_section
from elv_ui.shell.page import open_page

open_page(_("Shared plan"), read_only=True)
linked_plan_section()
