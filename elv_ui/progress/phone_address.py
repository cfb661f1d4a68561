"""Whether this server has the drivers' pages, and the address at which phones find them."""

import os
import threading
from urllib.parse import urlsplit

import streamlit as st

from elv_core.office import Day
from elv_core.office.days.links import last_day_of_links
from elv_ui.shell.session import office

SERVED = threading.Event()  # plain `streamlit run` never sets it


def phone_links(day: Day) -> dict[str, str]:
    """Each truck's whole link. There is none where it would not open."""
    if not SERVED.is_set() or day.now.date() > last_day_of_links(day.key.date):
        return {}
    return {truck: phone_address() + path for truck, path in office().truck_links(day).items()}


def phone_address() -> str:
    """ELV_PHONE_URL, else the address by which this browser reached the dashboard."""
    if given := os.environ.get("ELV_PHONE_URL", "").strip():
        return (given if "://" in given else f"https://{given}").rstrip("/")
    here = urlsplit(st.context.url or "")
    return f"{here.scheme}://{here.netloc}/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
