"""What did we do, and what did it save?"""

import streamlit as st

from elv_ui.history.saved_plans import saved_plans_section
from elv_ui.shell.page import open_page
from elv_ui.studies.replay import replay_section

open_page("History")
saved_plans_section()
st.divider()
replay_section()
