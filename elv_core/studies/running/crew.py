"""Keeping a study's workers busy, and stopping them."""

import queue
import threading
from collections.abc import Callable, Iterable
from typing import NamedTuple

from elv_core.studies.running.workers import Task, Workers


class CancelledError(Exception):
    """Somebody stopped the study."""


class Errand(NamedTuple):
    start: Callable[[Workers], Task]
    ended: Callable[[Task], None]  # called on the study's own thread


class Crew:
    def __init__(self) -> None:
        self._cancelled = threading.Event()
        self._ended: queue.SimpleQueue[Task | None] = queue.SimpleQueue()

    def work(self, workers: Workers, errands: Iterable[Errand]) -> None:
        """Errands are drawn as workers come free, so a later one may depend on what has ended."""
        running: dict[Task, Errand] = {}
        try:
            for errand in errands:
                while len(running) >= workers.slots:
                    self._take_one(running)
                self.heed_cancel()
                task = errand.start(workers)
                running[task] = errand
                task.add_done_callback(self._ended.put)
            while running:
                self._take_one(running)
        finally:
            for task in running:
                workers.stop(task)

    def cancel(self) -> None:
        self._cancelled.set()
        self._ended.put(None)

    def heed_cancel(self, *progress: object) -> None:
        if self._cancelled.is_set():
            raise CancelledError

    def _take_one(self, running: dict[Task, Errand]) -> None:
        task = self._ended.get()
        if task is None:
            raise CancelledError
        running.pop(task).ended(task)
