"""What did we do, and what do we owe?"""

from elv_core.language import _
from elv_ui.history.section import history_section
from elv_ui.shell.page import open_page

open_page(_("History"))
history_section()
