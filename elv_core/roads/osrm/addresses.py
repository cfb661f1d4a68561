"""Which OSRM server the settings mean."""

import os
from urllib.parse import urlsplit

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.settings import Travel

DEMO_URL = "https://router.project-osrm.org"
DEMO_NOTICE = _("The public road server is for trials, not for commercial use, and it receives your dealers’ places.")
USUAL_PORT = 5000
USUAL_URL = f"http://127.0.0.1:{USUAL_PORT}"


def fixed_url() -> str:
    """The address that whoever runs the service has set for everyone; empty if users may choose."""
    return os.environ.get("ELV_OSRM_URL", "").strip()


def server_url(travel: Travel) -> str:
    """The address to ask, checked, and with no slash at its end."""
    url = (fixed_url() or travel.osrm_url).strip().rstrip("/")
    if not url:
        raise InputError(_("No road server is named. Give its address (osrm_url), such as {usual}.", usual=USUAL_URL))
    if not is_web_address(url):
        raise InputError(
            _('"{url}" is not the address of a road server. Write one such as {usual}.', url=url, usual=USUAL_URL)
        )
    return url


def is_demo(url: str) -> bool:
    return is_web_address(url) and urlsplit(url).hostname == urlsplit(DEMO_URL).hostname


def server_name(url: str) -> str:
    """The host and port, without any password that the address holds."""
    return urlsplit(url).netloc.rpartition("@")[2]


def is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_host = bool(parts.hostname and parts.hostname.encode("idna")) and parts.port != 0
    except ValueError:
        return False
    return has_host and parts.scheme in ("http", "https") and not any(mark in url for mark in " ?#")
