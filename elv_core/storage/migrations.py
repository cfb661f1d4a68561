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
    (
        # The columns after `link` sum up the record, so that days are listed without reading it.
        """CREATE TABLE days (
            id INTEGER PRIMARY KEY, date TEXT NOT NULL, yard TEXT NOT NULL, link TEXT NOT NULL UNIQUE,
            name TEXT NOT NULL DEFAULT '', version INTEGER, sent INTEGER, figures TEXT, UNIQUE (date, yard))""",
        """CREATE TABLE entries (
            id INTEGER PRIMARY KEY, day INTEGER NOT NULL REFERENCES days, kind TEXT NOT NULL, at TEXT NOT NULL,
            who TEXT NOT NULL, token TEXT, body TEXT NOT NULL)""",
        "CREATE INDEX entries_of_day ON entries (day)",
        "CREATE UNIQUE INDEX entries_once ON entries (day, token) WHERE token IS NOT NULL",
        "CREATE TABLE parts (digest TEXT NOT NULL UNIQUE, body BLOB NOT NULL)",
        # The key's columns come first, or the integrity check of SQLite 3.40 takes the table for damaged.
        """CREATE TABLE search_words (
            day INTEGER NOT NULL REFERENCES days, planned INTEGER NOT NULL, words TEXT NOT NULL, label TEXT NOT NULL,
            PRIMARY KEY (day, planned, words)) WITHOUT ROWID""",
        """CREATE TABLE truck_secrets (
            secret TEXT PRIMARY KEY, day INTEGER NOT NULL REFERENCES days, truck TEXT NOT NULL, UNIQUE (day, truck))""",
        "CREATE TABLE adopted_plans (plan TEXT PRIMARY KEY, day INTEGER NOT NULL REFERENCES days, version INTEGER)",
    ),
    (
        # `due` is the day that has the car, until it is settled. The two papers are kept bare, to be looked up.
        """CREATE TABLE cars (
            id INTEGER PRIMARY KEY AUTOINCREMENT, revision INTEGER NOT NULL, reference TEXT, vin TEXT,
            due INTEGER REFERENCES days, body TEXT NOT NULL)""",
        "CREATE INDEX cars_by_reference ON cars (reference) WHERE reference IS NOT NULL",
        "CREATE INDEX cars_by_vin ON cars (vin) WHERE vin IS NOT NULL",
        "CREATE INDEX cars_due ON cars (due) WHERE due IS NOT NULL",
        """CREATE TABLE stays (
            day INTEGER NOT NULL REFERENCES days, car INTEGER NOT NULL REFERENCES cars, PRIMARY KEY (day, car))
            WITHOUT ROWID""",
        """CREATE TABLE lasting_links (
            secret TEXT PRIMARY KEY, role TEXT NOT NULL, holder TEXT NOT NULL, in_use INTEGER NOT NULL DEFAULT 0,
            UNIQUE (role, holder))""",
        # Each picture is a file, so that the database stays quick to copy.
        """CREATE TABLE photos (
            name TEXT PRIMARY KEY, day INTEGER NOT NULL REFERENCES days, car INTEGER NOT NULL REFERENCES cars,
            report TEXT NOT NULL, kind TEXT NOT NULL)""",
        "CREATE INDEX photos_of_day ON photos (day)",
        "CREATE INDEX photos_of_car ON photos (car)",
        """CREATE TABLE messages (
            id INTEGER PRIMARY KEY AUTOINCREMENT, day INTEGER NOT NULL REFERENCES days, role TEXT NOT NULL,
            holder TEXT NOT NULL, state TEXT NOT NULL, due REAL NOT NULL, secret TEXT UNIQUE, body TEXT NOT NULL)""",
        "CREATE INDEX messages_of_day ON messages (day)",
        "CREATE INDEX messages_unsettled ON messages (id) WHERE state IN ('waiting', 'leaving', 'failed')",
        "CREATE TABLE stopped_notices (mark TEXT PRIMARY KEY)",
        # The office puts these days' cars in the book when it next opens.
        "CREATE TABLE days_to_upgrade AS SELECT id AS day FROM days",
    ),
)
