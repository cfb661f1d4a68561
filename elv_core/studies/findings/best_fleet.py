"""Which of the fleets tried costs least."""

from collections.abc import Sequence

from elv_core.studies.findings.comparison import Row, Verdict, difference


def best_fleet(rows: Sequence[Row]) -> Row:
    """Of the fleets that leave the fewest cars behind, the cheapest, and of those the smallest."""
    return min(
        rows, key=lambda row: (row.figures.uncollected, round(row.figures.total, 2), len(row.figures.trips_by_truck))
    )


def close_rivals(best: Row, rows: Sequence[Row]) -> list[Row]:
    """The fleets that the solver's gap leaves in the running."""
    return [row for row in rows if row is not best and difference(row, best).verdict is Verdict.TOO_CLOSE]
