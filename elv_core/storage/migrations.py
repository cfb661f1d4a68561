"""The schema, as the steps that build it. A step is SQL, or a function that converts what is saved."""

import sqlite3
from collections.abc import Callable

Step = str | Callable[[sqlite3.Connection], None]

# Entry n takes the schema from version n to n + 1. Add entries at the end, and never change one that has shipped.
MIGRATIONS: tuple[tuple[Step, ...], ...] = (
    (
        """CREATE TABLE documents (
            kind TEXT NOT NULL, name TEXT NOT NULL, version INTEGER NOT NULL, saved_at TEXT NOT NULL,
            body TEXT NOT NULL, PRIMARY KEY (kind, name))""",
        """CREATE TABLE plans (
            id TEXT PRIMARY KEY, name TEXT NOT NULL, saved_at TEXT NOT NULL, cars INTEGER NOT NULL,
            own_cars INTEGER NOT NULL, uncollected INTEGER NOT NULL, cash REAL NOT NULL, idle_cost REAL NOT NULL,
            travel_source TEXT NOT NULL, body TEXT NOT NULL)""",
    ),
)
