"""Putting a car that failed on a later day's list."""

import datetime
from dataclasses import replace

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.units import long_date
from elv_core.workdays.entries import DayKey
from elv_core.workdays.facts.recording import outcome, record
from elv_core.workdays.facts.reports import Kind, Report
from elv_core.workdays.lists import add_to_list
from elv_core.workdays.record import Workdays


def next_day(date: datetime.date) -> datetime.date:
    return max(date + datetime.timedelta(days=1), datetime.date.today())


def carry_over(workdays: Workdays, key: DayKey, failure: Report, to: datetime.date, who: str = "") -> None:
    """The car is listed first and marked after, so that a kill cannot lose it. Asking twice lists it once."""
    if to <= key.date:
        raise InputError(_("Choose a day after {date}.", date=long_date(key.date)))
    day = workdays.day(key)
    failed = next((car for car in outcome(day).cars if car.status == "failed" and car.ending == failure), None)
    if failed is None:
        raise InputError(_("This car is no longer reported as not collected."))
    if failed.carried_to:
        raise InputError(_("This car is already on the list of {date}.", date=long_date(failed.carried_to)))
    car = replace(failed.car, actual_cost=None, collected_by="")
    add_to_list(workdays, replace(key, date=to), [car], who=who, once=f"carried over {failure.id}")
    record(workdays, day, [Report(Kind.CARRIED_OVER, failure.version, car=failure.car, carried_to=to, who=who)])
