"""JSON documents by kind and name. Each has a version, so that nobody overwrites a save that they have not seen."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from elv_core.errors import InputError
from elv_core.folders import home
from elv_core.language import _
from elv_core.storage.database import FILE_NAME, Database, now

_T = TypeVar("_T")


@dataclass(frozen=True)
class Saved(Generic[_T]):
    value: _T
    version: int  # 0 for what was never saved


class SaveConflict(InputError):  # noqa: N818
    def __init__(self) -> None:
        super().__init__(_("Someone else has saved this since you loaded it, so your change was not saved."))


class Documents:
    def __init__(self, folder: Path | None = None) -> None:
        self._database = Database((folder or home()) / FILE_NAME)

    def get(self, kind: str, name: str) -> Saved[Any] | None:
        with self._database.reading() as connection:
            query = "SELECT body, version FROM documents WHERE kind = ? AND name = ?"
            row = connection.execute(query, (kind, name)).fetchone()
        return Saved(json.loads(row[0]), row[1]) if row else None

    def put(self, kind: str, name: str, body: object, *, replaces: int | None = None) -> int:
        """Save, and give the new version. With `replaces`, raise SaveConflict unless that is the stored version."""
        text = json.dumps(body)
        with self._database.writing() as connection:
            query = "SELECT coalesce(max(version), 0) FROM documents WHERE kind = ? AND name = ?"
            version: int = connection.execute(query, (kind, name)).fetchone()[0]
            if replaces not in (None, version):
                raise SaveConflict
            connection.execute("REPLACE INTO documents VALUES (?, ?, ?, ?, ?)", (kind, name, version + 1, now(), text))
        return version + 1

    def names(self, kind: str, prefix: str = "") -> list[str]:
        """In alphabetical order."""
        with self._database.reading() as connection:
            query = "SELECT name FROM documents WHERE kind = ? AND substr(name, 1, ?) = ? ORDER BY name"
            return [name for (name,) in connection.execute(query, (kind, len(prefix), prefix))]

    def delete(self, kind: str, name: str) -> None:
        with self._database.writing() as connection:
            connection.execute("DELETE FROM documents WHERE kind = ? AND name = ?", (kind, name))
