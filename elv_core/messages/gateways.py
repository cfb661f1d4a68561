"""The office's mail and SMS services, through Apprise.

A gateway's URL holds a password. So it is kept in a file of its own, which no backup or export takes, and nothing
that Apprise says is shown or logged.
"""

import json
import logging
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from elv_core.errors import ElvError, InputError
from elv_core.language import _
from elv_core.messages.addresses import CHANNELS, Channel, required_address

VARIABLES: dict[Channel, str] = {"mail": "ELV_MAIL_URL", "sms": "ELV_SMS_URL"}
FILE_NAME = "gateways.json"
_WEBHOOKS = ("json", "jsons", "form", "forms", "xml", "xmls")  # these know of no recipient, but pass a field on
_ANYONE: dict[Channel, str] = {"mail": "someone@example.com", "sms": "+15145550100"}
_said: ContextVar[list[str] | None] = ContextVar("said", default=None)


class NotDelivered(ElvError):  # noqa: N818
    """The gateway did not take this message."""


class GatewayDown(NotDelivered):
    """Nor would it take any other."""


@dataclass(frozen=True)
class Gateway:
    channel: Channel
    url: str = field(repr=False)
    is_fixed: bool = False  # by its variable

    @property
    def service(self) -> str:
        """All of the URL that is safe to show: some services have their secret in the place of the host."""
        return scheme[1].lower() if (scheme := re.match(r"(\w{2,20})://", self.url)) else "?"

    def check(self) -> None:
        """Whether the URL can be read. Nothing is sent."""
        with _overhearing():
            self._to(_ANYONE[self.channel])

    def deliver(self, address: str, subject: str, body: str) -> None:
        """An SMS has no subject."""
        with _overhearing() as said:
            service = self._to(required_address(self.channel, address))
            with suppress(Exception):  # its text may hold the URL
                if service.notify(
                    body, " ".join(subject.split()) if self.channel == "mail" else "", body_format="text"
                ):
                    return
        raise _fault(" ".join(said).lower())

    def _to(self, address: str) -> Any:
        import apprise

        added = {"to": address, "format": "text"}
        added |= {"overflow": "split"} if self.channel == "sms" else {}
        added |= {":to": address} if self.service in _WEBHOOKS else {}
        url = f"{self.url}{'&' if '?' in self.url else '?'}{urlencode(added, safe=':', quote_via=quote)}"
        service = None
        with suppress(Exception):
            service = apprise.Apprise.instantiate(url, apprise.AppriseAsset(app_id="ELV Planner"))
        if service is None:
            raise GatewayDown(_("The service’s URL cannot be read. Compare it with the examples in the help."))
        if len(getattr(service, "targets", ())) > 1:
            raise GatewayDown(_("The service’s URL names a recipient, who would get everybody’s messages. Remove it."))
        return service


def gateways_of(folder: Path) -> dict[Channel, Gateway]:
    """Those that are set up. A variable wins over what was saved."""
    saved, found = _saved(folder), {}
    for channel in CHANNELS:
        given = os.environ.get(VARIABLES[channel], "").strip()
        if url := given or saved.get(channel):
            found[channel] = Gateway(channel, url, is_fixed=bool(given))
    return found


def save_gateway(folder: Path, channel: Channel, url: str) -> None:
    """An empty URL turns the channel off."""
    if url := url.strip():
        try:
            Gateway(channel, url).check()
        except GatewayDown as fault:
            raise InputError(fault.text) from None
    partial = folder / f"{FILE_NAME}.{secrets.token_hex(4)}"
    try:
        partial.touch(mode=0o600)
        partial.write_text(json.dumps(_saved(folder) | {channel: url}), encoding="utf-8")
        partial.replace(folder / FILE_NAME)
    except OSError:
        partial.unlink(missing_ok=True)
        raise ElvError(_('The folder "{folder}" is missing, or cannot be written to.', folder=str(folder))) from None


def mail_url(server: str, port: int, sender: str, password: str = "", user: str = "") -> str:
    """For an SMTP server. A password only ever goes over an encrypted connection."""
    if not re.fullmatch(r"[A-Za-z0-9.-]+", server := server.strip()):
        raise InputError(_("Give the mail server’s name, such as smtp.gmail.com."))
    sender = required_address("mail", sender)
    fields = {"from": sender, "smtp": server}
    if password:
        # Apprise unquotes the password twice.
        login = {"user": user.strip() or sender, "pass": quote(password, safe="")}
        fields |= login | {"mode": "ssl" if port == 465 else "starttls"}
    return f"{'mailtos' if password else 'mailto'}://{server}:{port}?{urlencode(fields, quote_via=quote)}"


def _saved(folder: Path) -> dict[str, str]:
    try:
        return {name: str(url) for name, url in json.loads((folder / FILE_NAME).read_bytes()).items()}
    except (OSError, ValueError, AttributeError):
        return {}


@contextmanager
def _overhearing() -> Iterator[list[str]]:
    """What Apprise logs meanwhile comes here, and reaches no handler. It is all that tells why a message failed."""
    logging.getLogger("apprise").setLevel(logging.DEBUG)
    for name in ("apprise", "urllib3.connectionpool"):
        logging.getLogger(name).addFilter(_is_not_overheard)
    said: list[str] = []
    token = _said.set(said)
    try:
        yield said
    finally:
        _said.reset(token)


def _is_not_overheard(record: logging.LogRecord) -> bool:
    if (said := _said.get()) is not None and (record.levelno > logging.INFO or "Exception" in str(record.msg)):
        said.append(record.getMessage())
    return said is None


def _fault(said: str) -> NotDelivered:
    if re.search(r"exception: \(53[045]\b|auth extension|error=40[13]\b", said):
        return GatewayDown(_("The service refused the user name or the password."))
    if re.search(r"certificate|starttls extension|\[ssl", said):
        return GatewayDown(_("No safe connection could be made to the service. Check its name and its port."))
    if "connection error" in said:
        return GatewayDown(_("The service did not answer."))
    return NotDelivered(_("The service refused the message. Check the address."))
