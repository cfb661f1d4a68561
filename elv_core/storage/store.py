"""The office's settings, rate card and answers about columns, and the plans that old links open."""

import contextlib
import json
import secrets
from dataclasses import dataclass, field

from elv_core.errors import InputError
from elv_core.intake.columns.table import Answers, Table
from elv_core.language import _
from elv_core.language.storing import StoredText
from elv_core.model.brokers import RateCard
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings
from elv_core.storage.codec import from_json, plan_from_json, to_json
from elv_core.storage.documents import Documents, SaveConflict, Saved

_SETTINGS, _RATES, _LIST, _ANSWER = "fleet", "rate card", "list", "column answer"
_ONLY = "current"


def _new_id() -> str:
    return secrets.token_hex(16)


@dataclass(frozen=True)
class SavedList:
    name: StoredText
    table: Table  # as it stands, faults and all
    last_good: tuple[str, Table] | None = None  # the name and table to plan from while this one has faults
    id: str = field(default_factory=_new_id)


class Store(Documents):
    """Each save takes the version that was loaded, gives the new one, and raises SaveConflict if it is stale."""

    def load_settings(self) -> Saved[Settings]:
        saved = self.get(_SETTINGS, _ONLY)
        return Saved(from_json(saved.value, Settings), saved.version) if saved else Saved(Settings(), 0)

    def save_settings(self, settings: Settings, version: int) -> int:
        return self.put(_SETTINGS, _ONLY, to_json(settings, Settings), replaces=version)

    def start_new_office(self) -> None:
        """Give the road rules to an office that has saved no work. Any other keeps the totals that it knows."""
        query = """SELECT EXISTS (SELECT 1 FROM documents WHERE kind IN (?, ?, ?))
            OR EXISTS (SELECT 1 FROM plans) OR EXISTS (SELECT 1 FROM days)"""
        with self._database.reading() as connection:
            has_work = connection.execute(query, (_SETTINGS, _RATES, _LIST)).fetchone()[0]
        if not has_work:
            with contextlib.suppress(SaveConflict):  # someone else came in at the same moment
                self.save_settings(Settings().with_usual_road_rules(), 0)

    def setup_stamp(self) -> int:
        """Rises whenever the settings or the rate card are saved."""
        with self._database.reading() as connection:
            query = "SELECT total(version) FROM documents WHERE kind IN (?, ?)"
            return int(connection.execute(query, (_SETTINGS, _RATES)).fetchone()[0])

    def load_rates(self) -> Saved[RateCard]:
        saved = self.get(_RATES, _ONLY)
        return Saved(from_json(saved.value, RateCard), saved.version) if saved else Saved(RateCard(), 0)

    def save_rates(self, rates: RateCard, version: int) -> int:
        return self.put(_RATES, _ONLY, to_json(rates, RateCard), replaces=version)

    def column_answers(self) -> dict[str, str]:
        """The oldest first, so that a later answer about a like heading wins."""
        with self._database.reading() as connection:
            rows = connection.execute("SELECT name, body FROM documents WHERE kind = ? ORDER BY saved_at", (_ANSWER,))
            return {heading: json.loads(body) for heading, body in rows}

    def remember_columns(self, answers: Answers) -> None:
        for heading, held in answers.items():
            self.put(_ANSWER, heading, held)

    def load_plan(self, plan_id: str) -> Plan:
        with self._database.reading() as connection:
            row = connection.execute("SELECT body FROM plans WHERE id = ?", (plan_id,)).fetchone()
        if row is None:
            raise InputError(_("This plan is not among the saved ones. It may have been deleted."))
        return plan_from_json(json.loads(row[0]))
