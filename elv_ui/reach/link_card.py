"""One driver's or broker's link, to scan or to copy, and the way to replace one that went astray."""

import segno
import streamlit as st

from elv_core.language import _
from elv_core.office import Day
from elv_core.office.days.links import Holder, is_hired
from elv_ui.shell.copy_link import copy_link
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import office

_REPLACING = "reach.replacing"


def link_card(holder: Holder, day: Day | None = None) -> None:
    key, state = f"link.{holder.role}.{holder.name}", st.session_state
    for_one_day = day is not None and holder.role == "truck" and is_hired(day, holder.name)
    link = office().driver_link(day, holder.name) if day and for_one_day else office().lasting_link(holder, day)
    if link is None:
        st.caption(_why_none(holder))
        return

    def replace_it() -> None:
        office().replace_link(holder, day)
        state.pop(_REPLACING, None)

    with st.container(key="phone_link"):
        show_link(link, key)
    if not for_one_day:
        st.caption(plain(_("This link is for {name} alone, and works every day.", name=holder.name)))
    if state.get(_REPLACING) != holder:
        st.button(
            _("Replace the link"), f"{key}.ask", type="tertiary", on_click=state.update, args=({_REPLACING: holder},)
        )
        return
    st.write(_("The present link and its printed code stop working at once. What was reported stays."))
    with st.container(horizontal=True):
        st.button(_("Replace it"), f"{key}.replace", type="primary", on_click=replace_it)
        st.button(_("Cancel"), f"{key}.keep", on_click=state.pop, args=(_REPLACING, None))


def show_link(link: str, key: str) -> None:
    code = segno.make_qr(link).svg_data_uri(scale=4, light="white", omitsize=True)
    st.html(f'<img src="{code}" width="168" height="168" alt="{_("QR code of the link")}">')
    copy_link(link, key=f"copy{hash(key)}")  # a component's key may not hold every name


def _why_none(holder: Holder) -> str:
    if office().phone_address() is None:
        return _("There is no link until phones can reach the office.")
    if holder.role == "broker":
        return _("A broker cannot reach the yard’s Wi-Fi. He gets a link once the office has a public address.")
    return _("A hired truck has a link once its day is sent.")
