"""The record's entries, as sentences."""

import datetime

from elv_core.language import _
from elv_core.model.units import clock
from elv_core.workdays.entries import Entry, Lineup, ListEdit, Sending, Undo, Version


def when_and_who(entry: Entry) -> str:
    time = clock(60 * entry.at.hour + entry.at.minute)
    if entry.at.date() != datetime.date.today():
        time = _("{date:d MMM}, {time}", date=entry.at.date(), time=time)
    return _("{time}, by {who}", time=time, who=entry.who) if entry.who else time


def described(entry: Entry) -> str:
    when = when_and_who(entry)
    match entry:
        case Version():
            return _("Version {number} ({when}): {why}.", number=entry.number, when=when, why=entry.why)
        case Undo():
            return _("Version {number} was undone ({when}).", number=entry.undone, when=when)
        case Sending():
            return _("Version {number} was sent ({when}).", number=entry.version, when=when)
        case ListEdit():
            return _("The list was changed ({when}).", when=when)
        case Lineup():
            return _("The day’s trucks were changed ({when}).", when=when)
    return _("The day was changed ({when}).", when=when)
