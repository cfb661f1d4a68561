"""Who may use the dashboard: this machine alone, or whoever gives the password or signs in."""

import hashlib
import hmac
import ipaddress
import os
import secrets
import threading
import time
from collections.abc import Callable, Mapping

from elv_core.errors import InputError
from elv_core.language import _, ngettext

PASS_SECONDS = 12 * 3600  # one shift
_LONGEST_WAIT_SECONDS = 60
_FORGIVEN_AFTER_SECONDS = 15 * 60

HOW_TO_GUARD = _("Set a password in the environment variable ELV_PASSWORD, or set up Streamlit's OIDC login.")


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def office_password() -> str:
    return os.environ.get("ELV_PASSWORD", "")


def is_listed(claims: Mapping[str, object]) -> bool:
    """Whether ELV_ALLOWED_USERS has this account's ID, address or "@domain". With no list, the provider alone decides.

    An address counts only if the provider says that it has verified it. With some, people choose their own.
    """
    allowed = os.environ.get("ELV_ALLOWED_USERS", "").replace(",", " ").split()
    if not allowed or f"id:{account_id(claims)}" in allowed:
        return True
    address = str(claims.get("email", "")).lower()
    is_verified = "@" in address and claims.get("email_verified") in (True, "true")
    return is_verified and any(entry.lower() in (address, f"@{address.rpartition('@')[2]}") for entry in allowed)


def account_id(claims: Mapping[str, object]) -> str:
    return str(claims.get("sub"))


class Door:
    """Trades the password for a pass. Each wrong try doubles that visitor's wait, however many tabs they open."""

    def __init__(self, password: str, clock: Callable[[], float] = time.monotonic) -> None:
        self._digest = _digest(password)
        self._clock = clock
        self._lock = threading.Lock()
        self._waits: dict[str, tuple[float, int]] = {}  # by visitor: the time of the last wrong try, and its wait
        self._passes: dict[bytes, float] = {}  # the end of each, by its digest

    def enter(self, visitor: str, password: str) -> str:
        with self._lock:
            now = self._clock()
            self._forget_before(now)
            tried, wait = self._waits.get(visitor, (now, 0))
            if now < tried + wait:
                seconds = int(tried + wait - now) + 1
                raise InputError(
                    ngettext("Too many tries. Wait {count} second.", "Too many tries. Wait {count} seconds.", seconds)
                )
            if not hmac.compare_digest(_digest(password), self._digest):
                self._waits[visitor] = (now, min(2 * wait or 1, _LONGEST_WAIT_SECONDS))
                raise InputError(_("That is not the password."))
            self._waits.pop(visitor, None)
            ticket = secrets.token_urlsafe()
            self._passes[_digest(ticket)] = now + PASS_SECONDS
            return ticket

    def admits(self, ticket: str) -> bool:
        return self._clock() < self._passes.get(_digest(ticket), float("-inf"))

    def leave(self, ticket: str) -> None:
        with self._lock:
            self._passes.pop(_digest(ticket), None)

    def _forget_before(self, now: float) -> None:
        self._waits = {who: wait for who, wait in self._waits.items() if now < wait[0] + _FORGIVEN_AFTER_SECONDS}
        self._passes = {digest: end for digest, end in self._passes.items() if now < end}


def _digest(secret: str) -> bytes:
    """Digests have one length, so that comparing them tells nothing of the password's."""
    return hashlib.sha256(secret.encode(errors="replace")).digest()
