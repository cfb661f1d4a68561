"""A program that never outlives the process that started it."""

import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self

from elv_core.language import Text, _

Command = Sequence[str | Path]

_KEEPER = Path(__file__).with_name("keeper.py")
_LOOK_EVERY_SECONDS = 0.25


class KeptProcess:
    def __init__(
        self, command: Command, log: Path, environment: Mapping[str, str] | None = None, folder: Path | None = None
    ) -> None:
        self.log = log
        with log.open("ab") as output:
            self._log_start = output.tell()
            keeper: Command = [sys.executable, "-I", "-S", _KEEPER, *command]
            self._keeper = subprocess.Popen(
                keeper, stdin=subprocess.PIPE, stdout=output, stderr=output, env=environment, cwd=folder
            )

    @property
    def running(self) -> bool:
        return self._keeper.poll() is None

    def succeeds(self, meanwhile: Callable[[], object] = lambda: None) -> bool:
        """Wait for its end. If `meanwhile` raises, the program is stopped."""
        with self:
            while self.running:
                meanwhile()
                with suppress(subprocess.TimeoutExpired):
                    self._keeper.wait(_LOOK_EVERY_SECONDS)
        return self._keeper.returncode == 0

    def stop(self) -> None:
        assert self._keeper.stdin
        with suppress(OSError, ValueError), self._keeper.stdin as pipe:
            pipe.write(b"\n")  # closing is not enough, if a forked process shares the pipe
        self._keeper.wait()

    def last_words(self) -> Text:
        lines = self.log.read_bytes()[self._log_start :].decode(errors="replace").strip().splitlines()
        if not lines:
            return _("It gave no reason.")
        words = " ".join(line.strip() for line in lines[-2:])[-300:]
        return _("Its last words were “{words}”; the rest is in {log}.", words=words, log=str(self.log))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.stop()
