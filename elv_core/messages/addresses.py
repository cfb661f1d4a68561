"""Email addresses and phone numbers as people type them, made safe to put in a URL or a header."""

import re
from typing import Literal
from urllib.parse import quote

from elv_core.errors import InputError
from elv_core.language import _

Channel = Literal["mail", "sms"]
CHANNELS: tuple[Channel, ...] = ("mail", "sms")

# Narrower than the standard: nothing in it may mean anything to a URL, or to Apprise, which mails o'neil@ to neil@.
_EMAIL = re.compile(
    r"\w[\w.-]{0,63}(?:\+[\w.-]{1,63})?@(?:[a-z0-9-]{1,63}\.){1,8}[a-z]{2,24}",
    re.ASCII | re.IGNORECASE,
)
_NORTH_AMERICAN = re.compile(r"(?<![\d+])(?:\+?1\W{0,2})?([2-9]\d\d)\W{0,3}(\d{3})\W{0,3}(\d{4})(?!\d)", re.ASCII)
_ABROAD = re.compile(r"\+[2-9](?:[ .()-]{0,2}\d){7,14}", re.ASCII)
_EXTENSION = re.compile(r"\W*(?:x|ext\w*|p|poste|#)\W*\d", re.IGNORECASE)


def address_in(channel: Channel, typed: str) -> str | None:
    """The one address that a message can go to, or None. A number with an extension takes no SMS."""
    typed = typed.strip()
    if channel == "mail":
        return typed if _EMAIL.fullmatch(typed) else None
    if _ABROAD.fullmatch(typed):
        return "+" + re.sub(r"\D", "", typed)
    number = _NORTH_AMERICAN.search(typed)
    return "+1" + "".join(number.groups()) if number and not _EXTENSION.match(typed, number.end()) else None


def required_address(channel: Channel, typed: str) -> str:
    if address := address_in(channel, typed):
        return address
    if channel == "mail":
        raise InputError(_('"{address}" is not one plain email address.', address=typed))
    raise InputError(_('"{address}" is not a number that takes text messages.', address=typed))


def link_to_write(channel: Channel, typed: str, subject: str, body: str) -> str:
    """Opens the reader's own mail or SMS program with these words. It asks for the address if there is none."""
    address = quote(address_in(channel, typed) or "", safe="@+")
    if channel == "mail":
        lines = "\r\n".join(body.splitlines())
        return f"mailto:{address}?subject={quote(subject, safe='')}&body={quote(lines, safe='')}"
    return f"sms:{address}?&body={quote(body, safe='')}"  # the one form that both iOS and Android read
