"""What `--send`, `--date` and `--yard` add to `elv plan`."""

import datetime
import os
from collections.abc import Sequence
from typing import Any

from elv_core.cli.terminal import tell
from elv_core.errors import InputError
from elv_core.exports.plan.edition import Edition
from elv_core.intake.columns.table import Table
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.settings import Settings
from elv_core.storage import SavedList
from elv_core.workdays import Day, DayKey, Workdays
from elv_core.workdays.facts.truck_links import truck_links
from elv_core.workdays.links import day_path
from elv_core.workdays.lists import by_date
from elv_core.workdays.news import news_between, told_before
from elv_core.workdays.older_work import adopt
from elv_core.workdays.trucks import yard_key
from elv_core.workdays.versions import Planned


def day_to_plan(
    table: Table,
    office: Settings,
    date: datetime.date | None,
    yard: str | None,
    day_first: bool | None,
    *,
    sending: bool,
) -> tuple[DayKey, Table]:
    """The day that was asked for, and its rows. With no date and no sending, every row is planned as one day."""
    yard, today = yard_key(office, yard), datetime.date.today()
    if date is None and not sending:
        return DayKey(today, yard), table
    tables = by_date(table, date or datetime.date.min, day_first)
    dates = [dated for dated in tables if dated != datetime.date.min]
    if date is None and len(dates) <= 1:
        return DayKey(dates[0] if dates else today, yard), table
    if date is None or date not in tables:
        raise InputError(_("The list has cars for {dates}. Choose one of these with --date.", dates=tuple(dates)))
    return DayKey(date, yard), tables[date]


def open_day(workdays: Workdays, key: DayKey) -> Day:
    adopt(workdays)  # first, or the dashboard would later put an older plan on top of this one
    return workdays.day(key)


def save_and_send(workdays: Workdays, seen: Day, saved: SavedList, cars: Sequence[Car], planned: Planned) -> Day:
    day = workdays.save_version(seen, planned, _("Planned from {list}, by the command", list=saved.name))
    workdays.save_list(day, saved, cars)
    day = workdays.send(day)
    assert day.sent
    tell(_("Version {number} is sent for {day}.", number=day.sent.number, day=day.key.label))
    tell(_("The day’s link, after the dashboard’s address: {path}", path=day_path(day)))
    if before := told_before(day):
        news = news_between(before, day.sent)
        for name, items in (*news.drivers.items(), (_("Brokers"), news.brokers)):
            for item in items:
                tell(_("{name}: {news}", name=name, news=item))
    return day


def links_of(workdays: Workdays, day: Day) -> dict[str, Any]:
    return {"day": day_path(day), "trucks": truck_links(workdays, day)}


def edition_of(workdays: Workdays, day: Day) -> Edition | None:
    """A sheet has its truck's code only where the office has said how phones reach it."""
    if day.sent is None:
        return None
    address = os.environ.get("ELV_PHONE_URL", "").rstrip("/")
    links = {truck: address + path for truck, path in truck_links(workdays, day).items()} if address else {}
    return Edition(day.key.date, day.sent.number, truck_links=links)
