"""Work that only one process may do at a time."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from elv_core.errors import ElvError


@contextmanager
def only_one(file: Path, refusal: ElvError, patience_seconds: float = 0) -> Iterator[None]:
    """SQLite's lock works on every system, and is let go however its holder ends."""
    with closing(sqlite3.connect(file, timeout=patience_seconds, isolation_level=None)) as holder:
        try:
            holder.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise refusal from error
            raise OSError(None, str(error), str(file)) from error
        yield
