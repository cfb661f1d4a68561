"""The secrets by which a day is opened from outside the Plan page: its read-only link, and each truck's."""

import datetime
import secrets
from urllib.parse import urlencode

from elv_core.office.days.day import Day
from elv_core.office.entries import DayKey
from elv_core.office.ledger import Ledger
from elv_core.office.records import Records

TRUCK_PATH = "/truck"
_DAYS_TO_SET_THE_RECORD_STRAIGHT = 7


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

    def truck_links(self, day: Day) -> dict[str, str]:
        """For every truck of the version sent, to follow the dashboard's address. Each holds for every version."""
        ids = {name: day.setup.names.to_ids.truck(name) for name in (day.sent.plan.problem.trucks if day.sent else ())}
        with self.reading() as ledger:
            known = _secrets(ledger, day)
        if not known.keys() >= set(ids.values()):
            with self.writing() as ledger:
                new = [(secrets.token_urlsafe(18), ledger.day_id(day.key), truck) for truck in ids.values()]
                ledger.connection.executemany("INSERT OR IGNORE INTO truck_secrets VALUES (?, ?, ?)", new)
                known = _secrets(ledger, day)
        return {name: f"{TRUCK_PATH}/{known[truck]}" for name, truck in ids.items()}

    def replace_truck_link(self, day: Day, truck: str) -> None:
        with self.writing() as ledger:
            which = (ledger.day_id(day.key), day.setup.names.to_ids.truck(truck))
            ledger.connection.execute("DELETE FROM truck_secrets WHERE day = ? AND truck = ?", which)

    def truck_of_link(self, secret: str) -> tuple[Day, str] | None:
        """None for a secret that is wrong, replaced or expired."""
        with self.reading() as ledger:
            found = ledger.connection.execute(
                "SELECT day, truck FROM truck_secrets WHERE secret = ?", (secret,)
            ).fetchone()
            keys: list[DayKey] = ledger.keys("id = ?", found[0]) if found else []
        if not keys or (day := self.day(keys[0])).now.date() > last_day_of_links(day.key.date):
            return None
        return day, day.setup.names.truck(found[1])


def _secrets(ledger: Ledger, day: Day) -> dict[str, str]:
    query = "SELECT truck, secret FROM truck_secrets WHERE day = (SELECT id FROM days WHERE link = ?)"
    return dict(ledger.connection.execute(query, (day.link,)))
