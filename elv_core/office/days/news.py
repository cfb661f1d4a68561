"""What each driver and broker must be told when one version takes another's place."""

from dataclasses import dataclass

from elv_core.dispatch.differences import news_for_brokers, news_for_drivers
from elv_core.language import _
from elv_core.office.days.day import Day
from elv_core.office.days.record import Version
from elv_core.office.days.renumbering import renumbered


@dataclass(frozen=True)
class News:
    drivers: dict[str, list[str]]  # for every truck: nothing, for an empty list
    brokers: list[str]


def told_before(day: Day) -> Version | None:
    """The version to compare the current one with: the one sent, or once that is the current one, the one before."""
    return next((version for version in reversed(day.sent_versions) if version != day.current), None)


def news_between(old: Version, new: Version) -> News:
    """The new version has every car of the old one."""
    after = new.plan
    before = renumbered(old.plan, old.car_ids, dict(zip(new.car_ids, after.problem.cars, strict=True)))
    off: dict[str, list[str]] = {
        truck: [_("No longer works this day.")] for truck in old.busy_trucks if truck not in after.problem.trucks
    }
    return News({**news_for_drivers(before, after), **off}, list(news_for_brokers(before, after)))
