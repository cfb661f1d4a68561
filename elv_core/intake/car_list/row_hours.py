"""A row's window and closed hours, from whichever of its cells give them."""

import contextlib
import datetime
import re
from collections.abc import Callable, Mapping
from functools import lru_cache

from elv_core.intake.cells.hours import CLOSED_WORD, Closed, Hours, any_of, closed_hours, merged, one_after_another
from elv_core.intake.cells.times import NOON, split_date, time_of_day
from elv_core.intake.cells.weekdays import Week, week
from elv_core.intake.columns.row_reader import Record
from elv_core.intake.word_matching import folded
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.units import MINUTES_A_DAY, clock, long_date

_SECOND_WINDOW = ("window_2", "opens_2", "closes_2")
HOUR_FIELDS = frozenset({"opens", "closes", "window", "closed", "closed_from", "closed_until", *_SECOND_WINDOW})

_NONE_SETTLED: Mapping[str, str] = {}
_SMALL_HOURS = range(60, 6 * 60)
_PLAIN_TIME = re.compile(r"(?:[01]?[0-9]|2[0-3]):[0-5][0-9]")
_DAY_AND_MONTH = re.compile(r"\d\d?([-/])\d\d?")
_CLAUSE_END = re.compile(r"[;()!]|[.,](?!\d)| - (?!\d)")
_CLOSED_HINT = re.compile("ferm|closed|lunch|d[iî]ner|pas entre|not between", re.IGNORECASE)
_CLOSED_IN_NOTE = re.compile(rf"(?=ferm|closed|lunch|diner|pas entre|not between){CLOSED_WORD}.*\d")
_LIMIT_IN_NOTE = re.compile(
    r"\b(?:avant|apr[eè]s|d[eè]s|partir de|jusqu.[aà]|before|after|until|by) (?:midi|noon|\d\d? ?(?:h|:\d|[ap]m))\w*",
    re.I,
)


def given_hours(record: Record, date: datetime.date | None, settled: Mapping[str, str] = _NONE_SETTLED) -> Hours:
    """Opens and Closes come first, and a Window column fills what they leave open. `settled` writes its cells out."""
    ends = _from_ends(record, date)
    whole = _read(record, "window", lambda text: _window(settled.get(text, text)), date)
    if (typed := record.text("window")) in settled:
        start, end = clock(whole.opens or 0), clock(whole.closes or 0)
        record.warn("window", _('"{cell}" is read as {start} to {end}.', cell=typed, start=start, end=end))
    opens, closes = _first(ends.opens, whole.opens), _first(ends.closes, whole.closes)
    if (opens or 0) < (whole.opens or 0) or (closes or 0) > (whole.closes or MINUTES_A_DAY):
        record.warn("window", _("these hours are shorter than those of the columns for each end, which are used."))
    if (limit := _LIMIT_IN_NOTE.search(record.text("notes"))) and None in (opens, closes):
        record.warn(
            "notes", _('"{note}" is not planned for. If it limits the pickup, put it in the hours.', note=limit[0])
        )
    hours = Hours(opens, closes, (*ends.closed, *whole.closed))
    if not record.given.isdisjoint(_SECOND_WINDOW):
        hours = _with_second_window(record, hours, date)
    closed = (*hours.closed, *_closed_columns(record))
    return Hours(hours.opens, hours.closes, merged(closed) if closed else _closed_in_notes(record))


def checked_window(record: Record, hours: Hours, working_day: tuple[int, int]) -> tuple[int, int]:
    """Both ends, of which a missing one is the working day's."""
    if record.faulty & HOUR_FIELDS:
        return working_day
    opens, closes = hours.opens, hours.closes
    column = "closes" if record.has("closes") else "window" if record.has("window") else "opens"
    if closes == 0 and opens != 0:
        closes = MINUTES_A_DAY
        if re.search(r"12\D*(?:00\D*)*a", record.text(column).lower()):
            record.warn(column, _("12 AM is read as midnight. For noon, write 12:00."))
    if opens is None or closes is None:
        opens, closes = _assumed_window(record, opens, closes, working_day)
    elif closes < opens:
        record.fault(column, _backwards(opens, closes))
    elif closes == 0:
        record.fault(column, _("the window opens and closes at midnight. Give the hours, or clear both cells."))
    elif opens == closes:
        record.warn(
            column, _("the window opens and closes at {time}, so loading must start just then.", time=clock(opens))
        )
    if opens < closes and hours.opens in _SMALL_HOURS:
        advice = _(
            "the window opens at {time}, before dawn. For the afternoon, write {later}.",
            time=clock(opens),
            later=clock(opens + NOON),
        )
        record.warn(None, advice)
    if opens <= closes and shuts_out(hours.closed, opens, closes):
        record.fault("closed", _("the dealer is closed for the whole of the window. Correct one of the two."))
    return opens, closes


def closed_weekdays(record: Record, car: Car) -> frozenset[int]:
    """The days on which the row's own hours do not cover the car's window, and for which it must not be left."""
    weeks = []
    for name, parse in (("window", _window), ("opens", _opening), ("closes", _closing)):
        with contextlib.suppress(ValueError):
            if record.has(name) and len(set(days := parse(record.text(name)))) > 1:
                weeks.append(days)
    return frozenset(day for days in weeks for day, hours in enumerate(days) if not _covers(hours, car))


def _covers(hours: Hours | None, car: Car) -> bool:
    return (
        hours is not None
        and (hours.opens or 0) <= car.opens
        and car.closes <= (hours.closes or MINUTES_A_DAY)
        and set(hours.closed) <= set(car.closed)
    )


def shuts_out(closed: Closed, opens: int, closes: int) -> bool:
    return any(start <= opens and closes <= end and start < closes and opens < end for start, end in closed)


def _with_second_window(record: Record, first: Hours, date: datetime.date | None) -> Hours:
    """The dealer is closed between the two. A third window comes joined to the second."""
    parts = [first, _read(record, "window_2", _window, date)]
    try:
        starts, ends = (record.value(end).split(", ") for end in ("opens_2", "closes_2"))
        parts += [Hours(time_of_day(a), time_of_day(b)) for a, b in zip(starts, ends, strict=True) if a or b]
        given = [part for part in parts if part != Hours()]
        return any_of(given) if given else first
    except ValueError:
        name = next(filter(record.has, _SECOND_WINDOW))
        record.refuse(name, _("does not make a second window. Give both ends of each, as in 13:00 and 17:00."))
        return first


def _from_ends(record: Record, date: datetime.date | None) -> Hours:
    if not (record.text("opens") or record.text("closes")) or _only_dates(record):
        return Hours()
    if plain := _plain_ends(record.text("opens"), record.text("closes")):
        return plain
    early, late = _read(record, "opens", _opening, date), _read(record, "closes", _closing, date)
    days = {split_date(record.text(name))[0] for name in ("opens", "closes") if name not in record.faulty} - {""}
    if len(days) > 1 and late.closes:
        record.warn("closes", _("the window runs over several days, so its hours are taken to hold on each."))
    elif days and early.opens == late.closes == 0:
        return Hours()  # how a program writes a date with no time
    if all(len(set(pair) - {None}) < 2 for pair in ((early.opens, late.opens), (early.closes, late.closes))):
        return Hours(_first(early.opens, late.opens), _first(late.closes, early.closes), early.closed + late.closed)
    try:
        return one_after_another([early, late])
    except ValueError:
        record.refuse("closes", _("does not agree with the start of the window. Write one time in each cell."))
        return Hours()


@lru_cache(maxsize=4096)
def _plain_ends(opens: str, closes: str) -> Hours | None:
    """Nearly every list has a bare time in each, which leaves nothing to weigh."""
    if _PLAIN_TIME.fullmatch(opens) and _PLAIN_TIME.fullmatch(closes):
        return Hours(time_of_day(opens), time_of_day(closes))
    return None


def _only_dates(record: Record) -> bool:
    """12/14 at both ends is a day, not 12:00 to 14:00. With a hyphen, only the heading tells."""
    text = record.text("opens")
    pair = text == record.text("closes") and _DAY_AND_MONTH.fullmatch(text)
    if not pair or not re.search("date|day|jour", record.reading.headings["opens"].lower()):
        return False
    if pair[1] == "-":
        record.refuse("opens", _("may be a date or hours. Write hours as in 12:00, and a date as in 2025-03-31."))
    return True


def _read(record: Record, name: str, parse: Callable[[str], Week], date: datetime.date | None) -> Hours:
    """The cell's hours on the day of collection. If that is not known, every working day must have the same."""
    days = record.read(name, parse)
    if days is None or days.count(days[0]) == len(days):
        return (days[0] or Hours()) if days else Hours()
    if date:
        if days[date.weekday()] is None:
            record.refuse(name, _("gives no hours for {date}. Write that day’s.", date=long_date(date)))
        return days[date.weekday()] or Hours()
    usual = {hours for hours in days[:5] if hours} or {hours for hours in days if hours}
    if len(usual) > 1:
        record.refuse(name, _("differs from day to day. Write only the hours of the day of collection."))
    elif not all(days[:5]) or len(set(days) - {None}) > 1:
        record.warn(
            name, _('"{cell}" does not hold on every day. Check the day of collection.', cell=record.text(name))
        )
    return usual.pop()


@lru_cache(maxsize=4096)
def _opening(text: str) -> Week:
    try:
        opens = time_of_day(text)
    except ValueError as error:
        return _whole_window(text, error)
    return week(text) if opens == MINUTES_A_DAY else (Hours(opens=opens),) * 7  # "24 h"


@lru_cache(maxsize=4096)
def _closing(text: str) -> Week:
    try:
        return (Hours(closes=time_of_day(text)),) * 7
    except ValueError as error:
        return _whole_window(text, error)


def _whole_window(text: str, not_a_time: ValueError) -> Week:
    try:
        return week(text)
    except ValueError:
        if re.search(r"\d.*(?:-| à | to ).*\d", text):
            raise
        raise not_a_time from None


def _window(text: str) -> Week:
    if not split_date(text)[1]:
        raise ValueError(_("is a date, perhaps one that Excel made of hours such as 8-12. Write them as in 8h-12h."))
    return week(text)


def _closed_columns(record: Record) -> Closed:
    closed = record.read("closed", closed_hours) or ()
    if record.has("closed_from") or record.has("closed_until"):
        start = record.text("closed_from")
        closed += record.require("closed_until", lambda end: closed_hours(f"{start}-{end}")) or ()
    return closed


def _closed_in_notes(record: Record) -> Closed:
    closed: Closed = ()
    notes = record.text("notes")[:1000]
    for clause in _CLAUSE_END.split(notes) if _CLOSED_HINT.search(notes) else ():
        if _CLOSED_IN_NOTE.search(folded(clause)):
            try:
                closed += closed_hours(clause)
                record.warn("notes", _('"{note}" is taken as closed hours.', note=clause.strip()))
            except ValueError:
                record.warn("notes", _('"{note}" is not planned for. Put it under Closed hours.', note=clause.strip()))
    return merged(closed)


def _assumed_window(record: Record, opens: int | None, closes: int | None, day: tuple[int, int]) -> tuple[int, int]:
    start, end = day
    if opens is not None:
        start, end = opens, end if opens < end else MINUTES_A_DAY
        said = _("the window has no end, so {start} to {end} is assumed.", start=clock(start), end=clock(end))
    elif closes is not None:
        start, end = start if start < closes else 0, closes
        said = _("the window has no start, so {start} to {end} is assumed.", start=clock(start), end=clock(end))
    else:
        said = _(
            "no window is given, so the whole day is assumed, {start} to {end}.", start=clock(start), end=clock(end)
        )
    record.warn(None, said)
    return start, end


def _backwards(opens: int, closes: int) -> str:
    times = {"opens": clock(opens), "closes": clock(closes)}
    if opens <= NOON:
        return _(
            "the window closes at {closes}, before it opens at {opens}. Did you mean {later}?",
            **times,
            later=clock(closes + NOON),
        )
    return _("the window closes at {closes}, before it opens at {opens}. Correct one of the two times.", **times)


def _first(preferred: int | None, other: int | None) -> int | None:
    return other if preferred is None else preferred
