"""The page as one reply, with its style, script and day inside it: with one bar of signal, each request may fail."""

import base64
import hashlib
import io
import json
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined, Template
from markupsafe import Markup
from PIL import Image, ImageDraw

from elv_core.language import LANGUAGES, Language, _, current_language, pgettext, speaking
from elv_core.office.photos import LONGEST_SIDE, MOST_A_REPORT
from elv_core.office.tracking.reports import LONGEST_NOTE, Reason
from elv_core.web.links.visits import Visit, digest

MOST_PAGE_BYTES = 95_000
_INERT_IN_A_SCRIPT = str.maketrans({"<": r"\u003c", ">": r"\u003e", "&": r"\u0026"})
_SCRIPTS = {"truck": "driver.js", "broker": "broker.js"}
_BLUE, _ICON_SIDE = "#0b5c98", 192


def phone_page(visit: Visit, secret: str, language: Language) -> str:
    """A day too long for it is left out, and the page asks for it."""
    holder, sent = visit.opened.holder, visit.day_named(None)
    start = {
        "link": digest(secret),
        "isLasting": visit.opened.is_lasting,
        "calendar": visit.calendar(),
        "language": language,
        "languages": LANGUAGES,
        "words": {spoken: speaking(spoken)(_words)(holder.role) for spoken in LANGUAGES},
        "reasons": list(Reason),
        "longestNote": LONGEST_NOTE,
        "photos": {"most": MOST_A_REPORT, "side": LONGEST_SIDE},
    }

    def holding(day: dict[str, Any] | None) -> str:
        data = json.dumps({**start, "day": day}, ensure_ascii=False, separators=(",", ":"))
        with speaking(language):
            data = Markup(data.translate(_INERT_IN_A_SCRIPT))
            return _render(title=holder.name, start=data, script=Markup(_script(holder.role)))

    page = holding(visit.shown(sent) if sent else None)
    return page if len(page.encode()) <= MOST_PAGE_BYTES else holding(None)


def notice_page(title: str, advice: str, button: str = "") -> str:
    """The button posts to the page's own address."""
    return _render(title=title, advice=advice, button=button, start=None)


@cache
def icon() -> bytes:
    """A flatbed, for the home screen."""
    picture, file = Image.new("RGB", (768, 768), _BLUE), io.BytesIO()
    draw = ImageDraw.Draw(picture)
    draw.polygon([(120, 420), (450, 420), (450, 250), (570, 250), (650, 370), (650, 500), (120, 500)], "white")
    draw.polygon([(490, 290), (550, 290), (600, 370), (490, 370)], _BLUE)
    for middle in (240, 540):
        draw.circle((middle, 510), 76, "white", _BLUE, 18)
    picture.resize((_ICON_SIDE, _ICON_SIDE)).save(file, "PNG")
    return file.getvalue()


@cache
def content_policy() -> str:
    """Only our own script and style run, and they talk to this server alone."""
    scripts = " ".join(_hash(_script(role)) for role in _SCRIPTS)
    return (
        f"default-src 'none'; script-src {scripts}; style-src {_hash(static('page.css'))}; connect-src 'self'; "
        "worker-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; "
        "frame-ancestors 'none'"
    )


@cache
def static(name: str) -> str:
    return (Path(__file__).parent / "static" / name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _script(role: str) -> str:
    return "".join(map(static, ("outbox.js", "photos.js", "page.js", _SCRIPTS[role])))


def _render(**values: object) -> str:
    return _template().render(values, style=Markup(static("page.css")), _=_, language=current_language)


@cache
def _template() -> Template:
    return Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True).from_string(static("page.html"))


def _words(role: str) -> dict[str, str]:
    """A "#" stands for a number."""
    return {
        **{reason.value: reason.label for reason in Reason},
        "problem": _("Problem"),
        "failed": _("Not collected"),
        "note": _("Note for the office"),
        "noteOnly": _("Send only the note"),
        "cancel": _("Cancel"),
        "undo": _("Undo"),
        "navigate": _("Navigate"),
        "call": pgettext("verb", "Call"),
        "gotIt": _("Got it"),
        "today": _("Today"),
        "tomorrow": _("Tomorrow"),
        "unread": pgettext("a day not yet looked at", "new"),
        "earlier": _("Earlier days"),
        "notToday": _("This is not today."),
        "nothingSent": _("Nothing has been sent to you for today."),
        "notHere": _("This day is not on the phone yet."),
        "others": _("No longer yours"),
        "claim": _("I did collect it"),
        "photo": _("Photo"),
        "signature": _("Signature"),
        "signHere": _("The seller signs here"),
        "clear": _("Start again"),
        "keepSignature": _("Save the signature"),
        "photoCount": _("Photos: {number}", number="#"),
        "signed": _("Signed"),
        "homeScreen": _(
            "This link is yours for every day. To keep it, choose Add to Home Screen in the browser’s menu."
        ),
        "onPhone": _("not sent yet"),
        "sending": _("Sending…"),
        "upToDate": _("The office has all your taps."),
        "noSignal": _("The office cannot be reached. Keep this page open: your taps will be kept."),
        "kept": _("The office cannot be reached. Taps kept on this phone, to be sent later: {number}", number="#"),
        "photosKept": _("Photos to send: {number}", number="#"),
        "tapRefused": _("A tap could not be saved. Check your stops, and call the office."),
        "photoRefused": _("A photo could not be saved. Take it again."),
        **(_drivers_words() if role == "truck" else _brokers_words()),
    }


def _drivers_words() -> dict[str, str]:
    return {
        "left": _("Leaving the yard"),
        "hasLeft": _("Left the yard"),
        "arrived": _("Arrived"),
        "loaded": _("Loaded"),
        "back": _("Back at the yard"),
        "next": pgettext("next stop", "Next"),
        "wholeDay": _("The whole day"),
        "finished": _("Nothing more to do today."),
        "noTrips": _("No trips today."),
    }


def _brokers_words() -> dict[str, str]:
    return {
        "accept": _("Accept"),
        "accepted": _("Accepted"),
        "refuse": _("Refuse"),
        "refused": _("Refused"),
        "loaded": pgettext("one car", "Collected"),
        "acceptAll": _("Accept the order"),
        "refuseAll": _("Refuse the order"),
        "acceptRest": _("Accept the rest"),
        "refuseRest": _("Refuse the rest"),
        "toAnswer": _("Cars to accept or refuse: {number}", number="#"),
        "carCount": _("Cars: {number}", number="#"),
    }
