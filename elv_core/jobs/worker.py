"""The parent's end of one worker process."""

import contextlib
import logging
import os
import pickle
import subprocess
import sys
import threading
import time
from queue import Empty, SimpleQueue
from typing import IO, Any

from elv_core.errors import ElvError, SolverError
from elv_core.jobs.job import Job, JobStoppedError
from elv_core.language import _
from elv_core.log import log_path

STOP_GRACE_SECONDS = 15.0  # a job that has not heeded Stop by then is killed
_LOOK_EVERY_SECONDS = 0.05

_log = logging.getLogger(__name__)


class Worker:
    def __init__(self, niceness: int) -> None:
        # Not multiprocessing: it would run the main script again in the child, and under Streamlit that is a page.
        with log_path().open("ab") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "elv_core.jobs.child", str(niceness)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                process_group=0,  # a signal to the parent's group must not look like a crash. It ends with its parent
                env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            )
        self._answers: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        threading.Thread(target=self._listen, args=(self._process.stdout,), daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, job: Job[Any]) -> Any:
        """The job's result, or an ElvError."""
        self._send(pickle.dumps((job.function, job.args)))
        kind, content = self._follow(job)
        if kind == "result":
            return content
        if kind == "error":
            raise content
        raise self._failure(job, kind, content)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin
        with contextlib.suppress(OSError):
            self._process.stdin.close()

    def _follow(self, job: Job[Any]) -> tuple[str, Any]:
        """Pass reports one way and Stop the other, until the job's last word."""
        deadline = None
        while deadline is None or time.monotonic() < deadline:
            if deadline is None and job.stop_requested:
                self._send(None)
                deadline = time.monotonic() + STOP_GRACE_SECONDS
            with contextlib.suppress(Empty):
                kind, content = self._answers.get(timeout=_LOOK_EVERY_SECONDS)
                if kind != "report":
                    return kind, content
                job.reports.append(content)
        return "died", None

    def _failure(self, job: Job[Any], kind: str, traceback: str | None) -> ElvError:
        if kind == "died":
            self.kill()
            if job.stop_requested:
                return JobStoppedError()
        _log.error("%s failed. %s", job.function.__name__, traceback or f"Exit status {self._process.returncode}.")
        return SolverError(
            _(
                "The solver stopped unexpectedly. Nothing is lost: try again. The details are in {log}.",
                log=str(log_path()),
            )
        )

    def _send(self, order: bytes | None) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError, ValueError):  # the listener tells of a dead process
            pickle.dump(order, self._process.stdin)
            self._process.stdin.flush()

    def _listen(self, answers: IO[bytes]) -> None:
        try:
            with answers, contextlib.suppress(EOFError, pickle.UnpicklingError):
                while True:
                    self._answers.put(pickle.load(answers))
        finally:
            self._answers.put(("died", None))
