"""What a command says besides its result."""

import re
import sys
from collections.abc import Iterable

from elv_core.language import _

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")  # in a name, it would steer the terminal


def tell(words: str) -> None:
    print(_CONTROL_CHARACTER.sub(" ", str(words)), file=sys.stderr, flush=True)


def warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        tell(_("Warning: {warning}", warning=warning))


class StatusLine:
    """Progress on one line that is written over. Into a pipe or a log it writes nothing."""

    def __enter__(self) -> "StatusLine":
        self._width = 0
        return self

    def __exit__(self, *exception: object) -> None:
        self.show("")

    def show(self, words: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{words:<{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = len(words)
