"""Plans and lists as release 1.0 kept them. The product now only reads these, to adopt them and to open old links."""

import json
import secrets
from types import SimpleNamespace

from elv_core.storage import SavedList
from elv_core.storage.codec import from_json, plan_to_json
from elv_core.storage.database import local_time, now


def save_plan(store, plan, name):
    row = (
        plan_id := secrets.token_hex(16),
        name,
        now(),
        0,
        0,
        0,
        plan.cost.cash,
        0,
        "",
        json.dumps(plan_to_json(plan)),
    )
    with store.database.writing() as connection:
        connection.execute("INSERT INTO plans VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
    return plan_id


def old_plans(store):
    """The newest first."""
    with store.database.reading() as connection:
        rows = connection.execute("SELECT id, name, saved_at, cash FROM plans ORDER BY rowid DESC").fetchall()
    return [SimpleNamespace(id=key, name=name, saved_at=local_time(at), cash=cash) for key, name, at, cash in rows]


def old_lists(store):
    return [from_json(store.get("list", name).value, SavedList) for name in store.names("list")]
