"""Each truck's link for a day. Its secret is the only key to the driver's page, and opens nothing else."""

import datetime

from elv_core.workdays.day import Day
from elv_core.workdays.links import truck_secrets
from elv_core.workdays.record import Workdays

TRUCK_PATH = "/truck"


def truck_links(workdays: Workdays, day: Day) -> dict[str, str]:
    """For every truck of the version sent, to follow the dashboard's address."""
    secrets = truck_secrets(workdays, day.key, day.sent.plan.problem.trucks if day.sent else ())
    return {truck: f"{TRUCK_PATH}/{secret}" for truck, secret in secrets.items()}


def last_day_of_links(date: datetime.date) -> datetime.date:
    """A day longer than the work, so that a phone that had no signal can still hand in its taps."""
    return date + datetime.timedelta(days=1)


def links_have_expired(date: datetime.date) -> bool:
    return datetime.date.today() > last_day_of_links(date)
