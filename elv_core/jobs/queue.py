"""A bounded queue with two lanes, each with its own workers, so that the day's plan never waits behind a study."""

import os
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self, TypeVar

from elv_core.errors import ElvError
from elv_core.jobs.job import Channel, Job
from elv_core.jobs.worker import Worker
from elv_core.language import _

T = TypeVar("T")

MOST_WAITING = 32  # in each lane
_BACKGROUND_NICENESS = 10  # a study yields the cores to the day's plan


class QueueFullError(ElvError):
    """Too many jobs are waiting already."""


class JobQueue:
    """Urgent workers start at once and run `warm_up` first. A background worker starts with its first job."""

    def __init__(
        self,
        urgent_workers: int = 2,
        background_workers: int | None = None,
        *,
        warm_up: Callable[[Channel], object] | None = None,
    ) -> None:
        self.background_workers = min(os.cpu_count() or 1, 8) if background_workers is None else background_workers
        self.closed = False
        self._urgent = _Lane(urgent_workers, 0, warm_up)
        self._background = _Lane(self.background_workers, _BACKGROUND_NICENESS if urgent_workers else 0, None)

    def submit(self, function: Callable[..., T], *args: object, urgent: bool) -> Job[T]:
        """Queue `function(channel, *args)`, which must be defined at the top of a module."""
        job = Job(function, args)
        (self._urgent if urgent else self._background).put(job)
        return job

    def close(self) -> None:
        """Stop every job and end every worker."""
        self.closed = True
        self._urgent.close()
        self._background.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class _Lane:
    """First come, first served, by one thread for each worker. A dead worker is replaced."""

    def __init__(self, workers: int, niceness: int, warm_up: Callable[[Channel], object] | None) -> None:
        self._niceness = niceness
        self._warm_up = warm_up
        self._warming = threading.Lock()  # one at a time: the first compiles, and the others load its work
        self._changed = threading.Condition()
        self._waiting: deque[Job[Any]] = deque()
        self._running: set[Job[Any]] = set()
        self._workers: dict[int, Worker] = {}
        self._closed = False
        for seat in range(workers):
            threading.Thread(target=self._serve, args=(seat,), daemon=True).start()

    def put(self, job: Job[Any]) -> None:
        with self._changed:
            self._waiting = deque(waiting for waiting in self._waiting if not waiting.done)
            if self._closed or len(self._waiting) >= MOST_WAITING:
                raise QueueFullError(_("The planner is busy with other people’s work. Try again in a minute."))
            self._waiting.append(job)
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
            jobs, workers = [*self._waiting, *self._running], list(self._workers.values())
        for job in jobs:
            job.was_cut_short = True
            job.stop()
        for worker in workers:
            worker.kill()

    def _serve(self, seat: int) -> None:
        if self._warm_up:
            self._warm(seat, Job(self._warm_up))
        while job := self._take():
            try:
                job.future.set_result(self._worker(seat).run(job))
            except Exception as error:
                job.future.set_exception(error)
            with self._changed:
                self._running.remove(job)

    def _warm(self, seat: int, job: Job[object]) -> None:
        with self._changed:
            self._running.add(job)  # so that closing stops it, and its worker's end is not taken for a failure
        with self._warming, suppress(ElvError, OSError):  # a real job will meet the same failure, and tell of it
            self._worker(seat).run(job)
        with self._changed:
            self._running.remove(job)

    def _take(self) -> Job[Any] | None:
        with self._changed:
            while not self._closed:
                if not self._waiting:
                    self._changed.wait()
                elif (job := self._waiting.popleft()).future.set_running_or_notify_cancel():
                    self._running.add(job)
                    return job
        return None

    def _worker(self, seat: int) -> Worker:
        with self._changed:
            if self._closed:
                raise ElvError(_("The planner is shutting down."))
            if seat not in self._workers or not self._workers[seat].alive:
                self._workers[seat] = Worker(self._niceness)
            return self._workers[seat]
