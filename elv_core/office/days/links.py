"""The secrets that open the office's work from outside: a day's read-only link, and the drivers' and brokers'."""

import datetime
import secrets
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal
from urllib.parse import urlencode

from elv_core.exports.itinerary.trucks_and_brokers import brokers_of
from elv_core.exports.plan.edition import Edition
from elv_core.model.units import MINUTES_A_DAY
from elv_core.office.clock import END_OF_DAY
from elv_core.office.days.day import Day
from elv_core.office.days.record import Version
from elv_core.office.entries import DayKey
from elv_core.office.ledger import Ledger
from elv_core.office.reach import LINKS_PATH, phone_address
from elv_core.office.records import Records
from elv_core.office.tracking.reports import Report
from elv_core.storage.names import Names

_DAYS_TO_SET_THE_RECORD_STRAIGHT = 7
_DAYS_AHEAD = 14
_MINUTES_TO_RUN_OVER = 120


@dataclass(frozen=True)
class Holder:
    """Whom a link is for: a truck's driver, or a broker."""

    role: Literal["truck", "broker"]
    name: str

    def named(self, names: Names) -> "Holder":
        return replace(self, name=names.truck(self.name) if self.role == "truck" else names.broker(self.name))


@dataclass(frozen=True)
class SentDay:
    """A day on which somebody was given work."""

    key: DayKey
    link: str  # as `Day.link`
    holder: Holder
    holder_id: str
    version: int
    over_at: int  # the minute, never before midnight, from which his phone shows the next day


@dataclass(frozen=True)
class Opened:
    """All that a secret opens."""

    holder: Holder
    days: tuple[SentDay, ...]  # in order of date
    is_lasting: bool
    is_in_use: bool = True


def holder_of(report: Report) -> Holder | None:
    """The truck or the broker that it is about."""
    if report.truck:
        return Holder("truck", report.truck)
    return Holder("broker", report.offer.broker) if report.offer and report.offer.broker else None


def day_path(day: Day) -> str:
    """To follow the dashboard's address. It always shows the version sent."""
    return f"/Shared_plan?{urlencode({'day': day.link})}"


def last_day_of_links(date: datetime.date) -> datetime.date:
    return date + datetime.timedelta(days=_DAYS_TO_SET_THE_RECORD_STRAIGHT)


class LinkVerbs(Records):
    def linked_day(self, secret: str) -> Day | None:
        with self.reading() as ledger:
            keys = ledger.keys("link = ?", secret)
        return self.day(keys[0]) if keys else None

    def links(self, day: Day) -> dict[str, object]:
        """Of a day that was sent, as programs are given them."""
        return {"day": day_path(day), "trucks": self.truck_links(day)}

    # Whole links, to hand out. There are none while phones cannot reach the office.

    def phone_address(self) -> str | None:
        return phone_address(self.store)

    def driver_link(self, day: Day, truck: str) -> str | None:
        """The lasting one. A hired truck, which may have another driver tomorrow, gets the day's."""
        if is_hired(day, truck):
            return self.sheet_links(day).get(truck)
        return self.lasting_link(Holder("truck", truck), day)

    def broker_link(self, day: Day, broker: str | None) -> str | None:
        return self.lasting_link(Holder("broker", broker), day) if broker else None

    def lasting_link(self, holder: Holder, day: Day | None = None) -> str | None:
        """A broker is never on the yard's Wi-Fi."""
        address = phone_address(self.store, from_outside=holder.role == "broker")
        return address and address + self.lasting_path(holder, day)

    def sheet_links(self, day: Day) -> dict[str, str]:
        """By truck. Paper goes astray, so a sheet has the link of its own day alone."""
        if not (address := self.phone_address()) or day.now.date() > last_day_of_links(day.key.date):
            return {}
        return {truck: address + path for truck, path in self.truck_links(day).items()}

    def edition(self, day: Day, version: Version) -> Edition:
        """What that version's papers say of themselves. A draft's have no links, which would show another plan."""
        is_sent, brokers = version == day.sent, brokers_of(version.plan)
        links = {broker: self.broker_link(day, broker) for broker in brokers if broker and is_sent}
        return Edition(
            day.key.date,
            version.number,
            is_sent,
            truck_links=self.sheet_links(day) if is_sent else {},
            broker_links={broker: link for broker, link in links.items() if link},
            driver_languages={truck.name: truck.language for truck in day.settings.trucks},
            broker_languages=dict(day.rates.languages),
        )

    # Lasting links. With `day`, the holder is named as on that day, whose list may have come with its own trucks.

    def lasting_path(self, holder: Holder, day: Day | None = None) -> str:
        query = "SELECT secret FROM lasting_links WHERE role = ? AND holder = ?"
        with self.reading() as ledger:
            found = ledger.connection.execute(query, which := _stored(ledger, holder, day)).fetchone()
        if found is None:
            with self.writing() as ledger:
                insert = "INSERT OR IGNORE INTO lasting_links (secret, role, holder) VALUES (?, ?, ?)"
                ledger.connection.execute(insert, (_new_secret(), *which))
                found = ledger.connection.execute(query, which).fetchone()
        return f"{LINKS_PATH}/{found[0]}"

    def replace_link(self, holder: Holder, day: Day | None = None) -> None:
        """Every link that he has stops working, a driver's for single days too."""
        with self.writing() as ledger:
            role, holder_id = _stored(ledger, holder, day)
            ledger.connection.execute("DELETE FROM lasting_links WHERE role = ? AND holder = ?", (role, holder_id))
            if role == "truck":
                ledger.connection.execute("DELETE FROM truck_secrets WHERE truck = ?", (holder_id,))

    def note_link_in_use(self, holder: Holder, day: Day | None = None) -> None:
        """He has opened it, or a message has brought it to him. From now on, a broker is expected to answer on it."""
        with self.writing() as ledger:
            update = "UPDATE lasting_links SET in_use = 1 WHERE role = ? AND holder = ?"
            ledger.connection.execute(update, _stored(ledger, holder, day))

    def links_in_use(self, day: Day | None = None) -> set[Holder]:
        with self.reading() as ledger:
            rows = ledger.connection.execute("SELECT role, holder FROM lasting_links WHERE in_use")
            return {Holder(*row).named(day.setup.names if day else ledger.office.names) for row in rows}

    def brokers_who_answer(self, day: Day) -> set[str]:
        """Those who have their link and can open it. The office rings the others."""
        brokers = {holder.name for holder in self.links_in_use(day) if holder.role == "broker"}
        return brokers if brokers and phone_address(self.store, from_outside=True) else set()

    # A truck's link for one day

    def truck_links(self, day: Day) -> dict[str, str]:
        """For every truck of the version sent, to follow the phones' address. Each holds for every version."""
        ids = {name: day.setup.names.to_ids.truck(name) for name in (day.sent.plan.problem.trucks if day.sent else ())}
        with self.reading() as ledger:
            known = _secrets(ledger, day)
        if not known.keys() >= set(ids.values()):
            with self.writing() as ledger:
                new = [(_new_secret(), ledger.day_id(day.key), truck) for truck in ids.values()]
                ledger.connection.executemany("INSERT OR IGNORE INTO truck_secrets VALUES (?, ?, ?)", new)
                known = _secrets(ledger, day)
        return {name: f"{LINKS_PATH}/{known[truck]}" for name, truck in ids.items()}

    def opened_by(self, secret: str) -> Opened | None:
        """None for a secret that is wrong, replaced or expired."""
        with self.reading() as ledger:
            query = "SELECT role, holder, in_use FROM lasting_links WHERE secret = ?"
            lasting = ledger.connection.execute(query, (secret,)).fetchone()
            query = "SELECT day, truck FROM truck_secrets WHERE secret = ?"
            of_a_day = ledger.connection.execute(query, (secret,)).fetchone()
            if not (lasting or of_a_day):
                return None
            sendings, names = _sendings(ledger, of_a_day[0] if of_a_day else None), ledger.office.names
        if lasting:
            stored = Holder(*lasting[:2])
            days = tuple(own for sent in sendings if (own := _given_work(self, *sent, names).get(stored)))
            return Opened(days[-1].holder if days else stored.named(names), days, True, bool(lasting[2]))
        if not sendings:
            return None
        day = self.day(sendings[0][0])
        holder = Holder("truck", of_a_day[1]).named(day.setup.names)
        return Opened(holder, (_sent_day(day, holder),), is_lasting=False)


def is_hired(day: Day, truck: str) -> bool:
    return any(own.name == truck for own in day.lineup.hired) and all(
        own.name != truck for own in day.setup.settings.trucks
    )


def _new_secret() -> str:
    return secrets.token_urlsafe(18)


def _stored(ledger: Ledger, holder: Holder, day: Day | None) -> tuple[str, str]:
    return holder.role, holder.named((day.setup.names if day else ledger.office.names).to_ids).name


def _secrets(ledger: Ledger, day: Day) -> dict[str, str]:
    query = "SELECT truck, secret FROM truck_secrets WHERE day = (SELECT id FROM days WHERE link = ?)"
    return dict(ledger.connection.execute(query, (day.link,)))


def _sendings(ledger: Ledger, day_id: int | None) -> list[tuple[DayKey, str]]:
    """The days that links still open, or that one if it is among them, each with a mark of its last sending."""
    today = ledger.now.date()
    first = today - datetime.timedelta(_DAYS_TO_SET_THE_RECORD_STRAIGHT)
    query = """SELECT date, yard, (SELECT max(id) || at FROM entries WHERE day = days.id AND kind = 'sending')
        FROM days WHERE sent IS NOT NULL AND date >= ?1 AND (id = ?3 OR (?3 IS NULL AND date <= ?2))
        ORDER BY date, yard"""
    rows = ledger.connection.execute(query, (str(first), str(today + datetime.timedelta(_DAYS_AHEAD)), day_id))
    return [(DayKey(datetime.date.fromisoformat(row[0]), row[1]).named(ledger.office.names), row[2]) for row in rows]


@lru_cache(maxsize=256)
def _given_work(office: Records, key: DayKey, sending: str, names: Names) -> dict[Holder, SentDay]:
    """Everyone who had work in any version sent, by id. Only a sending or a rename changes it, so no poll reads it."""
    with office.reading() as ledger:
        day = ledger.day(key)
    holders = set[Holder]()
    for version in day.sent_versions:
        holders.update(Holder("truck", truck) for truck in version.busy_trucks if not is_hired(day, truck))
        holders.update(Holder("broker", offer.broker) for offer in version.plan.brokered.values() if offer.broker)
    return {holder.named(day.setup.names.to_ids): _sent_day(day, holder) for holder in holders}


def _sent_day(day: Day, holder: Holder) -> SentDay:
    assert day.sent
    trips = day.sent.plan.trips_of(holder.name) if holder.role == "truck" else ()
    over_at = min(END_OF_DAY, max([MINUTES_A_DAY, *(trip.done + _MINUTES_TO_RUN_OVER for trip in trips)]))
    return SentDay(day.key, day.link, holder, holder.named(day.setup.names.to_ids).name, day.sent.number, over_at)
