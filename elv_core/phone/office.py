"""The office's side of a phone's visit: whose link it is, saving its taps, and what it is told in return."""

import threading
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from elv_core.language import Language
from elv_core.phone.taps import Call, read_tap
from elv_core.phone.truck_day import truck_day
from elv_core.storage import Store
from elv_core.workdays import Day, DayKey, Workdays
from elv_core.workdays.facts.outcome import Outcome
from elv_core.workdays.facts.recording import outcome, record
from elv_core.workdays.facts.truck_links import links_have_expired
from elv_core.workdays.links import truck_of_secret

MOST_REPORTS_A_TRUCK = 1000  # in a day


@dataclass(frozen=True)
class Link:
    key: DayKey
    truck: str


@dataclass(frozen=True)
class _Reading:
    day: Day
    outcome: Outcome
    began: float  # all that was saved before then is in it


class Office:
    def __init__(self, folder: Path | None = None) -> None:
        self._folder = folder
        # SQLite has one writer, and makes whoever finds it busy sleep far longer than a queue does.
        self._database = threading.Lock()
        self._reading = threading.Lock()
        self._readings: dict[DayKey, _Reading] = {}

    @cached_property
    def _workdays(self) -> Workdays:
        return Workdays(self._folder)

    @cached_property
    def _store(self) -> Store:
        return Store(self._folder)

    def link(self, secret: str) -> Link | None:
        """None for a secret that is wrong, revoked or expired."""
        with self._database:
            found = truck_of_secret(self._workdays, secret)
        return Link(*found) if found and not links_have_expired(found[0].date) else None

    def opening(self, link: Link) -> tuple[dict[str, Any], Language | None]:
        """The truck's day, and its driver's language where the office has set one."""
        now = self._read(link.key)
        with self._database:
            fleet = self._store.load_settings().value.trucks
        trucks = (*fleet, *now.outcome.plan.problem.trucks.values())
        language = next((truck.language for truck in trucks if truck.name == link.truck and truck.language), None)
        return truck_day(now.day, now.outcome, link.truck), language

    def answer(self, link: Link, call: Call, received: float) -> dict[str, Any]:
        """A tap is named as saved only once it is on the disk."""
        saved = self._save(link, call, received) if call.taps else []
        names = (name for sent in call.taps if isinstance(name := sent.get("id"), str) and name.isascii())
        now = self._read(link.key)
        shown = truck_day(now.day, now.outcome, link.truck, call.seen)
        return {
            "saved": saved,
            "refused": [name for name in names if name not in saved],
            "now": 1000 * time.time(),
            "day": None if shown["stamp"] == call.have else shown,
        }

    def _save(self, link: Link, call: Call, received: float) -> list[str]:
        # Taps are checked against versions, which never change: the last reading will do unless it lacks theirs.
        day = (self._readings.get(link.key) or self._read(link.key)).day
        reports = [read_tap(sent, call, received, day, link.truck) for sent in call.taps]
        if not all(reports):
            day = self._read(link.key).day
            reports = [read_tap(sent, call, received, day, link.truck) for sent in call.taps]
        room = MOST_REPORTS_A_TRUCK - sum(entry.body.get("truck") == link.truck for entry in day.reports)
        kept = [report for report in reports if report][: max(0, room)]
        with self._database:
            record(self._workdays, day, kept)
        return [report.id for report in kept]

    def _read(self, key: DayKey) -> _Reading:
        """The day as it is now. Phones that ask while it is being read share the next reading."""
        asked = time.perf_counter()
        with self._reading:
            last = self._readings.get(key)
            if last and last.began > asked:
                return last
            with self._database:
                began = time.perf_counter()
                same = last is not None and last.day.stamp == self._workdays.stamp(key)
                day = last.day if last and same else self._workdays.day(key)
            reading = _Reading(day, last.outcome if last and same else outcome(day), began)
            others = {other: own for other, own in self._readings.items() if not links_have_expired(other.date)}
            self._readings = {**others, key: reading}
            return reading
