"""What do we have, and at what price?"""

import streamlit as st

from elv_core.language import _
from elv_ui.reach.section import phones_section
from elv_ui.setup.dealers import dealers_section
from elv_ui.setup.fleet import fleet_section
from elv_ui.setup.forgetting import privacy_section
from elv_ui.setup.messages import messages_section
from elv_ui.setup.rates import rates_section
from elv_ui.setup.roads import roads_section
from elv_ui.setup.upkeep import upkeep_section
from elv_ui.shell.page import open_page

open_page(_("Fleet and brokers"))
fleet_section()
st.divider()
rates_section()
st.divider()
dealers_section()
st.divider()
roads_section()
st.divider()
phones_section()
messages_section()
privacy_section()
upkeep_section()
