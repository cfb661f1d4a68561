"""The smallest margin with which a plan holds: no car late and no overtime."""

import math
from collections.abc import Sequence

from elv_core.studies.findings.comparison import Row

SAFE_DAYS_IN_100 = 95


def days_in_100(row: Row) -> int:
    """On how many the plans hold. Rounded down, so that 94.6 never passes for 95."""
    return math.floor(round(100 * (row.figures.holds or 0), 6))


def smallest_safe_margin(rows: Sequence[Row]) -> Row | None:
    return min((row for row in rows if days_in_100(row) >= SAFE_DAYS_IN_100), key=lambda row: row.margin, default=None)
