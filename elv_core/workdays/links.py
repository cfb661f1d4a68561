"""The secrets by which a day is opened from outside the Plan page: its read-only link, and each truck's."""

import secrets
from collections.abc import Iterable
from urllib.parse import urlencode

from elv_core.workdays.day import Day
from elv_core.workdays.entries import DayKey
from elv_core.workdays.record import Workdays

_OF_DAY = "day = (SELECT id FROM days WHERE date = ? AND yard = ?)"


def day_path(day: Day) -> str:
    """To follow the dashboard's address. It always shows the version sent."""
    return f"/Shared_plan?{urlencode({'day': day.link})}"


def truck_secrets(workdays: Workdays, key: DayKey, trucks: Iterable[str]) -> dict[str, str]:
    """Each is made when first asked for, and then holds for every version."""
    trucks = list(trucks)
    query, where = f"SELECT truck, secret FROM truck_secrets WHERE {_OF_DAY}", (key.date.isoformat(), key.yard)
    with workdays.reading() as rows:
        known = dict(rows.connection.execute(query, where))
    if not known.keys() >= set(trucks):
        with workdays.writing() as rows:
            new = [(secrets.token_urlsafe(18), rows.day_id(key), truck) for truck in trucks]
            rows.connection.executemany("INSERT OR IGNORE INTO truck_secrets VALUES (?, ?, ?)", new)
            known = dict(rows.connection.execute(query, where))
    return {truck: known[truck] for truck in trucks}


def revoke_truck_secret(workdays: Workdays, key: DayKey, truck: str) -> None:
    with workdays.writing() as rows:
        delete = f"DELETE FROM truck_secrets WHERE {_OF_DAY} AND truck = ?"
        rows.connection.execute(delete, (key.date.isoformat(), key.yard, truck))


def truck_of_secret(workdays: Workdays, secret: str) -> tuple[DayKey, str] | None:
    with workdays.reading() as rows:
        found = rows.connection.execute("SELECT day, truck FROM truck_secrets WHERE secret = ?", (secret,)).fetchone()
        return (rows.keys("id = ?", found[0])[0], found[1]) if found else None
