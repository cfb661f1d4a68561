"""The office's settings, rate card and answers about columns, and the lists and plans from before there were days."""

import contextlib
import datetime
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
from elv_core.model.travel import TravelSource
from elv_core.storage.codec import from_json, plan_from_json, plan_to_json, to_json
from elv_core.storage.database import local_time, now
from elv_core.storage.documents import Documents, SaveConflict, Saved

_SETTINGS, _RATES, _LIST, _ANSWER = "fleet", "rate card", "list", "column answer"
_ONLY = "current"


def _new_id() -> str:
    """Unguessable, since a plan's link is made of it."""
    return secrets.token_hex(16)


@dataclass(frozen=True)
class SavedList:
    name: StoredText
    table: Table  # as it stands, faults and all
    last_good: tuple[str, Table] | None = None  # the name and table to plan from while this one has faults
    id: str = field(default_factory=_new_id)


@dataclass(frozen=True)
class ListEntry:
    id: str
    name: str
    saved_at: datetime.datetime


@dataclass(frozen=True)
class PlanEntry:
    id: str
    name: str
    saved_at: datetime.datetime
    cars: int
    own_cars: int
    uncollected: int
    cash: float
    idle_cost: float
    travel_source: TravelSource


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

    def load_list(self, list_id: str) -> Saved[SavedList] | None:
        saved = self.get(_LIST, list_id)
        return saved and Saved(from_json(saved.value, SavedList), saved.version)

    def save_list(self, saved_list: SavedList, version: int) -> int:
        return self.put(_LIST, saved_list.id, to_json(saved_list, SavedList), replaces=version)

    def lists(self, most: int) -> list[ListEntry]:
        """The latest saved first."""
        query = """SELECT name, json_extract(body, '$.name'), saved_at FROM documents WHERE rowid IN
            (SELECT rowid FROM documents WHERE kind = ? ORDER BY saved_at DESC LIMIT ?) ORDER BY saved_at DESC"""
        with self._database.reading() as connection:
            rows = connection.execute(query, (_LIST, most)).fetchall()
        return [ListEntry(list_id, name, local_time(saved_at)) for list_id, name, saved_at in rows]

    def column_answers(self) -> dict[str, str]:
        """The oldest first, so that a later answer about a like heading wins."""
        with self._database.reading() as connection:
            rows = connection.execute("SELECT name, body FROM documents WHERE kind = ? ORDER BY saved_at", (_ANSWER,))
            return {heading: json.loads(body) for heading, body in rows}

    def remember_columns(self, answers: Answers) -> None:
        for heading, held in answers.items():
            self.put(_ANSWER, heading, held)

    def save_plan(self, plan: Plan, name: str) -> str:
        """A plan is never changed once saved. It holds its own cars, prices, travel figures and shapes."""
        plan_id, cost = _new_id(), plan.cost
        counts = (
            len(plan.problem.cars) - len(plan.problem.choices.cancelled),
            len(plan.carried),
            len(plan.uncollected),
        )
        figures = (*counts, cost.cash, cost.idle_cost, plan.problem.table.source)
        row = (plan_id, name, now(), *figures, json.dumps(plan_to_json(plan)))
        with self._database.writing() as connection:
            connection.execute("INSERT INTO plans VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
        return plan_id

    def load_plan(self, plan_id: str) -> Plan:
        with self._database.reading() as connection:
            row = connection.execute("SELECT body FROM plans WHERE id = ?", (plan_id,)).fetchone()
        if row is None:
            raise InputError(_("This plan is not among the saved ones. It may have been deleted."))
        return plan_from_json(json.loads(row[0]))

    def plans(self) -> list[PlanEntry]:
        """The newest first."""
        columns = "id, name, saved_at, cars, own_cars, uncollected, cash, idle_cost, travel_source"
        with self._database.reading() as connection:
            rows = connection.execute(f"SELECT {columns} FROM plans ORDER BY rowid DESC").fetchall()
        return [PlanEntry(plan_id, name, local_time(saved_at), *figures) for plan_id, name, saved_at, *figures in rows]
