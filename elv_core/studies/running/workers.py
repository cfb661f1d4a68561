"""A study's usual job, and what it needs of whoever runs its jobs: this process, a job queue or a cluster."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol

from elv_core.model.plan import Routes
from elv_core.model.problem import Problem
from elv_core.solvers import solve
from elv_core.solvers.contract import Method, Options
from elv_core.studies.study import Result


class Channel(Protocol):
    def stop_requested(self) -> bool: ...


class Task(Protocol):
    def result(self) -> Any: ...

    def add_done_callback(self, callback: Callable[[Any], object], /) -> None: ...


class Workers(Protocol):
    @property
    def slots(self) -> int:
        """How many jobs to hand over at once."""

    def start(self, problem: Problem, time_limit: float, routes: Routes | None) -> Task:
        """Begin `solve_scenario`."""
        return self.submit(solve_scenario, problem, time_limit, routes)

    def submit(self, function: Callable[..., object], *args: object) -> Task:
        """Begin `function(channel, *args)`."""

    def stop(self, task: Any) -> None: ...


def solve_scenario(
    channel: Channel | None, problem: Problem, time_limit: float, start: Routes | None, method: Method = "best"
) -> Result:
    options = Options(method, time_limit, threads=1)
    stop_requested = channel.stop_requested if channel else lambda: False
    return Result.of(solve(problem, options, start=start, stop_requested=stop_requested))


class Queue(Protocol):
    """`jobs.JobQueue`, which lies above studies."""

    background_workers: int

    def submit(self, function: Callable[..., object], *args: object, urgent: bool) -> Task: ...


class Queued(Workers):
    """In a queue's background lane. Only a job a worker is handed over, so that other studies get their turns."""

    def __init__(self, queue: Queue) -> None:
        self._queue = queue

    @property
    def slots(self) -> int:
        return self._queue.background_workers

    def submit(self, function: Callable[..., object], *args: object) -> Task:
        return self._queue.submit(function, *args, urgent=False)

    def stop(self, task: Any) -> None:
        task.stop()


class InProcess(Workers):
    """One job after another, which asks nothing of a script that calls us."""

    slots = 1

    def submit(self, function: Callable[..., object], *args: object) -> Task:
        task: Future[object] = Future()
        try:
            task.set_result(function(None, *args))
        except Exception as error:
            task.set_exception(error)
        return task

    def stop(self, task: Task) -> None:
        """Every job has ended by the time that `submit` returns."""
