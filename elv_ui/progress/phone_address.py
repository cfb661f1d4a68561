"""Whether this server has the drivers' pages, and the address at which phones find them."""

import os
import threading
from urllib.parse import urlsplit

import streamlit as st

from elv_core.workdays import Day, Workdays
from elv_core.workdays.facts.truck_links import links_have_expired, truck_links

SERVED = threading.Event()  # plain `streamlit run` never sets it


def phone_links(workdays: Workdays, day: Day) -> dict[str, str]:
    """Each truck's whole link. There is none where it would not open."""
    if not SERVED.is_set() or links_have_expired(day.key.date):
        return {}
    return {truck: phone_address() + path for truck, path in truck_links(workdays, day).items()}


def phone_address() -> str:
    """ELV_PHONE_URL, else the address by which this browser reached the dashboard."""
    if given := os.environ.get("ELV_PHONE_URL", "").strip():
        return (given if "://" in given else f"https://{given}").rstrip("/")
    here = urlsplit(st.context.url or "")
    return f"{here.scheme}://{here.netloc}/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
