"""The page as one reply, with its style, script and day inside it: with one bar of signal, each request may fail."""

import base64
import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined, Template
from markupsafe import Markup

from elv_core.language import LANGUAGES, Language, _, current_language, pgettext, speaking
from elv_core.office.tracking.reports import LONGEST_NOTE, Reason

_INERT_IN_A_SCRIPT = str.maketrans({"<": r"\u003c", ">": r"\u003e", "&": r"\u0026"})


def truck_page(day: dict[str, Any], language: Language) -> str:
    start = {
        "day": day,
        "language": language,
        "languages": LANGUAGES,
        "words": {spoken: speaking(spoken)(_words)() for spoken in LANGUAGES},
        "reasons": list(Reason),
        "longestNote": LONGEST_NOTE,
    }
    data = json.dumps(start, ensure_ascii=False, separators=(",", ":")).translate(_INERT_IN_A_SCRIPT)
    with speaking(language):
        return _render(title=day["truck"], start=Markup(data), script=Markup(_script()))


def notice_page(title: str, advice: str) -> str:
    return _render(title=title, advice=advice, start=None)


@cache
def content_policy() -> str:
    """Only our own script and style run, and they talk to this server alone."""
    script, style = (
        base64.b64encode(hashlib.sha256(text.encode()).digest()).decode() for text in (_script(), static("page.css"))
    )
    return (
        f"default-src 'none'; script-src 'sha256-{script}'; style-src 'sha256-{style}'; connect-src 'self'; "
        "worker-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )


@cache
def static(name: str) -> str:
    return (Path(__file__).parent / "static" / name).read_text(encoding="utf-8")


def _script() -> str:
    return static("outbox.js") + static("page.js")


def _render(**values: object) -> str:
    return _template().render(values, style=Markup(static("page.css")), _=_, language=current_language)


@cache
def _template() -> Template:
    return Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True).from_string(static("page.html"))


def _words() -> dict[str, str]:
    return {
        **{reason.value: reason.label for reason in Reason},
        "left": _("Leaving the yard"),
        "hasLeft": _("Left the yard"),
        "arrived": _("Arrived"),
        "loaded": _("Loaded"),
        "problem": _("Problem"),
        "failed": _("Not collected"),
        "back": _("Back at the yard"),
        "note": _("Note for the office"),
        "noteOnly": _("Send only the note"),
        "cancel": _("Cancel"),
        "undo": _("Undo"),
        "navigate": _("Navigate"),
        "call": pgettext("verb", "Call"),
        "next": pgettext("next stop", "Next"),
        "wholeDay": _("The whole day"),
        "gotIt": _("Got it"),
        "finished": _("Nothing more to do today."),
        "noTrips": _("No trips today."),
        "onPhone": _("not sent yet"),
        "sending": _("Sending…"),
        "upToDate": _("The office has all your taps."),
        "noSignal": _("The office cannot be reached. Keep this page open: your taps will be kept."),
        "kept": _("The office cannot be reached. Taps kept on this phone, to be sent later: {number}", number="#"),
        "refused": _("A tap could not be saved. Check your stops, and call the office."),
    }
