"""The linear programme over the trips found so far. Each car is collected once or left at its price."""

from typing import Any, NamedTuple

import highspy
import numpy as np

from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.grid import Grid
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.kernels import Flags, Floats, HaltedError, Ints, Records
from elv_core.solvers.best.trips.instance import Instance
from elv_core.solvers.best.trips.trip import NO_CAR, no_trips

_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",
    "simplex_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}
_NOTHING = np.zeros(0, np.int32)
IN_USE = 1e-6


class Snapshot(NamedTuple):
    model: Any
    basis: Any
    trips: Records
    rows: Rows


class Master:
    """Its rows are the cars, the kinds' caps on trips, the grid's knots, and then `rows`.

    Its columns are the cars left, two that pay `penalty` to meet added rows, the grid's free moves, and then `trips`.
    The first added row has one of the two to itself, so that its multiplier is limited by nothing else.
    """

    def __init__(self, day: Instance, grid: Grid, trips: Records, rows: Rows, penalty: float, halt: Flags) -> None:
        self.day, self.grid, self.halt, self._penalty = day, grid, halt, penalty
        cars = len(day.cars)
        self.trips, self.rows, self._capped = no_trips(), Rows.none(cars), day.kinds["most_trips"] < cars
        self.pivots = 0  # of the last solve
        self._first_knot = cars + len(day.kinds)
        self._first_added = self._first_knot + grid.size
        self._lp = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self._lp.setOptionValue(name, value)
        self._lp.addRows(self._first_added, *self._row_bounds(), 0, _NOTHING, _NOTHING, np.zeros(0))
        self._add_columns(day.prices, np.arange(cars)[:, None], np.ones((cars, 1)))
        self._add_columns(np.full(2, penalty), np.zeros((2, 1), np.int64), np.zeros((2, 1)))
        knots, shares = grid.free_moves()
        self._add_columns(np.zeros(len(knots)), self._first_knot + knots, shares)
        self._first_trip = self._lp.getNumCol()
        self.add_rows(rows)
        self.add_trips(trips)

    def restrict(self, rest: Instance) -> None:
        """Go on with this part of the day: the same but for some trucks, and the cars that they took."""
        self.day = rest
        rows = np.arange(self._first_added, dtype=np.int32)
        self._lp.changeRowsBounds(len(rows), rows, *self._row_bounds())  # type: ignore[attr-defined]

    def solve(self) -> float:
        """The programme's value, which is no bound until no trip is missing."""
        spell = 0.1 + min(0.6, len(self.day.cars) / 1000)  # seconds: HiGHS cannot watch `halt`
        self.pivots = 0
        while not self.halt[0]:
            self._lp.setOptionValue("time_limit", self._lp.getRunTime() + spell)
            self._lp.run()
            self.pivots += self._lp.getInfo().simplex_iteration_count
            if self._lp.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
                return self._lp.getObjectiveValue()
        raise HaltedError

    def duals(self) -> Duals:
        """They keep all that `Duals` promises whatever HiGHS returned, but trips may have negative reduced costs."""
        day, duals = self.day, self._row_duals()
        multipliers = np.clip(duals[self._first_added :], 0, self._penalty)
        fees = np.maximum(0.0, -duals[len(day.cars) : self._first_knot]) * self._capped
        rent = self.grid.rent(duals[self._first_knot : self._first_added])
        found = Duals(duals[: len(day.cars)] * self._in_play, rent, fees, self.rows, multipliers)
        np.minimum(found.worth, found.prices(day), out=found.worth)
        return found

    def solution(self) -> tuple[Records, Floats, Floats]:
        """The trips in use, how much of each, and how much of each car is left off the trucks."""
        values = np.array(self._lp.getSolution().col_value)
        used = values[self._first_trip :] > IN_USE
        return self.trips[used], values[self._first_trip :][used], values[: len(self.day.cars)]

    def add_trips(self, trips: Records) -> None:
        knots, shares = self.grid.flow(trips["stage"], trips["depart"], trips["stage"], trips["done"])
        added = np.broadcast_to(self._first_added + np.arange(len(self.rows.terms)), (len(trips), len(self.rows.terms)))
        rows = (trips["cars"], len(self.day.cars) + trips["kind"], self._first_knot + knots, added)
        values = (trips["cars"] != NO_CAR, self._capped[trips["kind"]], shares, self.rows.on_trips(trips).T)
        self._add_columns(trips["cost"], np.column_stack(rows), np.column_stack(values))
        self.trips = np.concatenate((self.trips, trips))

    def add_rows(self, rows: Rows) -> None:
        count, cars = len(rows.terms), len(self.day.cars)
        matrix = np.zeros((count, self._first_trip + len(self.trips)))
        matrix[:, :cars], matrix[:, self._first_trip :] = rows.on_cars_left(), rows.on_trips(self.trips)
        is_first = len(self.rows.terms) + np.arange(count) == 0
        matrix[:, cars], matrix[:, cars + 1] = is_first, ~is_first
        which, columns = np.nonzero(matrix)
        starts = np.searchsorted(which, np.arange(count)).astype(np.int32)
        bounds = rows.terms["least"].astype(float), np.full(count, np.inf)
        self._lp.addRows(count, *bounds, len(columns), starts, columns.astype(np.int32), matrix[which, columns])
        self.rows = self.rows.joined(rows)

    def drop_trips(self, most: int, wanted: Flags | bool = True) -> None:
        """Keep the wanted ones of least reduced cost, and all that the basis needs."""
        costs = np.array(self._lp.getSolution().col_dual[self._first_trip :])
        keep = (costs < IN_USE) | (wanted & (np.argsort(np.argsort(np.where(wanted, costs, np.inf))) < most))
        dropped = self._first_trip + np.flatnonzero(~keep).astype(np.int32)
        self._lp.deleteCols(len(dropped), dropped)
        self.trips = self.trips[keep]

    def drop_slack_cuts(self) -> None:
        slack = np.array(self._lp.getSolution().row_value[self._first_added :]) - self.rows.terms["least"]
        keep = (slack < IN_USE) | ~self.rows.terms["is_cut"]
        dropped = self._first_added + np.flatnonzero(~keep).astype(np.int32)
        self._lp.deleteRows(len(dropped), dropped)
        self.rows = self.rows.only(keep)

    def regridded(self, grid: Grid) -> "Master":
        return Master(self.day, grid, self.trips, self.rows, self._penalty, self.halt)

    def snapshot(self) -> Snapshot:
        return Snapshot(self._lp.getLp(), self._lp.getBasis(), self.trips, self.rows)

    def restore(self, snapshot: Snapshot) -> None:
        self._lp.passModel(snapshot.model)
        self._lp.setBasis(snapshot.basis)
        self.trips, self.rows = snapshot.trips, snapshot.rows

    def _row_duals(self) -> Floats:
        duals: Floats = np.nan_to_num(np.array(self._lp.getSolution().row_dual))
        return duals

    @property
    def _in_play(self) -> Flags:
        """The cars that cost something, or that a truck may take."""
        in_play: Flags = (self.day.prices > 0) | self.day.fits[:, 0].any(axis=0)
        return in_play

    def _row_bounds(self) -> tuple[Floats, Floats]:
        trucks, kinds = self.day.trucks, len(self.day.kinds)
        caps = np.bincount(trucks["kind"], trucks["most_trips"], kinds), np.full(kinds, -np.inf)
        upper, lower = (np.concatenate((self._in_play, cap, self.grid.supply(trucks)), dtype=float) for cap in caps)
        return lower, upper

    def _add_columns(self, costs: Floats, rows: Ints, values: Floats) -> None:
        count, height, given = len(costs), self._lp.getNumRow(), values != 0
        # A short trip starts and ends beside the same knot, and HiGHS wants each entry once.
        cells, cell_of = np.unique((np.arange(count)[:, None] * height + rows)[given], return_inverse=True)
        sums = np.bincount(cell_of, values[given]).astype(float)
        filled = np.abs(sums) > 1e-9
        columns, indices = np.divmod(cells[filled], height)
        starts = np.searchsorted(columns, np.arange(count)).astype(np.int32)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._lp.addCols(count, costs.copy(), *bounds, len(indices), starts, indices.astype(np.int32), sums[filled])
