"""A truck's link, to copy or to scan, and the way to replace one that went astray."""

from urllib.parse import urlsplit

import segno
import streamlit as st

from elv_core.access import is_loopback
from elv_core.language import _
from elv_core.model.units import long_date
from elv_core.workdays import Day
from elv_core.workdays.facts.truck_links import last_day_of_links
from elv_core.workdays.links import revoke_truck_secret
from elv_ui.day.on_screen import workdays
from elv_ui.shell.copy_link import copy_link
from elv_ui.shell.help import help_link
from elv_ui.shell.safe_text import plain


def truck_link(day: Day, truck: str, link: str) -> None:
    st.markdown(f"**{plain(_('Link for the phone of {truck}', truck=truck))}**")
    code = segno.make_qr(link).svg_data_uri(scale=4, light="white", omitsize=True)
    st.html(f'<img src="{code}" width="168" height="168" alt="{_("QR code of the link")}">')
    copy_link(link, key="phone_link")
    if is_loopback(urlsplit(link).hostname):
        st.caption(_("This address opens on this computer only."))
        help_link(_("How phones reach the office"), "office", "phones")
    st.caption(plain(_("It works until the end of {date}.", date=long_date(last_day_of_links(day.key.date)))))
    with st.popover(_("Replace the link"), type="tertiary", key=f"replace_link_{truck}"):
        st.write(_("The present link and its printed code stop working at once. What was reported stays."))
        st.button(_("Replace it"), f"revoke_{truck}", on_click=revoke_truck_secret, args=(workdays(), day.key, truck))
