"""On the Fleet and brokers page: how phones reach the office, and everyone's link."""

import streamlit as st

from elv_core.language import _
from elv_core.office.days.links import Holder
from elv_ui.reach.link_card import link_card
from elv_ui.reach.panel import reach_panel
from elv_ui.shell.session import office


def phones_section() -> None:
    with st.expander(_("Phones and links"), icon=":material/smartphone:", key="phones"):
        if office().phone_address() is None:
            reach_panel("setup")
            return
        address, links = st.columns(2, gap="large")
        with address:
            reach_panel("setup")
        with links:
            holders = [Holder("truck", truck.name) for truck in office().settings.trucks]
            holders += [Holder("broker", broker) for broker in office().rates.brokers]
            if holder := st.selectbox(
                _("Link of"), holders, None, _named, "phones.holder", placeholder=_("A truck or a broker")
            ):
                link_card(holder)


def _named(holder: Holder) -> str:
    return holder.name if holder.role == "truck" else str(_("{broker} (broker)", broker=holder.name))
