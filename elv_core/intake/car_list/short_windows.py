"""Windows that mean two things alone, as "7-8pm" and "8/12" do, and that their column settles."""

import contextlib
import re

from elv_core.intake.cells.hours import hours
from elv_core.intake.columns.table import Table
from elv_core.intake.word_matching import folded

_EVENING = re.compile(r"((?:[7-9]|1[01])(?::[0-5]\d)?) ?(?:[-–—]|to|a) ?(\d\d?(?::[0-5]\d)? ?p\.?m\.?)")
_SLASHED = re.compile(r"(\d\d?) ?/ ?(\d\d?)")
_LONGEST_SLOT = 4 * 60


def settled_windows(table: Table) -> dict[str, str]:
    """Each such cell, written out. One that the column does not settle is not here, and is refused."""
    heading, cells = folded(" ".join(table.headings_of("window"))), set(table.column("window"))
    lengths = {cell: _length(cell) for cell in cells}
    has_whole_days = re.search("open|ouver|business|affaires", heading) or any(
        length and length > _LONGEST_SLOT for length in lengths.values()
    )
    settled = {}
    for cell in (cell for cell, length in lengths.items() if length is None):
        if (ends := _EVENING.fullmatch(folded(cell))) and not has_whole_days:
            settled[cell] = f"{ends[1]}pm-{ends[2]}"
        elif (ends := _SLASHED.fullmatch(cell)) and re.search("hour|heure|horaire", heading):
            settled[cell] = f"{ends[1]}-{ends[2]}"
    return {cell: written for cell, written in settled.items() if (_length(written) or 0) > 0}


def _length(cell: str) -> int | None:
    """In minutes; 0 where an end is open, and None for a cell that is not understood."""
    with contextlib.suppress(ValueError):
        found = hours(cell[:300])
        return 0 if found.opens is None or found.closes is None else found.closes - found.opens
    return None
