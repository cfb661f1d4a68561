"""What if prices or the fleet change?"""

from elv_ui.page import open_page
from elv_ui.whatif import whatif_section

open_page("What-if")
whatif_section()
