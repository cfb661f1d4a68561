"""Saved studies and scenarios. A day's cars and roads are saved once, however many scenarios there are."""

import datetime
import secrets
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Protocol, TypeVar

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.language.storing import StoredText
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.studies.plan_figures import CO2_KG_PER_KM
from elv_core.studies.running.study_run import Listener, StudyRun, TableOf
from elv_core.studies.scenarios.scenario import Scenario
from elv_core.studies.scenarios.usual import THESIS_SCENARIOS
from elv_core.studies.study import Day, Kind, Study, title_of

FORMAT = 1

_ENTRY, _STUDY, _CARS, _DAY, _PROBLEM = "study entry", "study", "study cars", "study day", "study problem"
_SCENARIOS, _CO2 = ("scenarios", "own"), ("study setting", "co2_kg_per_km")
_GONE = _("This study is not among the saved ones. It may have been deleted.")

_T = TypeVar("_T")


class Documents(Protocol):
    """`storage.Store`. Storage lies above studies, so it is handed in."""

    def get(self, kind: str, name: str) -> Any: ...

    def put(self, kind: str, name: str, body: object, *, replaces: int | None = None) -> int: ...

    def names(self, kind: str, prefix: str = "") -> list[str]: ...

    def delete(self, kind: str, name: str) -> None: ...


class Codec(Protocol):
    """The module `storage.codec`."""

    def to_json(self, value: _T, kind: type[_T]) -> Any: ...

    def from_json(self, data: Any, kind: type[_T]) -> _T: ...

    def problem_to_json(self, problem: Problem) -> Any: ...

    def problem_from_json(self, data: Any) -> Problem: ...


@dataclass(frozen=True)
class Entry:
    id: str
    kind: Kind
    list_name: StoredText
    began: datetime.datetime
    swept: str | None = None

    @property
    def title(self) -> str:
        return title_of(self.kind, self.swept)


class Archive:
    def __init__(self, documents: Documents, codec: Codec) -> None:
        self._documents, self._codec = documents, codec

    def begin(self, run: StudyRun) -> "Recorder":
        """Save a study that has yet to run. The recorder saves its results as they come."""
        brief = run.study.brief
        entry = Entry(secrets.token_hex(8), brief.kind, brief.list_name, datetime.datetime.now(), brief.swept)
        self._put(_CARS, entry.id, tuple(run.cars), tuple[Car, ...])
        self._put(_STUDY, entry.id, run.study, Study)
        self._put(_ENTRY, entry.id, entry, Entry)
        return Recorder(self, entry.id)

    def resume(self, study_id: str, table_of: TableOf | None = None) -> tuple[StudyRun, "Recorder"]:
        """A run of the plans that a stopped study lacks, with the fleet and prices that it began with."""
        study, cars = self.load(study_id), self._get(_CARS, study_id, tuple[Car, ...])
        if study.state == "finished":
            raise InputError(_("This study is finished: there is nothing to resume."))
        if not all(day.begun for day in study.days):
            if cars is None:
                raise InputError(_("This study was saved without its list, by an older ELV Planner. Start it again."))
            if study.brief.own_table and not table_of:
                raise InputError(_("This study uses your own travel table. Resume it by command, with --matrix."))
        run = StudyRun(study.brief, cars or (), table_of=table_of if study.brief.own_table else None)
        run.take_up(study, partial(self._problem, study_id, study))
        return run, Recorder(self, study_id)

    def save_day(self, study_id: str, number: int, day: Day) -> None:
        self._put(_DAY, f"{study_id}/{number}", day, Day)

    def save_problem(self, study_id: str, day: int, problem: Problem) -> None:
        without_rates = replace(problem, rates=RateCard())  # the brief has them
        self._documents.put(_PROBLEM, f"{study_id}/{day}", self._codec.problem_to_json(without_rates))

    def save_head(self, study_id: str, study: Study) -> None:
        if head := self._get(_STUDY, study_id, Study):  # unless it was deleted as it ran
            self._put(_STUDY, study_id, replace(study, days=head.days), Study)

    def entries(self, kinds: Collection[Kind]) -> list[Entry]:
        """The newest first."""
        entries = (self._get(_ENTRY, study_id, Entry) for study_id in self._documents.names(_ENTRY))
        return sorted((e for e in entries if e and e.kind in kinds), key=lambda entry: entry.began, reverse=True)

    def load(self, study_id: str) -> Study:
        head = self._head(study_id)
        days = (self._get(_DAY, f"{study_id}/{number}", Day) or day for number, day in enumerate(head.days))
        return replace(head, days=tuple(days)).ended()

    def plans(self, study_id: str, study: Study, day: int) -> dict[int, Plan]:
        """A day's plans by scenario, as they were costed, whatever has changed since."""
        problem = self._problem(study_id, study, day)
        results = sorted(study.days[day].results.items())
        return {number: result.plan(study.brief.scenarios[number].apply(problem)) for number, result in results}

    def delete(self, study_id: str) -> None:
        for kind in (_ENTRY, _STUDY, _CARS, _DAY, _PROBLEM):
            for name in self._documents.names(kind, study_id):
                self._documents.delete(kind, name)

    def scenarios(self) -> tuple[Scenario, ...]:
        """The manager's own."""
        return self._get(*_SCENARIOS, tuple[Scenario, ...]) or ()

    def replace_scenario(self, old: Scenario | None, new: Scenario | None) -> None:
        """Add, change or delete a scenario, unless somebody else has changed it since `old` was read."""
        saved = self._documents.get(*_SCENARIOS)
        own = list(self._read(saved.value, tuple[Scenario, ...])) if saved else []
        if old and old not in own:
            raise InputError(
                _('Someone else has changed "{name}" since you opened it. Look at it again.', name=old.name)
            )
        if new and any(other.name == new.name for other in (*THESIS_SCENARIOS, *own) if other != old):
            raise InputError(_('There is already a scenario named "{name}": choose another name.', name=new.name))
        place = own.index(old) if old else len(own)
        own[place : place + 1] = [new] if new else []
        self._put(*_SCENARIOS, tuple(own), tuple[Scenario, ...], replaces=saved.version if saved else 0)

    def co2_kg_per_km(self) -> float:
        saved = self._get(*_CO2, float)
        return CO2_KG_PER_KM if saved is None else saved

    def save_co2_kg_per_km(self, factor: float) -> None:
        self._put(*_CO2, factor, float)

    def _problem(self, study_id: str, study: Study, day: int) -> Problem:
        saved = self._documents.get(_PROBLEM, f"{study_id}/{day}")
        if saved is None:
            raise InputError(_GONE)
        return replace(self._codec.problem_from_json(saved.value), rates=study.brief.rates)

    def _head(self, study_id: str) -> Study:
        """The study without its results."""
        head = self._get(_STUDY, study_id, Study)
        if head is None:
            raise InputError(_GONE)
        return head

    def _put(self, kind: str, name: str, value: _T, shape: type[_T], replaces: int | None = None) -> None:
        body = {"format": FORMAT, "value": self._codec.to_json(value, shape)}
        self._documents.put(kind, name, body, replaces=replaces)

    def _get(self, kind: str, name: str, shape: type[_T]) -> _T | None:
        saved = self._documents.get(kind, name)
        return self._read(saved.value, shape) if saved else None

    def _read(self, body: Any, shape: type[_T]) -> _T:
        if body["format"] > FORMAT:
            raise InputError(_("This was saved by a newer ELV Planner. Update this one to open it."))
        return self._codec.from_json(body["value"], shape)


@dataclass(frozen=True)
class Recorder(Listener):
    archive: Archive
    study_id: str

    def began_day(self, day: int, problem: Problem) -> None:
        self.archive.save_problem(self.study_id, day, problem)

    def changed_day(self, day: int, study: Study) -> None:
        self.archive.save_day(self.study_id, day, study.days[day])

    def changed_brief(self, study: Study) -> None:
        self.archive.save_head(self.study_id, study)

    def ended(self, study: Study) -> None:
        self.archive.save_head(self.study_id, study)
