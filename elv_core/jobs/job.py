"""One piece of work, as its owner sees it and as the function that does it sees its owner."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import Generic, Protocol, Self, TypeVar

from elv_core.errors import ElvError
from elv_core.language import _

T = TypeVar("T")


class JobStoppedError(ElvError):
    """A job was stopped before it had a result."""

    def __init__(self, message: str = "") -> None:
        super().__init__(message or _("Stopped before there was a result. Nothing has changed."))


class Channel(Protocol):
    """The first argument of every job's function."""

    def report(self, news: object, /) -> None: ...

    def stop_requested(self) -> bool: ...


class Job(Generic[T]):
    def __init__(self, function: Callable[..., T], args: tuple[object, ...] = ()) -> None:
        self.function = function
        self.args = args
        self.reports: list[object] = []
        self.future: Future[T] = Future()
        self.was_cut_short = False  # by the server's shutting down
        self._stop = threading.Event()

    @property
    def running(self) -> bool:
        return self.future.running()

    @property
    def done(self) -> bool:
        return self.future.done()

    @property
    def stop_requested(self) -> bool:
        return self._stop.is_set()

    def stop(self) -> None:
        """Drop the job if it still waits; else ask it to end with the best that it has."""
        self._stop.set()
        self.future.cancel()

    def result(self, timeout: float | None = None) -> T:
        """Wait for the function's value. Every failure arrives as an ElvError."""
        try:
            return self.future.result(timeout)
        except CancelledError:
            raise JobStoppedError from None

    def add_done_callback(self, callback: Callable[[Self], object], /) -> None:
        """Call back from another thread when the job ends, or at once if it has ended."""
        self.future.add_done_callback(lambda future: callback(self))


class Submit(Protocol):
    """Sets `function(channel, *args)` going."""

    def __call__(self, function: Callable[..., T], /, *args: object) -> Job[T]: ...


def run_here(function: Callable[..., T], /, *args: object, listener: Callable[[object], None] | None = None) -> Job[T]:
    """In the caller's thread, so the job is done on return."""
    job = Job(function, args)
    try:
        job.future.set_result(function(Unstoppable(listener or job.reports.append), *args))
    except Exception as error:
        job.future.set_exception(error)
    return job


class Unstoppable:
    """The channel of a job that runs in this process."""

    def __init__(self, listener: Callable[[object], None]) -> None:
        self._listener = listener

    def report(self, news: object, /) -> None:
        self._listener(news)

    def stop_requested(self) -> bool:
        return False
