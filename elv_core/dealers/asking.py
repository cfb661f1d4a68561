"""Asking a public service politely: one request at a time, with a pause after each."""

import threading
import time
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

import requests

from elv_core.roads.osrm.client import USER_AGENT

NO_USABLE_ANSWER = (requests.RequestException, LookupError, TypeError, ValueError, AttributeError)

_TIMEOUT_SECONDS = 10
_ONE_AT_A_TIME = threading.Lock()
_last_request: dict[str, float] = {}  # by server


def ask(url: str, query: Mapping[str, str], seconds_apart: float) -> Any:
    """The answer's JSON. The caller catches NO_USABLE_ANSWER, around its reading of it too."""
    server = urlsplit(url).netloc
    with _ONE_AT_A_TIME:
        if server in _last_request:
            time.sleep(max(0.0, _last_request[server] + seconds_apart - time.monotonic()))
        try:
            response = requests.get(url, query, headers={"User-Agent": USER_AGENT}, timeout=_TIMEOUT_SECONDS)
        finally:
            _last_request[server] = time.monotonic()
    response.raise_for_status()
    return response.json()
