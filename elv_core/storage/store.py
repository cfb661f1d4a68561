"""The office's settings, rate card and answers about columns, and the plans that old links open."""

import contextlib
import json
import secrets
import sqlite3
from dataclasses import dataclass, field

from elv_core.errors import InputError
from elv_core.intake.columns.table import Answers, Table
from elv_core.language import _
from elv_core.language.storing import StoredText
from elv_core.model.brokers import RateCard
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings
from elv_core.storage.codec import plan_from_json, to_json
from elv_core.storage.documents import Documents, SaveConflict, Saved, load_document, put_document
from elv_core.storage.names import Names

_SETTINGS, _RATES, _LIST, _ANSWER = "fleet", "rate card", "list", "column answer"
_NAMES, _ONLY = "names", "current"


def _new_id() -> str:
    return secrets.token_hex(16)


@dataclass(frozen=True)
class SavedList:
    name: StoredText
    table: Table  # as it stands, faults and all
    last_good: tuple[str, Table] | None = None  # only in older work: what was planned from meanwhile
    id: str = field(default_factory=_new_id)


@dataclass(frozen=True)
class SavedSetup:
    settings: Saved[Settings]
    rates: Saved[RateCard]
    names: Names


def setup_in(connection: sqlite3.Connection) -> SavedSetup:
    return SavedSetup(
        load_document(connection, _SETTINGS, _ONLY, Settings),
        load_document(connection, _RATES, _ONLY, RateCard),
        load_document(connection, _NAMES, _ONLY, Names).value,
    )


def _put_names(connection: sqlite3.Connection, names: Names) -> None:
    put_document(connection, _NAMES, _ONLY, to_json(names, Names))


class Store(Documents):
    """Each save takes the version that was loaded, gives the new one, and raises SaveConflict if it is stale."""

    def load_settings(self) -> Saved[Settings]:
        with self.database.reading() as connection:
            return setup_in(connection).settings

    def save_settings(self, settings: Settings, version: int) -> int:
        with self.database.writing() as connection:
            old = setup_in(connection)
            _put_names(connection, old.names.after_settings(old.settings.value, settings))
            return put_document(connection, _SETTINGS, _ONLY, to_json(settings, Settings), replaces=version)

    def start_new_office(self) -> None:
        """Give the road rules to an office that has saved no work. Any other keeps the totals that it knows."""
        query = """SELECT EXISTS (SELECT 1 FROM documents WHERE kind IN (?, ?, ?))
            OR EXISTS (SELECT 1 FROM plans) OR EXISTS (SELECT 1 FROM days)"""
        with self.database.reading() as connection:
            has_work = connection.execute(query, (_SETTINGS, _RATES, _LIST)).fetchone()[0]
        if not has_work:
            with contextlib.suppress(SaveConflict):  # someone else came in at the same moment
                self.save_settings(Settings().with_usual_road_rules(), 0)

    def load_rates(self) -> Saved[RateCard]:
        with self.database.reading() as connection:
            return setup_in(connection).rates

    def save_rates(self, rates: RateCard, version: int) -> int:
        with self.database.writing() as connection:
            old = setup_in(connection)
            _put_names(connection, old.names.after_rates(old.rates.value, rates))
            return put_document(connection, _RATES, _ONLY, to_json(rates, RateCard), replaces=version)

    def column_answers(self) -> dict[str, str]:
        """The oldest first, so that a later answer about a like heading wins."""
        with self.database.reading() as connection:
            rows = connection.execute("SELECT name, body FROM documents WHERE kind = ? ORDER BY saved_at", (_ANSWER,))
            return {heading: json.loads(body) for heading, body in rows}

    def remember_columns(self, answers: Answers) -> None:
        for heading, held in answers.items():
            self.put(_ANSWER, heading, held)

    def load_plan(self, plan_id: str) -> Plan:
        with self.database.reading() as connection:
            row = connection.execute("SELECT body FROM plans WHERE id = ?", (plan_id,)).fetchone()
        if row is None:
            raise InputError(_("This plan is not among the saved ones. It may have been deleted."))
        return plan_from_json(json.loads(row[0]))
