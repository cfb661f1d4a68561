"""What do we have, and at what price?"""

import streamlit as st

from elv_ui.fleet_editor import fleet_section
from elv_ui.page import open_page
from elv_ui.rates_editor import rates_section
from elv_ui.roads_panel import roads_section

open_page("Fleet and brokers")
fleet_section()
st.divider()
rates_section()
st.divider()
roads_section()
