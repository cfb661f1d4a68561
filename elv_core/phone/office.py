"""The office's side of a phone's visit: whose link it is, saving its taps, and what it is told in return."""

import threading
import time
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from elv_core.language import Language
from elv_core.phone.taps import Call, read_tap
from elv_core.phone.truck_day import truck_day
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


class Office:
    def __init__(self, folder: Path | None = None) -> None:
        self._folder = folder
        # One visit at a time. SQLite has one writer anyway, and makes the others sleep far longer than a queue does.
        self._turn = threading.Lock()
        self._read = lru_cache(maxsize=8)(self._read_anew)

    @cached_property
    def _workdays(self) -> Workdays:
        return Workdays(self._folder)

    def link(self, secret: str) -> Link | None:
        """None for a secret that is wrong, revoked or expired."""
        with self._turn:
            found = truck_of_secret(self._workdays, secret)
        return Link(*found) if found and not links_have_expired(found[0].date) else None

    def opening(self, link: Link) -> tuple[dict[str, Any], Language | None]:
        """The truck's day, and its driver's language where the office has set one."""
        with self._turn:
            day, facts = self._now(link.key)
        truck = facts.plan.problem.trucks.get(link.truck)
        return truck_day(day, facts, link.truck), truck.language if truck else None

    def answer(self, link: Link, call: Call) -> dict[str, Any]:
        """A tap is named as saved only once it is on the disk."""
        received = 1000 * time.time()
        with self._turn:
            day = self._now(link.key)[0]
            taps = [(sent.get("id"), read_tap(sent, call, received, day, link.truck)) for sent in call.taps]
            room = MOST_REPORTS_A_TRUCK - sum(entry.body.get("truck") == link.truck for entry in day.reports)
            if reports := [report for _id, report in taps if report][: max(0, room)]:
                record(self._workdays, day, reports)
            day, facts = self._now(link.key)
        shown, saved = truck_day(day, facts, link.truck, call.seen), [report.id for report in reports]
        return {
            "saved": saved,
            "refused": [
                name for name, _report in taps if isinstance(name, str) and name.isascii() and name not in saved
            ],
            "now": 1000 * time.time(),
            "day": None if shown["stamp"] == call.have else shown,
        }

    def _now(self, key: DayKey) -> tuple[Day, Outcome]:
        return self._read(key, self._workdays.stamp(key))

    def _read_anew(self, key: DayKey, _stamp: int) -> tuple[Day, Outcome]:
        day = self._workdays.day(key)
        return day, outcome(day)
