"""JSON documents by kind and name. Each has a version, so that nobody overwrites a save that they have not seen."""

import json
import sqlite3
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Generic, TypeVar

from elv_core.errors import InputError
from elv_core.folders import home
from elv_core.language import _
from elv_core.storage.codec import from_json
from elv_core.storage.database import FILE_NAME, Database, now

_T = TypeVar("_T")
_ONE = "SELECT body, version FROM documents WHERE kind = ? AND name = ?"


@dataclass(frozen=True)
class Saved(Generic[_T]):
    value: _T
    version: int  # 0 for what was never saved


class SaveConflict(InputError):  # noqa: N818
    def __init__(self) -> None:
        super().__init__(_("Someone else has saved this since you loaded it, so your change was not saved."))


class Documents:
    def __init__(self, folder: Path | None = None) -> None:
        self.database = Database((folder or home()) / FILE_NAME)

    def get(self, kind: str, name: str) -> Saved[Any] | None:
        with self.database.reading() as connection:
            return get_document(connection, kind, name)

    def put(self, kind: str, name: str, body: object, *, replaces: int | None = None) -> int:
        with self.database.writing() as connection:
            return put_document(connection, kind, name, body, replaces=replaces)

    def names(self, kind: str, prefix: str = "") -> list[str]:
        """In alphabetical order."""
        with self.database.reading() as connection:
            query = "SELECT name FROM documents WHERE kind = ? AND substr(name, 1, ?) = ? ORDER BY name"
            return [name for (name,) in connection.execute(query, (kind, len(prefix), prefix))]

    def delete(self, kind: str, name: str) -> None:
        with self.database.writing() as connection:
            connection.execute("DELETE FROM documents WHERE kind = ? AND name = ?", (kind, name))


def get_document(connection: sqlite3.Connection, kind: str, name: str) -> Saved[Any] | None:
    row = connection.execute(_ONE, (kind, name)).fetchone()
    return Saved(json.loads(row[0]), row[1]) if row else None


def load_document(connection: sqlite3.Connection, kind: str, name: str, form: type[_T]) -> Saved[_T]:
    """As one of the model's frozen types, whose defaults stand for what was never saved."""
    body, version = connection.execute(_ONE, (kind, name)).fetchone() or ("{}", 0)
    return Saved(_parsed(body, form), version)  # type: ignore[arg-type]


def put_document(
    connection: sqlite3.Connection, kind: str, name: str, body: object, *, replaces: int | None = None
) -> int:
    """Gives the new version. With `replaces`, raises SaveConflict unless that is the stored version."""
    query = "SELECT coalesce(max(version), 0) FROM documents WHERE kind = ? AND name = ?"
    version: int = connection.execute(query, (kind, name)).fetchone()[0]
    if replaces not in (None, version):
        raise SaveConflict
    connection.execute(
        "REPLACE INTO documents VALUES (?, ?, ?, ?, ?)", (kind, name, version + 1, now(), json.dumps(body))
    )
    return version + 1


@lru_cache(maxsize=16)
def _parsed(body: str, form: type) -> Any:
    return from_json(json.loads(body), form)
