"""Every place in the saved work that can hold a seller. A new table or kind of document that can belongs here."""

import json
import re
import sqlite3
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from elv_core.dealers.book import DealerBook, spelling
from elv_core.model.cars import Car
from elv_core.office.days import search
from elv_core.office.forgetting.blot import Blot, Json
from elv_core.office.telling.people import seller_id
from elv_core.storage.codec import from_json
from elv_core.storage.parts import get_part, get_plan_data, parts_of_plan, put_part, put_plan_data

_DIGESTS = ("digest", "cheapest_digest")
# Studies, and the first release's lists and plans.
_DOCUMENTS = "(kind LIKE 'study%' OR kind IN ('list', 'desk'))"


def as_text(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def cars_where(connection: sqlite3.Connection, condition: str, *values: object) -> list[Json]:
    rows = connection.execute(f"SELECT id, body FROM cars WHERE {condition}", values)
    return [json.loads(body) | {"id": car_id} for car_id, body in rows]


def blot_cars(connection: sqlite3.Connection, blot: Blot, bookings: Collection[Json]) -> None:
    for booking in bookings:
        if (blotted := blot.over(booking)) != booking:
            car_id = blotted.pop("id")
            connection.execute("UPDATE cars SET body = ? WHERE id = ?", (as_text(blotted), car_id))


def days_that_mention(connection: sqlite3.Connection, blot: Blot) -> set[int]:
    """By their rows."""
    query = """SELECT day, label FROM search_words UNION ALL SELECT day, body FROM entries WHERE kind != 'version'
        UNION ALL SELECT day, json_extract(body, '$.why') FROM entries WHERE kind = 'version'
        UNION ALL SELECT day, body FROM stays JOIN cars ON id = car"""
    days = {day for day, text in connection.execute(query).fetchall() if blot.is_in(_unescaped(text or ""))}
    # A list that was never taken in has its sellers nowhere else.
    query = "SELECT day, json_extract(body, '$.digest') FROM entries WHERE kind = 'list'"
    for day, digest in connection.execute(query).fetchall():
        if day not in days and blot.is_in(as_text(get_part(connection, digest))):
            days.add(day)
    return days


def learn_from_day(connection: sqlite3.Connection, blot: Blot, day: int) -> None:
    blot.learn(cars_where(connection, "id IN (SELECT car FROM stays WHERE day = ?)", day))
    for _serial, _kind, body, parts in _entries(connection, day):
        blot.learn([body, *parts.values()])


def blot_day(connection: sqlite3.Connection, blot: Blot, day: int) -> None:
    """Its record, its search words and its messages. A changed part gets a new digest, so no cache keeps the old."""
    learn_from_day(connection, blot, day)
    list_names = []
    for serial, kind, body, parts in _entries(connection, day):
        blotted = _over_named(blot, body)
        for key, part in parts.items():
            if (new := _over_named(blot, part)) != part:
                blotted[key] = (put_plan_data if kind == "version" else put_part)(connection, new)
        if blotted != body:
            connection.execute("UPDATE entries SET body = ? WHERE id = ?", (as_text(blotted), serial))
        list_names += [blotted["name"]] if kind == "list" and isinstance(blotted.get("name"), str) else []
    (name,) = connection.execute("SELECT name FROM days WHERE id = ?", (day,)).fetchone()
    connection.execute("UPDATE days SET name = ? WHERE id = ?", (blot.words(name), day))

    connection.execute("DELETE FROM search_words WHERE day = ?", (day,))
    bookings = cars_where(connection, "id IN (SELECT car FROM stays WHERE day = ?)", day)
    search.index(connection, day, [from_json(blot.over(booking)["car"], Car) for booking in bookings])
    for list_name in (*list_names, blot.words(name)):
        search.index(connection, day, list_name=list_name)

    sellers = json.dumps([seller_id(Car(name, 0, 0, postal_code=code)) for name, code in blot.sellers])
    his = "day = ? AND role = 'seller' AND holder IN (SELECT value FROM json_each(?))"
    connection.execute(f"DELETE FROM messages WHERE {his}", (day, sellers))
    connection.execute("UPDATE messages SET body = json_remove(body, '$.body') WHERE day = ?", (day,))


def groups_of_documents(connection: sqlite3.Connection) -> list[tuple[str, str]]:
    """Each study's id or document's name, with when it was last saved."""
    group = "substr(name, 1, instr(name || '/', '/') - 1)"
    return connection.execute(f"SELECT {group}, max(saved_at) FROM documents WHERE {_DOCUMENTS} GROUP BY 1").fetchall()


def blot_documents(connection: sqlite3.Connection, blot: Blot, group: str) -> bool:
    """Whether any changed."""
    query = f"SELECT rowid, body FROM documents WHERE {_DOCUMENTS} AND (name = ?1 OR instr(name, ?1 || '/') = 1)"
    bodies = {row: json.loads(body) for row, body in connection.execute(query, (group,))}
    blot.learn(list(bodies.values()))
    changed = [(json.dumps(new), row) for row, body in bodies.items() if (new := _over_named(blot, body)) != body]
    connection.executemany("UPDATE documents SET body = ? WHERE rowid = ?", changed)
    return bool(changed)


def blot_old_plan(connection: sqlite3.Connection, blot: Blot, plan_id: str) -> bool:
    """One of the first release's. Whether it changed."""
    name, text = connection.execute("SELECT name, body FROM plans WHERE id = ?", (plan_id,)).fetchone()
    try:
        blot.learn(body := json.loads(text))
        blotted = text if (new := blot.over(body)) == body else json.dumps(new)
    except (ValueError, KeyError, TypeError):  # it does not open either
        blotted = blot.words(_unescaped(text))
    connection.execute("UPDATE plans SET name = ?, body = ? WHERE id = ?", (blot.words(name), blotted, plan_id))
    return bool(blotted != text)


def book_without(book: DealerBook, blot: Blot) -> DealerBook:
    """Without these dealers, and what the geocoder said of their addresses."""
    entries = {dealer: vars(dealer) | {"dealer": dealer.name} for dealer in book.dealers}
    blot.learn(list(entries.values()))
    kept = (replace(own, notes=blot.words(own.notes)) for own, entry in entries.items() if not blot.covers(entry))
    addresses = {
        address: found
        for address, found in book.addresses.items()
        if not any(f" {spelling(detail)} " in f" {address} " for detail in blot.details if blot.words(detail) != detail)
    }
    return replace(book, dealers=tuple(kept), addresses=addresses)


def drop_unused_parts(connection: sqlite3.Connection) -> None:
    used: set[str] = set()
    for kind, body in connection.execute("SELECT kind, body FROM entries WHERE instr(body, 'digest')").fetchall():
        for digest in filter(None, map(json.loads(body).get, _DIGESTS)):
            used.update(parts_of_plan(connection, digest) if kind == "version" else (), [digest])
    unused = "digest NOT IN (SELECT value FROM json_each(?))"
    connection.execute(f"DELETE FROM parts WHERE {unused}", (json.dumps(list(used)),))


def _entries(connection: sqlite3.Connection, day: int) -> Iterator[tuple[int, str, Json, Json]]:
    """Each with its parts, by the key that has their digest."""
    for serial, kind, text in connection.execute("SELECT id, kind, body FROM entries WHERE day = ?", (day,)).fetchall():
        body, get = json.loads(text), get_plan_data if kind == "version" else get_part
        yield serial, kind, body, {key: get(connection, body[key]) for key in _DIGESTS if body.get(key)}


def _over_named(blot: Blot, value: Any) -> Any:
    """A file may be named after its seller."""
    blotted = blot.over(value)
    if isinstance(value, dict) and "name" in value:
        blotted["name"] = blot.over(value["name"], is_free_text=True)
    return blotted


def _unescaped(text: str) -> str:
    return re.sub(r"\\u([0-9a-f]{4})", lambda code: chr(int(code[1], 16)), text).encode(errors="replace").decode()
