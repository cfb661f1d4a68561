"""Times of day: 8:00, 8 h 30, 2 PM, midi, and Excel's own, with or without a date."""

import datetime
import re
from functools import lru_cache
from zoneinfo import ZoneInfo

from elv_core.intake.word_matching import folded
from elv_core.language import _
from elv_core.model.units import MINUTES_A_DAY

NOON = 12 * 60

_NAMED_TIMES = {
    "noon": NOON,
    "12 noon": NOON,
    "12:00 noon": NOON,
    "midi": NOON,
    "midi et demi": NOON + 30,
    "midnight": 0,
    "minuit": 0,
}
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?: ?(?P<mark>[:h.,]|hrs?|heures?) ?(?:(?P<minute>[0-5]\d)(?::[0-5]\d(?:[.,]\d+)?)?)?)?"
    r"(?: ?(?:h|hrs?|min(?: 00 s)?))? ?(?:(?P<half>[ap])\.? ?(?:m\.?)?)?"
)
_MONTH = r"(?:jan|fe[bv]|mar|a[pv]r|ma[iy]|ju[inl]|aug|aout|sep|oct|nov|dec)[a-z]*\.?"
_DATE = (
    r"(?:[a-z]+\.?,? )?(?:\d{1,4}(?P<mark>[-/.])\d{1,2}(?P=mark)\d{2,4}|"
    rf"\d{{1,2}}(?:er)?[- ]{_MONTH}(?:[- ]\d{{4}}|-\d\d)?|{_MONTH} \d{{1,2}}(?:st|nd|rd|th)?(?:,? \d{{4}})?)"
)
_DATED = re.compile(
    rf"(?P<date>{_DATE}|\d\d?/\d\d?(?= \d\d?:))(?:(?:t|,? | a | at )(?P<time>\d{{1,2}} ?(?:[:h]|[ap]\.?m).*))?"
)
_LOCAL_ZONE = re.compile(
    r" \(?(?:e[sd]t|h[na]e)\)?$|(?<=t\d\d:\d\d:\d\d)(?:\.\d+)?-0[45]:?00$|(?<=:\d\d:\d\d) -0[45]00$"
)
_UTC = re.compile(r"(\d{4}-\d\d-\d\d[t ]\d\d:\d\d)(?::\d\d(?:\.\d+)?)?( ?(?:z|utc|gmt|\+00(?::?00)?))?", re.I)
_SERIAL = re.compile(r"(0|[3-6]\d{4})[.,](\d+)")
_NOT_A_TIME = _("is not a time of day. Write it as in 8:00, 14h30 or 2 PM.")


@lru_cache(maxsize=4096)
def time_of_day(text: str) -> int:
    time = split_date(text)[1]
    if time in _NAMED_TIMES:
        return _NAMED_TIMES[time]
    if serial := _SERIAL.fullmatch(time):  # Excel counts in days
        return round(float(f"0.{serial[2]}") * MINUTES_A_DAY)
    match = _CLOCK.fullmatch(re.sub(r"^(\d{1,2})(\d\d)(?!\d)", r"\1:\2", re.sub(r"^(\d+)[.,]0$", r"\1", time)))
    if not match or re.fullmatch(r"\d+ ?h \d+ ?h", time):  # "8h 17h" is two times
        raise ValueError(_NOT_A_TIME)
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    if match["mark"] in (".", ",") and not match["half"] and minute % 15:
        raise ValueError(_("may be a decimal number of hours. Write it as in {time}.", time=f"{hour}:{minute:02d}"))
    if match["half"] == "a" and hour > 12:
        raise ValueError(_NOT_A_TIME)
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    if 60 * hour + minute > MINUTES_A_DAY:
        raise ValueError(_NOT_A_TIME)
    return 60 * hour + minute


def local_moment(text: str, zone: str, *, is_utc: bool = False) -> str:
    """A date and time in UTC, as the zone's clocks show it. Empty for any other cell."""
    match = _UTC.fullmatch(text)
    if not match or not (match[2] or is_utc):
        return ""
    try:
        moment = datetime.datetime.fromisoformat(f"{match[1].upper()}+00:00")
        return f"{moment.astimezone(ZoneInfo(zone)):%Y-%m-%d %H:%M}"
    except (ValueError, OverflowError):
        return ""


@lru_cache(maxsize=4096)
def split_date(text: str) -> tuple[str, str]:
    """The date and the time of a cell that may hold either or both. Excel dates a bare time to 1899, 1900 or 1904."""
    time = _LOCAL_ZONE.sub("", folded(text))
    if dated := _DATED.fullmatch(time):
        is_real = not re.search("1899|190[04]|1970", dated["date"])
        return (dated["date"], dated["time"] or "") if is_real else ("", dated["time"] or time)
    if re.fullmatch(r"[3-6]\d{4}", time):
        return time, ""
    serial = _SERIAL.fullmatch(time)
    return serial[1] if serial and serial[1] != "0" else "", time
