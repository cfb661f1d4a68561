"""The office's mail and SMS services, through Apprise.

A gateway's URL holds a password. So it is kept in a file of its own, which no backup or export takes, and nothing
that Apprise says is shown or logged.
"""

import json
import logging
import os
import re
import secrets
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote, urlencode

from elv_core.errors import ElvError, InputError
from elv_core.language import _
from elv_core.messages.addresses import CHANNELS, Channel, required_address

if TYPE_CHECKING:
    from apprise import Apprise

VARIABLES: dict[Channel, str] = {"mail": "ELV_MAIL_URL", "sms": "ELV_SMS_URL"}
FILE_NAME = "gateways.json"
_WEBHOOKS = ("json", "jsons", "form", "forms", "xml", "xmls")  # these know of no recipient, but pass a field on
_ANYONE: dict[Channel, str] = {"mail": "someone@example.com", "sms": "+15145550100"}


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
        self._to(_ANYONE[self.channel])

    def deliver(self, address: str, subject: str, body: str) -> None:
        """An SMS has no subject."""
        said: list[str] = []
        if not self._to(required_address(self.channel, address)).notify(
            body,
            " ".join(subject.split()) if self.channel == "mail" else "",
            body_format="text",
            log_callback=lambda entry, service: said.append(entry.message),
            log_level=logging.DEBUG,
        ):
            raise _fault(" ".join(said).lower())

    def _to(self, address: str) -> "Apprise":
        import apprise

        for name in ("apprise", "urllib3"):  # some services' passwords are in the lines that these log
            logging.getLogger(name).propagate = False
        logging.getLogger("apprise").setLevel(logging.DEBUG)
        added = {"to": address, "format": "text", "emojis": "no"}
        added |= {"overflow": "split"} if self.channel == "sms" else {}
        added |= {":to": address} if self.service in _WEBHOOKS else {}
        query = urlencode(added, safe=":", quote_via=quote)
        services = apprise.Apprise(asset=apprise.AppriseAsset(app_id="ELV Planner", async_mode=False))
        service = apprise.Apprise.instantiate(f"{self.url}{'&' if '?' in self.url else '?'}{query}", services.asset)
        if service is None:
            raise GatewayDown(_("The service’s URL cannot be read. Compare it with the examples in the help."))
        if len(getattr(service, "targets", ())) > 1:
            raise GatewayDown(_("The service’s URL names a recipient, who would get everybody’s messages. Remove it."))
        services.add(service)
        return services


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


def _fault(said: str) -> NotDelivered:
    if re.search(r"exception: \(53[045]\b|auth extension|error=40[13]\b", said):
        return GatewayDown(_("The service refused the user name or the password."))
    if re.search(r"certificate|starttls extension|\[ssl", said):
        return GatewayDown(_("No safe connection could be made to the service. Check its name and its port."))
    if "connection error" in said:
        return GatewayDown(_("The service did not answer."))
    return NotDelivered(_("The service refused the message. Check the address."))
