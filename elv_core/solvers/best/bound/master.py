"""The lower bound: a linear programme over all trips, solved by column generation.

Each car is collected once or left at its price. Each kind of span is a flow along its shift, through knots a few
minutes apart; a trip that starts or ends between two knots is shared between them in proportion. Every real plan
meets these rows whatever the spacing, so a coarse spacing is quicker and never wrong.

The bound is not read from the LP solver. It is the value of duals that pricing has checked against every trip.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import highspy
import numpy as np

from elv_core.model.units import MINUTES_A_DAY
from elv_core.solvers.best.bound.pricing import cheapest_trips
from elv_core.solvers.best.kernels import Flags, Floats, Ints, Records
from elv_core.solvers.best.trips.instance import Day
from elv_core.solvers.best.trips.trip import NO_CAR, no_trips, without_dominated
from elv_core.solvers.contract import Run

PRIMAL_SIMPLEX = 4
SECONDS_UNWATCHED = 0.2  # HiGHS cannot watch `halt`, so it runs in short spells


class HaltedError(Exception):
    """The solve was stopped before all trips were priced, so nothing is proven."""


@dataclass(frozen=True)
class Duals:
    worth: Floats  # by car, at most its price
    rent: Floats  # by kind and minute, never falling
    trip_fee: Floats  # by kind: what a cap on trips adds to each

    def value(self, day: Day) -> float:
        """With no negative reduced cost, a plan scores at least this plus its trips' reduced costs."""
        kinds, trips_left = day.spans["kind"], day.trips_left[day.spans["truck"]]
        rents = self.rent[kinds, day.spans["end"]] - self.rent[kinds, day.spans["start"]]
        return float(self.worth.sum() - rents.sum() - self.trip_fee[kinds] @ trips_left)

    def price(self, day: Day, below: float, most: int, halt: Flags) -> Records:
        """By kind and first car, the `most` trips of least reduced cost under `below`: see `cheapest_trips`."""
        found = []
        for kind, fee in enumerate(self.trip_fee):
            found.append(cheapest_trips(day, kind, self.worth, self.rent[kind], below - fee, most, halt))
            found[-1]["reduced_cost"] += fee
            if halt[0]:
                raise HaltedError
        return np.stack(found)

    def repaired(self, priced: Records) -> "Duals":
        """Duals under which no trip has a negative reduced cost: each first car gives up what its best trip gained."""
        return Duals(self.worth + priced["reduced_cost"].min(axis=(0, 2), initial=0.0), self.rent, self.trip_fee)


def real_trips(priced: Records) -> Records:
    trips: Records = priced[priced["cars"][..., 0] != NO_CAR]
    return trips


def shortlist(day: Day, duals: Duals, below: float, most: int, halt: Flags) -> tuple[Records, float]:
    """At most `most` trips of least reduced cost, and the reduced cost under which none is missing."""
    per_row = max(4, min(1000, 3 * most // (len(day.cars) * len(day.kinds))))
    priced = duals.price(day, below, per_row, halt)
    ceiling = float(priced["reduced_cost"].max(axis=2).min())
    trips = without_dominated(real_trips(priced))
    trips = trips[np.argsort(trips["reduced_cost"], kind="stable")]
    return trips[:most], min(ceiling, float(trips["reduced_cost"][most])) if len(trips) > most else ceiling


def part_loads(day: Day, duals: Duals, pairs: int, halt: Flags) -> Records:
    """The best trips of two cars, and all of one. They rank low, yet a real plan needs a few to come out even."""
    found = []
    for cars, most in ((2, pairs), (1, len(day.cars) * len(day.kinds))):
        fewer_places = day._replace(fits=day.fits & (np.arange(3) < cars)[:, None])
        found.append(shortlist(fewer_places, duals, np.inf, most, halt)[0])
    return np.concatenate(found)


def _keys(trips: Records) -> set[tuple[int, ...]]:
    return set(map(tuple, np.column_stack((trips["cars"], trips["kind"], trips["depart"])).tolist()))


class Master:
    """The linear programme over the trips found so far."""

    def __init__(self, day: Day, spacing: int, trips: Records) -> None:
        self._day, self._spacing = day, spacing
        kinds, cars = day.kinds, len(day.cars)
        knots = (kinds["end"] - kinds["start"]) // spacing + 2
        self._first_knot = cars + len(kinds) + np.cumsum(knots) - knots
        self._last_knot = self._first_knot + knots - 1
        self._capped = kinds["most_trips"] < cars
        self._trips, self._keys = no_trips(), _keys(no_trips())
        self._lp = highspy.Highs()  # type: ignore[no-untyped-call]
        self._lp.silent()
        self._lp.setOptionValue("presolve", "off")
        self._lp.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
        self._add_rows(int(self._last_knot[-1]) + 1)
        self._add_columns(day.prices, np.arange(cars)[:, None], np.ones((cars, 1)))
        idle = np.setdiff1d(np.arange(self._first_knot[0], self._last_knot[-1]), self._last_knot)
        self._add_columns(np.zeros(len(idle)), np.column_stack((idle, idle + 1)), np.tile([1.0, -1.0], (len(idle), 1)))
        self._first_trip = self._lp.getNumCol()
        self._add(trips)

    def generate_columns(self, run: Run, halt: Flags, near_enough: Callable[[float], float]) -> Iterator[Duals]:
        """Add the trips that the programme lacks, and after each round yield the best duals met so far.

        It ends once their bound is within `near_enough(value)` of the programme's value, which no bound can pass.
        """
        day, best = self._day, None
        while True:
            value, duals = self._solve(run, halt)
            priced = duals.price(day, -1e-9, 2, halt)
            repaired, missing = duals.repaired(priced), real_trips(priced)
            if best is None or repaired.value(day) > best.value(day):
                best = repaired
            yield best
            # The LP solver's tolerance can make a trip seem to gain that is in already.
            if _keys(missing) <= self._keys or value - best.value(day) < near_enough(value):
                return
            self._add(missing)

    def promising(self, most: int) -> Records:
        """The trips of least reduced cost, those in use among them."""
        return self._trips[np.argsort(self._lp.getSolution().col_dual[self._first_trip :])[:most]]

    def shares_left(self) -> Floats:
        """How much of each car the programme leaves off the trucks."""
        return np.array(self._lp.getSolution().col_value[: len(self._day.cars)])

    def _add(self, trips: Records) -> None:
        kinds = trips["kind"].astype(np.int64)
        knots, shares = self._flow(kinds, trips["depart"], trips["depart"] + trips["minutes"])
        rows = np.column_stack((np.maximum(trips["cars"], 0), len(self._day.cars) + kinds, knots))
        self._add_columns(trips["cost"], rows, np.column_stack((trips["cars"] != NO_CAR, self._capped[kinds], shares)))
        self._trips = np.concatenate((self._trips, trips))
        self._keys |= _keys(trips)

    def _solve(self, run: Run, halt: Flags) -> tuple[float, Duals]:
        """The programme's value, which is no bound until no trip is missing, and its duals."""
        while not halt[0]:
            self._lp.setOptionValue("time_limit", self._lp.getRunTime() + min(SECONDS_UNWATCHED, run.seconds_left))
            if self._lp.run() == highspy.HighsStatus.kError:
                break
            if self._lp.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
                return self._lp.getObjectiveValue(), self._duals()
        raise HaltedError

    def _duals(self) -> Duals:
        day, cars = self._day, len(self._day.cars)
        duals = np.nan_to_num(np.array(self._lp.getSolution().row_dual))
        rent = np.empty((len(day.kinds), MINUTES_A_DAY + 1))
        for kind, start in enumerate(day.kinds["start"]):
            at_knots = np.maximum.accumulate(duals[self._first_knot[kind] : self._last_knot[kind] + 1])
            minutes = start + self._spacing * np.arange(len(at_knots))
            rent[kind] = np.interp(np.arange(MINUTES_A_DAY + 1), minutes, at_knots - at_knots[0])
        fees = np.maximum(0.0, -duals[cars : cars + len(day.kinds)]) * self._capped
        return Duals(np.minimum(duals[:cars], day.prices), rent, fees)

    def _flow(self, kinds: Ints, starts: Ints, ends: Ints) -> tuple[Ints, Floats]:
        """The knots' rows and coefficients of a unit that leaves at `starts` and returns at `ends`."""
        knot, past = np.divmod(np.column_stack((starts, ends)) - self._day.kinds["start"][kinds, None], self._spacing)
        rows, later = self._first_knot[kinds, None] + knot, past / self._spacing
        return np.hstack((rows, rows + 1)), np.hstack((1 - later, later)) * [1, -1, 1, -1]

    def _add_rows(self, count: int) -> None:
        spans, cars = self._day.spans, len(self._day.cars)
        rows, shares = self._flow(spans["kind"], spans["start"], spans["end"])
        upper = np.bincount(rows.ravel(), shares.ravel(), count).astype(float)
        upper[:cars] = 1
        lower, caps = upper.copy(), slice(cars, cars + len(self._day.kinds))
        lower[caps], upper[caps] = -np.inf, np.bincount(spans["kind"], self._day.trips_left[spans["truck"]])
        nothing = np.zeros(0, np.int32)
        self._lp.addRows(count, lower, upper, 0, nothing, nothing, np.zeros(0))

    def _add_columns(self, costs: Floats, rows: Ints, values: Floats) -> None:
        count, height = len(costs), self._lp.getNumRow()
        # A short trip starts and ends beside the same knot, and HiGHS wants each entry once.
        cells, cell_of = np.unique((np.arange(count)[:, None] * height + rows).ravel(), return_inverse=True)
        sums = np.bincount(cell_of, values.ravel()).astype(float)
        filled = np.abs(sums) > 1e-9
        columns, indices = np.divmod(cells[filled], height)
        starts = np.searchsorted(columns, np.arange(count)).astype(np.int32)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._lp.addCols(count, costs.copy(), *bounds, len(indices), starts, indices.astype(np.int32), sums[filled])
