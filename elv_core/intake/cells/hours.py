"""A day's hours: 8h-12h, AM, "après 13 h", 24/7, "8h-12h, 13h-17h". A cell is understood whole, or refused."""

import itertools
import re
from collections.abc import Sequence
from functools import lru_cache

from elv_core.dealers.hours import Closed as Closed
from elv_core.dealers.hours import Hours as Hours
from elv_core.dealers.hours import merged as merged
from elv_core.intake.cells.times import NOON, split_date, time_of_day
from elv_core.intake.cells.yes_no import is_no
from elv_core.intake.word_matching import folded, key, meanings
from elv_core.language import _
from elv_core.model.units import MINUTES_A_DAY

_Span = tuple[int | None, int | None]  # an end that is not given is None

CLOSED_WORD = r"\b(?:fermee?s?|fermeture|closed|sauf|except|excepte|pas|not|pause|break|lunch|diner)\b"

_PERIODS: dict[str, _Span] = meanings(
    {
        (8 * 60, 12 * 60): "am, morning, matin, matinée, avant-midi",
        (12 * 60, 16 * 60): "pm, afternoon, après-midi",
        (16 * 60, 20 * 60): "ev, eve, evening, soir, soirée",
        (None, None): "all day, any, anytime, toute la journée, journée, en tout temps, n'importe quand, "
        "flexible, peu importe, no preference, aucune préférence, asap, sur appel, appeler avant, call first, "
        "call ahead, on call",
    }
)
_ALWAYS = re.compile(
    r"(?:open |ouvert )?(?:24 ?(?:h|hrs?|hours|heures)(?: a day| par jour)?|always|toujours ouvert|jour et nuit|"
    r"24 ?(?:h|hrs?|hours|heures)? ?(?:/|x|sur) ?(?:24 ?h?|7 ?j?)|24-7|7/24)"
    r"(?:,? (?:et )?7 ?(?:j|jours)? ?(?:/|sur) ?7)?"
)
_TO = re.compile(
    r" ?(?:->|→|[-–—−~]) ?| (?:to|a|au|until|till?|jusqu'a) |(?<=[\dh])a(?=\d)|"
    r"(?:(?<=[hmi])|(?<=[:h ]\d\d)) ?/ ?|(?<=h) (?=\d+h$)"
)
_AND = re.compile(r" ?[,;/+&|] ?(?:(?:et|and|puis) )?| (?:and|et|puis|then|or|ou) |(?<=[\dhmi]) (?=\d)")
_FROM = re.compile(r"(?:after|from|apres|des|a partir de|pas avant|not before|opens at|ouvre a|>=?|≥) ?(.+)|(.+?) ?\+")
_UNTIL = re.compile(r"(?:before|until|by|avant|jusqu'a|pas apres|not after|closes at|ferme a|<=?|≤) ?(.+)")
_CLOSING = re.compile(rf"(?:{CLOSED_WORD}(?:[ :]+(?:pour|for|at|sur|l'heure|le|du|midi(?= ?:| de | \d)))*[ :]*)+")
_CLOSED_LAST = re.compile(rf"\(([^()]*\d[^()]*) ({CLOSED_WORD})\)$")
_NAMED_SPAN = re.compile(r"((?:early|late|mid|debut|fin|tot|en)\b[a-z' -]*|midi) \(([^()]*\d[^()]*)\)")
_NO_HALF = re.compile(r"[1-9][\d:h., ]*")  # with no AM, PM or leading zero
_NEVER_CLOSED = meanings({"": "none, never, aucun, aucune, jamais, ouvert, open"})
_NOT_HOURS = _("is not understood as hours. Write them as in 8:00-12:00, or 8h-12h, 13h-17h, or AM, PM or EV.")


@lru_cache(maxsize=4096)
def hours(text: str) -> Hours:
    date, time = split_date(text)
    if date and not time:
        return Hours()
    if (named := _NAMED_SPAN.fullmatch(time)) and key(named[1]) not in _PERIODS:
        time = named[2]
    time = _tidied(_CLOSED_LAST.sub(r" \2 \1", time))
    if _ALWAYS.fullmatch(time):
        return Hours(0, MINUTES_A_DAY)
    if date and re.search(r":\d\d:\d\d[-+]\d\d:\d\d$", time):  # a time zone would pass for a range
        raise ValueError(_NOT_HOURS)
    if spans := _spans(time):
        parts = [Hours(*span) for span in spans]
        # In "9-12, 5-8" the second is more likely to be the evening than to be out of order.
        return one_after_another(parts) if re.fullmatch(r"[^:hm]*\d[^:hm]*", time) else any_of(parts)
    if closing := _CLOSING.search(time):
        before = _tidied(time[: closing.start()])
        open_hours = hours(before) if before else Hours()
        closed = merged([*open_hours.closed, *closed_hours(time[closing.end() :])])
        return Hours(open_hours.opens, open_hours.closes, closed)
    raise ValueError(_NOT_HOURS)


@lru_cache(maxsize=4096)
def closed_hours(text: str) -> Closed:
    if is_no(text) or key(text) in _NEVER_CLOSED:
        return ()
    time = _tidied(_CLOSING.sub("", folded(text)))
    spans = _spans(time) if re.search(r"\d", time) else None
    closed = [_by_day(start, end, time) for start, end in spans or () if start is not None and end is not None]
    are_sound = all(start < end <= MINUTES_A_DAY for start, end in closed) and not any(
        _overlap(*pair)
        for pair in itertools.combinations(closed, 2)  # in "fermé 12h-13h, 8h-17h" one is the open hours
    )
    if not spans or len(closed) < len(spans) or not are_sound:
        raise ValueError(_("does not say from when to when the dealer is closed. Write it as in 12:00-13:00."))
    return merged(closed)


def one_after_another(parts: Sequence[Hours]) -> Hours:
    """The dealer is closed between one part and the next."""
    closed = [span for part in parts for span in part.closed]
    for before, after in itertools.pairwise(parts):
        if before.closes is None or after.opens is None or not (before.opens or 0) < before.closes <= after.opens:
            raise ValueError(_NOT_HOURS)
        if (after.closes or MINUTES_A_DAY) <= after.opens:
            raise ValueError(_NOT_HOURS)
        closed += [(before.closes, after.opens)] if before.closes < after.opens else []
    return Hours(parts[0].opens, parts[-1].closes, merged(closed))


def any_of(parts: Sequence[Hours]) -> Hours:
    """Windows in any order, which may overlap."""
    spans = [(part.opens or 0, part.closes or 0) for part in parts if part.opens is not None and not part.closed]
    if len(parts) == 1 or len(spans) < len(parts) or any(start >= end for start, end in spans):
        return one_after_another(parts)
    if min(spans) != spans[0] and min(spans)[0] < 6 * 60:  # an afternoon that lacks its PM
        raise ValueError(_NOT_HOURS)
    return one_after_another([Hours(*span) for span in merged(spans)])


def _tidied(time: str) -> str:
    return " ".join(re.sub(r"[()\[\]]", " ", time).split()).strip(" .,;:/-–")


@lru_cache(maxsize=4096)
def _spans(time: str) -> tuple[_Span, ...] | None:
    """A comma may part two spans or be a decimal one, so each way to cut the text is tried."""
    if span := _span(time):
        return (span,)
    for gap in _AND.finditer(time):
        if (first := _span(time[: gap.start()])) and (others := _spans(time[gap.end() :])):
            return (first, *others)
    return None


def _span(time: str) -> _Span | None:
    time = re.sub(r"^(?:open|ouvert):? | (?:only|seulement|uniquement)$", "", time)
    if period := _PERIODS.get(key(time)):
        return period
    name, __, rest = time.partition(" ")
    if (period := _PERIODS.get(key(name))) and (span := _span(rest)) and _overlap(period, span):  # "AM (9h-11h)"
        return span
    if (start := _FROM.fullmatch(time)) and (opens := _time(start[1] or start[2])) is not None:
        return opens + NOON * _is_afternoon(start[1] or start[2], before=5), None
    if (end := _UNTIL.fullmatch(time)) and (closes := _time(end[1])) is not None:
        return None, closes + NOON * _is_afternoon(end[1], before=7)
    time = re.sub(r"^(?:between|entre) (.+?) (?:and|et) ", r"\1-", re.sub(r"^(?:from|de) ", "", time))
    return next(filter(None, (_range(time[: to.start()], time[to.end() :]) for to in _TO.finditer(time))), None)


def _overlap(first: _Span, second: _Span) -> bool:
    return max(first[0] or 0, second[0] or 0) < min(first[1] or 0, second[1] or 0)


def _range(start: str, end: str) -> _Span | None:
    first, last = _PERIODS.get(key(start)), _PERIODS.get(key(end))
    if first and last and first[1] == last[0]:
        return first[0], last[1]
    opens, closes = _time(start), _time(end)
    if opens is None or closes is None:
        return None
    # In "1-4 PM" both ends are in the afternoon; in "10-2 PM" and "8-8 PM" only one is; "8-9 PM" may be either.
    if re.search(r"p\.? ?m?\.?$", end) and _NO_HALF.fullmatch(start) and opens + NOON < closes:
        if opens >= 7 * 60:
            raise ValueError(_("may start in the morning or in the evening. Write it as in 8:00-21:00."))
        opens += NOON
    elif _is_afternoon(start, before=5) and _NO_HALF.fullmatch(end) and opens < closes <= 8 * 60:  # "1-4"
        return opens + NOON, closes + NOON
    elif _is_afternoon(end, before=8) and closes < opens < closes + NOON:  # "9-5"
        return opens, closes + NOON
    elif closes <= opens < NOON and _NO_HALF.fullmatch(end):
        if re.search(r"a\.? ?m?\.?$", start):  # "8 AM - 5"
            return opens, closes + NOON
        if closes == opens and not re.search(r"\d\D+\d\d", end):  # with its minutes, it is an appointment
            raise ValueError(_("opens and closes at the same time. Write it as in 8:00-20:00."))
    return opens, closes


def _is_afternoon(time: str, *, before: int) -> bool:
    """Whether it is one of the small hours, at which no dealer opens or closes, and nothing says that it is meant."""
    return bool(_NO_HALF.fullmatch(time)) and 60 <= time_of_day(time) < 60 * before


def _time(text: str) -> int | None:
    try:
        return time_of_day(text)
    except ValueError:
        return None


def _by_day(start: int, end: int, time: str) -> tuple[int, int]:
    """Nobody closes for lunch at night: "12-1" and "1-2" are after noon, unlike "01:00-02:00"."""
    if re.search(r"(?<![\d:h.,])0\d|\d ?a\.?m\b.*\d ?a\.?m\b", time):
        return start, end or MINUTES_A_DAY
    start, end = (minute + NOON if 60 <= minute < 6 * 60 else minute for minute in (start, end))
    return start, end or MINUTES_A_DAY
