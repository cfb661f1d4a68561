"""What if prices or the fleet change?"""

from elv_core.language import _
from elv_ui.shell.page import open_page
from elv_ui.studies.whatif import whatif_section

open_page(_("What-if"))
whatif_section()
