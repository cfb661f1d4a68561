"""Bounds on one day that hold for every fleet at once.

Duals give each car a worth and each truck a rent. Whether they are valid depends on the kinds of truck, not on how many
there are of each. So the duals of one fleet's programme bound all fleets, and are tightest for those near it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from elv_core.model.problem import Problem
from elv_core.solvers.best.bound.column_generation import generate_columns
from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.grid import Grid
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.bound.pricing import improving_trips
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.kernels import Floats, Ints, Records
from elv_core.solvers.best.trips.encoding import encode
from elv_core.solvers.best.trips.trip import no_trips

SPACING = 15
NEAR_ENOUGH = 2.0  # dollars
_SLIVER = 0.001  # of a truck


@dataclass(frozen=True)
class FleetBounds:
    """For each row, any plan of any fleet has: total + forfeit × cars missed ≥ fixed + per_truck · its trucks."""

    fixed: Floats
    per_truck: Floats  # by row and kind
    forfeit: float  # above any total
    trips: Records  # for the next call on this day to start from


class _WithSlivers(Master):
    """A kind with no truck could be given any rent, however high, which says nothing of fleets that have one."""

    slivers: Floats | float = 0.0

    def _row_bounds(self) -> tuple[Floats, Floats]:
        lower, upper = super()._row_bounds()
        for bounds in (lower, upper):
            bounds[-self.grid.size :] += self.slivers
        return lower, upper


def fleet_bounds(
    problem: Problem,
    fleets: Ints,
    most_trucks: int,
    most_brokered: int | None = None,
    trips: Records | None = None,
    stop_requested: Callable[[], bool] = lambda: False,
) -> FleetBounds:
    """A row for each of `fleets`, until stopped. The problem has one truck of each kind, and a fleet a count of each.

    The rows hold for fleets of up to `most_trucks`. A car is missed if it stays uncollected, or goes to brokers
    beyond `most_brokered`.
    """
    encoding, halt = encode(problem), np.zeros(1, bool)
    idle = np.array([problem.settings.rules.idle_penalty * truck.shift_minutes for truck in problem.trucks.values()])
    more = most_trucks * idle.max(initial=0)
    forfeit = encoding.forfeit + more
    day = encoding.day._replace(prices=encoding.day.prices + more * encoding.unpriced)
    if not (len(day.trucks) and len(day.cars)):
        return FleetBounds(np.array([day.prices.sum()]), idle[None], forfeit, no_trips())
    rows = Rows.none(len(day.cars))
    if most_brokered is not None:
        rows = Rows.one(~encoding.unpriced, (0, 0, 0), -most_brokered, if_left=-1)
    master = _WithSlivers(day, Grid.even(day, SPACING), no_trips() if trips is None else trips, rows, forfeit, halt)
    master.slivers = _SLIVER * master.grid.supply(day.trucks)
    working, price = day.trucks["number"], partial(improving_trips, day, halt=halt)
    found: list[Duals] = []
    for fleet in fleets:
        master.restrict(day._replace(trucks=day.trucks.repeat(fleet[working])))
        for duals in generate_columns(master, price, lambda low, high: high - low < NEAR_ENOUGH):  # noqa: B007
            if stop_requested():
                break
        found.append(duals)
        if stop_requested():
            break

    fixed = np.array([duals.value(day._replace(trucks=day.trucks[:0])) for duals in found])
    per_truck = np.tile(idle, (len(found), 1))
    for place, kind in enumerate(working):
        alone = day._replace(trucks=day.trucks[[place]])
        per_truck[:, kind] += [duals.value(alone) for duals in found] - fixed
    master.drop_trips(8 * len(day.cars))
    return FleetBounds(fixed, per_truck, forfeit, master.trips)
