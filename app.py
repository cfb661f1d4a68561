"""The Plan page: what do we do on this day, and what needs me now?"""

from elv_core.language import pgettext
from elv_ui.plan.page import plan_page
from elv_ui.shell.page import open_page

open_page(pgettext("page", "Plan"))
plan_page()
