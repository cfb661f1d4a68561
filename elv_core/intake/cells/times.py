"""Times of day and windows: 8:00, 8 h 30, 2 PM, 8h-12h, AM, "après 13 h", and Excel's own."""

import itertools
import re
from functools import lru_cache

from elv_core.intake.word_matching import folded, key, meanings
from elv_core.model.units import MINUTES_A_DAY

Window = tuple[int | None, int | None]  # an end that is not given is None

_NOON = 12 * 60
_PERIODS: dict[str, Window] = meanings(
    {
        (8 * 60, 12 * 60): "am, morning, matin, matinée, avant-midi",
        (12 * 60, 16 * 60): "pm, afternoon, après-midi",
        (16 * 60, 20 * 60): "ev, eve, evening, soir, soirée",
        (None, None): "all day, any, anytime, toute la journée, journée, en tout temps, n'importe quand",
    }
)
_NAMED_TIMES = {"noon": _NOON, "midi": _NOON, "midnight": 0, "minuit": 0}
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?: ?(?P<mark>[:h.,]|hrs?|heures?) ?(?:(?P<minute>[0-5]\d)(?::[0-5]\d(?:[.,]\d+)?)?)?)?"
    r"(?: ?(?:h|hrs?|min))? ?(?:(?P<half>[ap])\.? ?(?:m\.?)?)?"
)
_DATED = re.compile(
    r"((?:[a-z]+\.?,? )?(?:\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}|\d{1,2}(?:er)?[- ][a-z]{3,9}\.?[- ]\d{2,4}|"
    r"[a-z]{3,9}\.? \d{1,2},? \d{4}))(?:t|,? | a | at )(\d{1,2} ?(?:[:h]|[ap]\.?m).*)"
)
_SERIAL = re.compile(r"(0|[3-6]\d{4})[.,](\d+)")
_BETWEEN = re.compile(r" ?(?:[-–—−/+&,]|->|→) ?| (?:to|a|au|and|et|until|jusqu'a) ")
_FROM = re.compile(r"(?:after|from|apres|des|a partir de) (.+)")
_UNTIL = re.compile(r"(?:before|until|by|avant|jusqu'a) (.+)")
_NOT_A_TIME = "is not a time of day. Write it as in 8:00, 14h30 or 2 PM."
_NOT_A_WINDOW = "is not one window. Write it as in 8:00-12:00, or AM, PM or EV."


@lru_cache(maxsize=4096)
def time_of_day(text: str) -> int:
    _, time = split_date(text)
    if time in _NAMED_TIMES:
        return _NAMED_TIMES[time]
    if serial := _SERIAL.fullmatch(time):  # Excel counts in days
        return round(float(f"0.{serial[2]}") * MINUTES_A_DAY)
    match = _CLOCK.fullmatch(re.sub(r"^(\d{1,2})(\d\d)(?!\d)", r"\1:\2", re.sub(r"^(\d+)[.,]0$", r"\1", time)))
    if not match:
        raise ValueError(_NOT_A_TIME)
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    if match["mark"] in (".", ",") and not match["half"] and minute % 15:
        raise ValueError(f"may be a decimal number of hours. Write it as in {hour}:{minute:02d}.")
    if match["half"] == "a" and hour > 12:
        raise ValueError(_NOT_A_TIME)
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    if 60 * hour + minute > MINUTES_A_DAY:
        raise ValueError(_NOT_A_TIME)
    return 60 * hour + minute


@lru_cache(maxsize=4096)
def split_date(text: str) -> tuple[str, str]:
    """The date and the time of a cell that may hold both. Excel dates a bare time to 1899, 1900 or 1904."""
    time = folded(text)
    if dated := _DATED.fullmatch(time):
        return "" if re.search("1899|190[04]|1970", dated[1]) else dated[1], dated[2]
    serial = _SERIAL.fullmatch(time)
    return serial[1] if serial and serial[1] != "0" else "", time


@lru_cache(maxsize=4096)
def window(text: str) -> Window:
    if key(text) in _PERIODS:
        return _PERIODS[key(text)]
    words = re.sub(r"^(?:from|between|de|entre) (?=.+(?:[-–]| (?:to|a|and|et|until) ))", "", split_date(text)[1])
    try:
        if len(ends := _BETWEEN.split(words)) > 1:
            return _joined(ends) if all(key(end) in _PERIODS for end in ends) else _range(*ends)
        if start := _FROM.fullmatch(words):
            return time_of_day(start[1]), None
        if end := _UNTIL.fullmatch(words):
            return None, time_of_day(end[1])
    except ValueError:
        raise ValueError(_NOT_A_WINDOW) from None
    raise ValueError(_NOT_A_WINDOW)


def closed_hours(text: str) -> tuple[tuple[int, int], ...]:
    spans = [window(part.strip()) for part in text.split(",")]
    return tuple((start or 0, end or MINUTES_A_DAY) for start, end in spans)


def opening(text: str) -> Window:
    """The cell under "Opens": a time, or else the whole window."""
    return _window_or_none(text) or (time_of_day(text), None)


def closing(text: str) -> Window:
    return _window_or_none(text) or (None, time_of_day(text))


@lru_cache(maxsize=4096)
def _window_or_none(text: str) -> Window | None:
    try:
        # With a time zone, "08:00:00-05:00" would pass for a range.
        return None if split_date(text)[0] else window(text)
    except ValueError:
        return None


def _joined(names: list[str]) -> Window:
    periods = [_PERIODS[key(name)] for name in names]
    if any(before[1] != after[0] for before, after in itertools.pairwise(periods)):
        raise ValueError(_NOT_A_WINDOW)
    return periods[0][0], periods[-1][1]


def _range(*ends: str) -> Window:
    opens, closes = map(time_of_day, ends)
    # In "1-4 PM" both ends are in the afternoon; in "10-2 PM" only one is.
    shares_pm = re.search(r"p\.? ?m?\.?$", ends[1]) and re.fullmatch(r"[1-9][\d:]*", ends[0])
    return opens + _NOON if shares_pm and opens + _NOON <= closes else opens, closes
