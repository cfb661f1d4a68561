"""The address at which phones reach the office, and the proof that it leads to this very one.

An address on trial gets a check link, whose secret only this office knows. A visit to that link is the proof.
"""

import ipaddress
import os
import secrets
import socket
from dataclasses import dataclass, replace
from urllib.parse import urlsplit

import psutil
import requests

from elv_core.access import is_loopback
from elv_core.errors import InputError
from elv_core.language import _
from elv_core.storage.codec import to_json
from elv_core.storage.documents import Documents, load_document, put_document

LINKS_PATH = "/truck"  # brokers' links too: an office's proxy may pass nothing else
OUR_HEADER = "ELV-Planner"  # on every reply, to tell ours from a tunnel's or a hotel's own pages
_KIND, _IN_USE, _ON_TRIAL = "phone address", "in use", "on trial"
_WAIT_SECONDS = 6


@dataclass(frozen=True)
class Reach:
    """The field names are its stored form."""

    address: str = ""
    port: int = 0  # that the office opens for the links alone
    on_wifi: bool = False  # so the address is this computer's own, and the port is open to its network
    check: str = ""
    answers_here: bool = False  # many routers do not let an office reach its own public address
    is_down: bool = False  # it did answer here, but not when last tried

    @property
    def check_link(self) -> str:
        return f"{self.address}{LINKS_PATH}/check/{self.check}"

    @property
    def host(self) -> str:
        return urlsplit(self.address).hostname or ""

    @property
    def has_moved(self) -> bool:
        """A router may give this computer another address overnight."""
        return self.on_wifi and self.host not in own_addresses()

    @property
    def is_open(self) -> bool:
        return bool(self.address) and not (self.is_down or self.has_moved)


class NotReached(InputError):  # noqa: N818
    """No answer came. A phone may still get one."""


def phone_address(store: Documents, *, from_outside: bool = False) -> str | None:
    """ELV_PHONE_URL, or else the address that was proven, for as long as it leads here."""
    if given := address_given():
        return given
    reach = in_use(store)
    return reach.address if reach.is_open and not (from_outside and reach.on_wifi) else None


def address_given() -> str | None:
    given = os.environ.get("ELV_PHONE_URL", "").strip()
    return with_scheme(given) if given else None


def with_scheme(address: str) -> str:
    return (address if "://" in address else f"https://{address}").rstrip("/")


def own_addresses() -> list[str]:
    """This computer's on its networks, the likeliest to be the Wi-Fi's first."""
    working = {name for name, state in psutil.net_if_stats().items() if state.isup}
    cards = (card for name, cards in psutil.net_if_addrs().items() if name in working for card in cards)
    found = (ipaddress.IPv4Address(card.address) for card in cards if card.family == socket.AF_INET)
    usable = {str(own) for own in found if not (own.is_loopback or own.is_link_local)}
    return sorted(usable, key=lambda own: (not own.startswith("192.168."), not own.startswith("10."), own))


def in_use(store: Documents) -> Reach:
    return _load(store, _IN_USE)


def on_trial(store: Documents) -> Reach:
    return _load(store, _ON_TRIAL)


def begin_trial(store: Documents, typed: str, port: int, *, on_wifi: bool = False) -> Reach:
    """The address in use stays so until this one is proven."""
    trial = Reach(_readable(typed.strip()), port, on_wifi, secrets.token_urlsafe(18))
    store.put(_KIND, _ON_TRIAL, to_json(trial, Reach))
    return trial


def end_trial(store: Documents) -> None:
    store.delete(_KIND, _ON_TRIAL)


def switch_off(store: Documents) -> None:
    end_trial(store)
    store.delete(_KIND, _IN_USE)


def take_visit(store: Documents, check: str) -> bool:
    """Whether this is the secret of a check link. If it is that of the address on trial, it is now the one in use."""
    if check and check == (trial := on_trial(store)).check:
        store.put(_KIND, _IN_USE, to_json(trial, Reach))
        end_trial(store)
    return bool(check) and check == in_use(store).check


def prove(store: Documents, reach: Reach) -> None:
    """Visit its check link from here. Raises, with what to mend, unless that leads to this office."""
    try:
        _visit(reach)
        if in_use(store).check != reach.check:
            raise _leads_elsewhere(reach)
    except InputError:
        _note(store, reach, is_down=reach.answers_here)
        raise
    _note(store, reach, answers_here=True, is_down=False)


def answers(reach: Reach) -> bool:
    """Of an address that was proven. Unlike `prove`, it changes nothing."""
    try:
        _visit(reach)
    except InputError:
        return False
    return True


def _visit(reach: Reach) -> None:
    try:
        with requests.Session() as session:
            session.trust_env = not reach.on_wifi  # the office's web proxy does not know its Wi-Fi
            # As a tap is sent: a POST, which a redirection or a login page would lose.
            reply = session.post(reach.check_link, timeout=_WAIT_SECONDS, allow_redirects=False, stream=True)
            reply.close()
    except requests.exceptions.SSLError as error:
        words = _(
            "{address} has no certificate that phones will trust. Use a tunnel, which brings its own.",
            address=reach.address,
        )
        raise InputError(words) from error
    except (requests.RequestException, ValueError) as error:
        raise NotReached(_("{address} does not answer from this computer.", address=reach.address)) from error
    if OUR_HEADER not in reply.headers:
        raise InputError(
            _(
                "Something other than ELV Planner answers at {address} (status {status}). "
                "Check that the tunnel is running, asks for no login, and points at port {port}.",
                address=reach.address,
                status=str(reply.status_code),
                port=str(reach.port),
            )
        )
    if reply.status_code != 200:
        raise _leads_elsewhere(reach)


def _leads_elsewhere(reach: Reach) -> InputError:
    return InputError(_("{address} leads to another ELV Planner, not to this office.", address=reach.address))


def _readable(typed: str) -> str:
    try:
        parts = urlsplit(with_scheme(typed))
        is_address = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_address = False
    if not is_address or any(mark in typed for mark in " @?#\\") or not typed.isprintable():
        raise InputError(_('"{address}" is not a web address.', address=typed))
    if is_this_computer_alone(parts.hostname or ""):
        raise InputError(_("On a phone, {address} would mean the phone itself.", address=typed))
    return with_scheme(typed)


def is_this_computer_alone(host: str) -> bool:
    name = host.rstrip(".")
    try:
        name = socket.inet_ntoa(socket.inet_aton(name))  # which also reads 127.1
    except (OSError, ValueError):
        name = name.rpartition(".")[2]  # any name under .localhost
    return is_loopback(name) or name in ("0.0.0.0", "::")


def _load(store: Documents, name: str) -> Reach:
    with store.database.reading() as connection:
        return load_document(connection, _KIND, name, Reach).value


def _note(store: Documents, tried: Reach, **found: bool) -> None:
    """About the address in use, if it is still the one that was tried."""
    with store.database.writing() as connection:
        reach = load_document(connection, _KIND, _IN_USE, Reach).value
        if reach.check == tried.check and (noted := replace(reach, **found)) != reach:  # type: ignore[arg-type]
            put_document(connection, _KIND, _IN_USE, to_json(noted, Reach))
