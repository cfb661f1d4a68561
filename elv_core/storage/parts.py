"""Large values, each kept once under a digest of its content. So versions of a plan share all that did not change."""

import base64
import hashlib
import json
import sqlite3
import zlib
from functools import lru_cache
from pathlib import Path
from typing import Any

from elv_core.model.plan import Plan
from elv_core.storage.codec import Json, from_json, plan_from_json, plan_to_json
from elv_core.storage.database import Database
from elv_core.storage.store import SavedList

_SHARED = ("cars", "settings", "rates", "table")  # of a plan's problem


def put_part(connection: sqlite3.Connection, value: object) -> str:
    content = json.dumps(value, separators=(",", ":")).encode()
    digest = base64.b64encode(hashlib.blake2b(content, digest_size=12).digest()).decode()
    if not connection.execute("SELECT 1 FROM parts WHERE digest = ?", (digest,)).fetchone():
        connection.execute("INSERT INTO parts VALUES (?, ?)", (digest, zlib.compress(content)))
    return digest


def put_plan(connection: sqlite3.Connection, plan: Plan) -> str:
    return put_plan_data(connection, plan_to_json(plan))


def put_plan_data(connection: sqlite3.Connection, data: Json) -> str:
    problem = data["problem"] | {name: put_part(connection, data["problem"][name]) for name in _SHARED}
    shapes = [[start, end, put_part(connection, points)] for start, end, points in data["shapes"]]
    return put_part(connection, data | {"problem": problem, "shapes": shapes})


def get_plan(connection: sqlite3.Connection, digest: str) -> Plan:
    return plan_from_json(get_plan_data(connection, digest))


def get_plan_data(connection: sqlite3.Connection, digest: str) -> Json:
    data: Json = get_part(connection, digest)
    problem = data["problem"]
    problem.update({name: get_part(connection, problem[name]) for name in _SHARED})
    data["shapes"] = [[start, end, get_part(connection, points)] for start, end, points in data["shapes"]]
    return data


def parts_of_plan(connection: sqlite3.Connection, digest: str) -> list[str]:
    data = get_part(connection, digest)
    return [*(data["problem"][name] for name in _SHARED), *(points for _start, _end, points in data["shapes"])]


def read_plan(file: Path, digest: str) -> Plan:
    with Database(file).reading() as connection:
        return get_plan(connection, digest)


@lru_cache(maxsize=16)
def read_list(file: Path, digest: str) -> SavedList:
    with Database(file).reading() as connection:
        return from_json(get_part(connection, digest), SavedList)


def get_part(connection: sqlite3.Connection, digest: str) -> Any:
    (body,) = connection.execute("SELECT body FROM parts WHERE digest = ?", (digest,)).fetchone()
    return json.loads(zlib.decompress(body))
