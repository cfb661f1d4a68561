"""Dates in the usual spellings. Whether 03/04 is in March is settled for the whole column, never cell by cell."""

import contextlib
import datetime
import re
from collections.abc import Iterable
from functools import lru_cache

from elv_core.errors import InputError, Remark
from elv_core.intake.cells.times import split_date
from elv_core.intake.word_matching import meanings
from elv_core.language import _

_MONTHS = meanings(
    {
        1: "january, jan, janvier, janv",
        2: "february, feb, février, févr, fév",
        3: "march, mar, mars",
        4: "april, apr, avril, avr",
        5: "may, mai",
        6: "june, jun, juin",
        7: "july, jul, juillet, juil, juill",
        8: "august, aug, août",
        9: "september, sep, sept, septembre",
        10: "october, oct, octobre",
        11: "november, nov, novembre",
        12: "december, dec, décembre",
    }
)
_WEEKDAY = re.compile(
    r"^(?:le )?(?:(?:mon|tue|wed|thu|fri|sat|sun|lun|mardi|mer|jeu|ven|sam|dim)[a-z]*|mar(?=\.? \d+\w* [a-z]))?"
    r"\.?,? ?(?:le )?"
)
_EXCEL_DAY_ZERO = datetime.date(1899, 12, 30)


class AmbiguousDates(InputError):  # noqa: N818
    """Every date of the list reads both day first and month first."""

    def __init__(self, example: str, row: int, column: str | None) -> None:
        self.example = example
        day_first, month_first = (spelled(date_of(example, order)) for order in (True, False))
        message = _(
            '"{cell}" may be {one} or {other}. Say which (--day-first or --month-first), '
            "or write dates as in 2025-03-31.",
            cell=example,
            one=day_first,
            other=month_first,
        )
        super().__init__([Remark(message, row, column)])


def spelled(date: datetime.date) -> str:
    return _("{date:d MMMM y}", date=date)


def date_of(text: str, day_first: bool) -> datetime.date:
    readings = _readings(text)
    if day_first in readings:
        return readings[day_first]
    if readings:
        raise ValueError(_("has day and month in another order than the rest of the list. Write it as in 2025-03-31."))
    raise ValueError(_("is not a date. Write it as in 2025-03-31."))


def date_span(text: str) -> tuple[str, str] | None:
    """The two dates of a cell such as "du 2027-03-15 au 2027-03-18"."""
    ends = re.split(r" (?:[-–—/]|to|au|à) ", re.sub(r"(?i)^(?:du|from) ", "", text[:80]))
    is_span = len(ends) == 2 and all(split_date(end)[0] and not split_date(end)[1] for end in ends)
    return (ends[0], ends[1]) if is_span else None


def is_ambiguous(text: str) -> bool:
    return len(set(_readings(text).values())) > 1


def proven_order(texts: Iterable[str]) -> bool | None:
    """Whether the day comes first, as shown by dates such as 25/03/2025. None where nothing shows it."""
    votes = [next(iter(readings)) for text in texts if len(readings := _readings(text)) == 1]
    return 2 * sum(votes) >= len(votes) if votes else None


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[bool, datetime.date]:
    """The date if the day comes first (True), and if the month does (False)."""
    date, rest = split_date(text)
    words = re.sub(r"(?<=\d)(?:er|st|nd|rd|th)\b", "", _WEEKDAY.sub("", date or rest))
    if re.fullmatch(r"[3-6][0-9]{4}", words):
        return dict.fromkeys((True, False), _EXCEL_DAY_ZERO + datetime.timedelta(int(words)))
    if re.fullmatch(r"(?:1[3-9]|[23]\d)-\d\d-\d\d", words):  # in Quebec, 25-03-04 is as likely to be in 2025
        return {}
    parts = re.findall(r"[0-9]+|[^\W\d]+", re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", words))
    readings = {}
    for day_first in (True, False):
        with contextlib.suppress(ValueError, OverflowError):
            readings[day_first] = _date(parts, day_first)
    return readings


def _date(parts: list[str], day_first: bool) -> datetime.date:
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif first in _MONTHS or not (day_first or second in _MONTHS):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    if len(year) not in (2, 4):
        raise ValueError(year)
    return datetime.date(int(year) + (2000 if len(year) == 2 else 0), _MONTHS.get(month) or int(month), int(day))
