"""A phone's visit: saving its taps, and what it is told in return.

That holds every language, so that the switch works with no signal.
"""

import datetime
import hashlib
import json
import threading
from typing import Any

from elv_core.exports.itinerary.truck_colours import truck_colours
from elv_core.language import LANGUAGES, Language, _, speaking
from elv_core.model.units import MINUTES_A_DAY
from elv_core.office import Day, Office
from elv_core.office.clock import in_zone
from elv_core.office.days.links import Opened, SentDay, holder_of
from elv_core.office.days.record import Acceptance
from elv_core.office.tracking.reports import Report
from elv_core.web.links import broker, driver
from elv_core.web.links.taps import Call, read_tap

MOST_TAPS_A_DAY = 2000  # from one driver or broker
# Phones that tap together wait here, and then share the latest day, instead of each working out one of its own.
_FORECASTING = threading.Lock()


class Visit:
    def __init__(self, office: Office, opened: Opened) -> None:
        self.office, self.opened = office, opened
        self._role = driver if opened.holder.role == "truck" else broker
        self._zone = office.settings.time_zone
        self.now = 1000 * in_zone(office.clock(), self._zone).timestamp()

    def day_named(self, key: str | None) -> SentDay | None:
        """By default the first that is not over, or the only one of a day's link."""
        days = self.opened.days
        if key is not None:
            return next((sent for sent in days if _key(sent) == key), None)
        if not self.opened.is_lasting:
            return days[0]
        return next((sent for sent in days if self._moment(sent, sent.over_at) > self.now), None)

    def language(self) -> Language | None:
        sent = self.day_named(None)
        holder = sent.holder if sent else self.opened.holder
        language: Language | None = self._role.language(self.office, sent and self.office.day(sent.key), holder.name)
        return language

    def calendar(self) -> dict[str, Any]:
        """The days that the link opens, with their times, so that a phone with no signal turns to the next."""
        days = [
            {
                "key": _key(sent),
                "version": sent.version,
                "starts": self._moment(sent, 0),
                "ends": self._moment(sent, MINUTES_A_DAY),
                "over": self._moment(sent, sent.over_at),
                "yard": sent.key.yard,
                "dates": {language: speaking(language)(_date)(sent.key.date) for language in LANGUAGES},
            }
            for sent in self.opened.days
        ]
        return {"name": self.opened.holder.name, "days": days, "madeAt": self.now}

    def shown(self, sent: SentDay, seen: int | None = None) -> dict[str, Any]:
        """Its news is what changed since the version `seen`, or else since the one sent before."""
        with _FORECASTING:
            day, name = self.office.day(sent.key), sent.holder.name
            assert day.outcome
        numbers, photos = [version.number for version in day.sent_versions], self.office.photos_of(day)
        version, since = numbers[-1], seen if seen is not None and seen in numbers else numbers[-2:][0]
        views = {}
        for language in LANGUAGES:
            with speaking(language):
                view = self._role.view(day, name, day.versions[since], photos)
                views[language] = {
                    "edition": _("{date:EEE d MMM y}, version {number}", date=day.key.date, number=version),
                    "newsTitle": _("Changed in version {number}", number=version),
                    **json.loads(json.dumps(view, default=vars)),
                }
        shown = {"key": _key(sent), "version": version, "since": since, "views": views}
        if self._role is driver:
            colour = truck_colours(day.versions[version].plan.problem.settings).get(name)
            shown |= {"truck": name, "colour": colour and colour.fill}
        return {**shown, "stamp": digest(shown), "madeAt": self.now}

    def answer(self, call: Call) -> dict[str, Any]:
        """A tap is named as saved only once it is on the disk."""
        saved, shown = [], None
        if sent := self.day_named(call.day):
            day = self.office.day(sent.key)
            taps = [timed for tap in call.taps if (timed := read_tap(tap, call, self.now, day))]
            saved = self._role.hear(self.office, day, sent.holder.name, taps[: _room(day, sent)])
            shown = self.shown(sent, call.seen)
        if not self.opened.is_in_use:
            self.office.note_link_in_use(sent.holder if sent else self.opened.holder, day if sent else None)
        names = (name for tap in call.taps if isinstance(name := tap.get("id"), str) and name.isascii())
        return {
            "saved": saved,
            "refused": [name for name in names if name not in saved],
            "now": self.now,
            "day": shown if shown and shown["stamp"] != call.have else None,
            "calendar": self.calendar(),
        }

    def _moment(self, sent: SentDay, minute: int) -> float:
        wall = datetime.datetime.combine(sent.key.date, datetime.time()) + datetime.timedelta(minutes=minute)
        return 1000 * in_zone(wall, self._zone).timestamp()


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:20]


def _key(sent: SentDay) -> str:
    """The phone keeps its taps under this, and not under its link, so that they outlive one that was replaced."""
    return digest([sent.link, sent.holder_id, *(["broker"] if sent.holder.role == "broker" else [])])


def _date(date: datetime.date) -> str:
    return str(_("{date:EEE d MMM}", date=date))


def _room(day: Day, sent: SentDay) -> int:
    made = sum(holder_of(report) == sent.holder for report in day.all_of(Report))
    if sent.holder.role == "broker":
        made += sum(own.broker == sent.holder.name for own in day.all_of(Acceptance))
    return max(0, MOST_TAPS_A_DAY - made)
