"""The days that were sent out, each with what became of it."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass

from elv_core.language import _, pgettext
from elv_core.model.plan import Plan
from elv_core.workdays import Day, Workdays
from elv_core.workdays.facts.outcome import CarOutcome, Outcome
from elv_core.workdays.facts.recording import outcome, reports_of
from elv_core.workdays.summaries import Search


@dataclass(frozen=True)
class SentDay:
    date: datetime.date
    yard: str
    morning_plan: Plan  # the version in hand at the first report: later ones were fitted to the facts
    outcome: Outcome
    synthetic: bool = False


@dataclass(frozen=True)
class Records:
    """The office's own, or the sample week's."""

    workdays: Workdays
    synthetic: bool = False

    def sent_between(self, first: datetime.date, last: datetime.date) -> Iterator[SentDay]:
        """In order of date. Each day's plans are read as it is reached, so a long period takes little memory."""
        return filter(None, map(self.sent_day, self.workdays.between(first, last)))

    def sent_day(self, day: Day) -> SentDay | None:
        """A plan that was never sent counts too, once somebody has reported on it."""
        version = day.sent or (day.current if day.reports else None)
        if version is None:
            return None
        morning = min((report.version for report in reports_of(day)), default=version.number)
        return SentDay(day.key.date, day.key.yard, day.versions[morning].plan, outcome(day), self.synthetic)

    def latest_date(self) -> datetime.date | None:
        """Of the days that were sent, if possible not one still to come."""
        recent = [*self.workdays.find(Search(last=datetime.date.today())), *self.workdays.find()]
        return next((day.key.date for day in sorted(recent, key=lambda day: day.sent is None)), None)


def status_label(car: CarOutcome) -> str:
    if car.status == "failed":
        return _("Not collected: {reason}", reason=car.reason.label) if car.reason else _("Not collected")
    if car.status == "planned":
        return _("Not reported") if car.truck or car.offer else _("Nobody sent")
    return pgettext("one car", "Collected") if car.status == "collected" else pgettext("one car", "Cancelled")


def carrier_label(car: CarOutcome) -> str | None:
    return (car.offer.broker or _("Broker")) if car.offer else car.truck
