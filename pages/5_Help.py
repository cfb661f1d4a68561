"""The manual. It opens with no network, and when the saved work does not."""

from elv_core.language import _
from elv_ui.shell.help import help_section
from elv_ui.shell.page import open_page

open_page(_("Help"), needs_saved_work=False)
help_section()
