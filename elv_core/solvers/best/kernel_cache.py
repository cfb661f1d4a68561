"""Where compiled kernels are kept.

Numba's own choice fails on Windows: its test of a read-only folder loops almost for ever, and its file names take
152 of the 260 characters that a path may have.
"""

import hashlib
import os
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, Self

import platformdirs

from elv_core.errors import SolverError
from elv_core.language import _

_SOLVER = Path(__file__).parent
_LONGEST_FOLDER = 260 - 90  # what is left holds a kernel's name and Numba's endings


class Locator:
    """What Numba asks of a cache's place."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._line, self._py_file = function.__code__.co_firstlineno, file

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self:
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def ensure_cache_path(self) -> None:
        cache_folder().mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return _sources_digest()

    def get_disambiguator(self) -> str:
        return str(self._line)


@cache
def cache_folder() -> Path:
    """The first place that is short enough and can be written to."""
    folders = [place / _sources_digest() for place in _places()]
    for folder in folders:
        if len(str(folder)) <= _LONGEST_FOLDER and _is_writable(folder):
            return folder
    raise SolverError(
        _(
            "The solver has no folder to keep its compiled code in. Make {folders:or} writable.",
            folders=[str(folder) for folder in folders],
        )
    )


def _places() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield _SOLVER / "__pycache__"
    yield platformdirs.user_cache_path("elv-planner", appauthor=False)


@cache
def _sources_digest() -> str:
    """Numba misses a change to a kernel that is called from another file, so the cache is named after them all."""
    sources = (path.read_bytes() for path in sorted(_SOLVER.rglob("*.py")))
    return hashlib.sha256(b"".join(source for source in sources if b"\n@kernel" in source)).hexdigest()[:12]


def _is_writable(folder: Path) -> bool:
    probe = folder / f"probe-{os.getpid()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True
