"""Hours that name their days: "Lun-Ven 8h-17h, Sam 9h-12h, fermé le dimanche"."""

import re
from functools import lru_cache

from elv_core.intake.cells.hours import CLOSED_WORD, Hours, hours
from elv_core.intake.cells.times import split_date
from elv_core.language import _

Week = tuple[Hours | None, ...]  # from Monday; None on a day that has no hours

_NAMES = (
    "lundis?|lun?|mondays?|mon",
    "mardis?|mar|tuesdays?|tues?",
    "mercredis?|merc?|wednesdays?|wed",
    "jeudis?|jeu|thursdays?|thur?s?",
    "vendredis?|vend?|ve|fridays?|fri",
    "samedis?|sam|saturdays?|sat",
    "dimanches?|dim|sundays?|sun",
)
_GROUPS = {
    r"weekends?|week-ends?|fins? de semaine|fds": range(5, 7),
    r"weekdays?|jours (?:ouvrables|de semaine)|(?:en )?semaine|l ?[-a] ?v|mo? ?- ?fr?": range(5),
    r"every ?day|daily|tous les jours|7 jours(?: sur 7)?|7 days(?: a week)?|7 ?j?/7": range(7),
}
_DAY = rf"\b(?:{'|'.join(_NAMES)})\b\.?"
_RUN = rf"(?:{_DAY}(?:(?: ?[-–—] ?| (?:to|au|a|through|thru) ){_DAY})?|\b(?:{'|'.join(_GROUPS)})\b)"
_DAYS = rf"(?:\b(?:du|les?|la|on|from) )?{_RUN}(?:(?: ?[,/&+] ?| (?:et|and) (?:le )?| ){_RUN})*"
_SHUT = re.compile(rf"{CLOSED_WORD}:? ({_DAYS})(?= ?(?:[,;)]|$))|({_DAYS})[ :]*(?:fermee?|closed)(?= ?(?:[,;/)]|$))")
_SPLIT = re.compile(f"({_DAYS})")
_PUNCTUATION = " ,;:/|()-–"


@lru_cache(maxsize=4096)
def week(text: str) -> Week:
    date, time = split_date(text)
    if date or not _SPLIT.search(time):
        return (hours(text),) * 7
    shut = {day for match in _SHUT.finditer(time) for day in _days(match[1] or match[2])}
    by_day: dict[int, Hours] = {}
    for days, words in _groups(_SHUT.sub("", time)):
        found = hours(words) if words else Hours()
        if any(by_day.setdefault(day, found) != found for day in days):
            raise ValueError(_("gives one day two sets of hours. Write only those of the day of collection."))
    return tuple(None if day in shut else by_day.get(day) for day in range(7))


def _groups(time: str) -> list[tuple[set[int], str]]:
    """Each run of days with its hours, which come either all before or all after their days."""
    pieces = _SPLIT.split(time)
    runs, texts = map(_days, pieces[1::2]), [piece.strip(_PUNCTUATION) for piece in pieces[::2]]
    if len(texts) == 1:
        return [(set(range(7)), texts[0])]
    if len(texts) == 2 and (not all(texts) or re.match(CLOSED_WORD, texts[1])):
        return [(next(runs), " ".join(texts).strip())]
    if all(texts[1:]) and not texts[0]:
        return list(zip(runs, texts[1:], strict=True))
    if all(texts[:-1]) and not texts[-1]:
        return list(zip(runs, texts[:-1], strict=True))
    raise ValueError(_("does not show which hours go with which days. Write only those of the day of collection."))


def _days(text: str) -> set[int]:
    days: set[int] = set()
    for run in re.findall(_RUN, text):
        if named := [_number(day) for day in re.findall(_DAY, run)]:
            days.update((named[0] + step) % 7 for step in range((named[-1] - named[0]) % 7 + 1))
        else:
            days.update(next(group for pattern, group in _GROUPS.items() if re.fullmatch(pattern, run)))
    return days


def _number(day: str) -> int:
    return next(number for number, names in enumerate(_NAMES) if re.fullmatch(names, day.rstrip(".")))
