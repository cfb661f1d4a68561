"""The days that were sent out, each with what became of it."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass

from elv_core.language import _, pgettext
from elv_core.model.plan import Plan
from elv_core.office import Day, Office
from elv_core.office.days.record import Sending
from elv_core.office.days.search import Search
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.outcome import Outcome


@dataclass(frozen=True)
class SentDay:
    date: datetime.date
    yard: str
    morning_plan: Plan  # the version in hand at the first report: later ones were fitted to the facts
    outcome: Outcome
    synthetic: bool = False


@dataclass(frozen=True)
class History:
    """The office's own, or the sample week's."""

    office: Office
    synthetic: bool = False

    def sent_between(self, first: datetime.date, last: datetime.date) -> Iterator[SentDay]:
        """In order of date. Each day's plans are read as it is reached, so a long period takes little memory."""
        return filter(None, map(self.sent_day, self.office.days_between(first, last)))

    def sent_day(self, day: Day) -> SentDay | None:
        """A plan that was never sent counts too, once somebody has reported on it."""
        if day.outcome is None:
            return None
        first = next(iter(day.reports), None)
        sent_by_then = [one.version for one in day.all_of(Sending) if first and one.serial < first.serial][-1:]
        seen = [report.trip.version for report in day.reports if report.trip]
        morning = day.versions.get(min([*sent_by_then, *seen], default=0)) or day.in_hand or day.outcome
        return SentDay(day.key.date, day.key.yard, morning.plan, day.outcome, self.synthetic)

    def latest_date(self) -> datetime.date | None:
        """Of the days that were sent, if possible not one still to come."""
        recent = [*self.office.find(Search(last=self.office.today())), *self.office.find()]
        return next((day.key.date for day in sorted(recent, key=lambda day: day.sent is None)), None)


def status_label(car: Fate) -> str:
    if car.status == "failed":
        return _("Not collected: {reason}", reason=car.reason.label) if car.reason else _("Not collected")
    if car.status == "moved":
        return _("Moved to {day}", day=car.whereabouts.label)
    if car.status == "planned":
        return _("Not reported") if car.truck or car.offer else _("Nobody sent")
    return pgettext("one car", "Collected") if car.status == "collected" else pgettext("one car", "Cancelled")


def carrier_label(car: Fate) -> str | None:
    return (car.offer.broker or _("Broker")) if car.offer else car.truck
