"""Prices on cars and on truck time, and the bound that they give.

A trip's reduced cost is its cost and fee, plus the rent of the minutes that it takes, less the worth of its cars and
its credit from added rows. If none is negative, a plan scores at least `value` plus its trips' reduced costs.
"""

from dataclasses import dataclass, replace

import numpy as np

from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.kernels import Floats, Records
from elv_core.solvers.best.trips.instance import Instance
from elv_core.solvers.best.trips.trip import sums_over


@dataclass(frozen=True)
class Duals:
    worth: Floats  # by car, at most what `prices` says
    rent: Floats  # by stage and minute, a running sum: it falls neither with time nor over a pause
    trip_fee: Floats  # by kind: what a cap on trips adds to each
    rows: Rows
    multipliers: Floats  # by row, never negative

    def value(self, day: Instance) -> float:
        trucks, kinds = day.trucks, day.kinds[day.trucks["kind"]]
        rents = self.rent[kinds["last_stage"], trucks["end"]] - self.rent[kinds["first_stage"], trucks["start"]]
        fees = self.trip_fee[trucks["kind"]] @ trucks["most_trips"]
        return float(self.worth.sum() + self.owed - rents.sum() - fees)

    @property
    def owed(self) -> float:
        """What the added rows ask of every plan, against the credits that they give."""
        return float(self.multipliers @ self.rows.terms["least"])

    @property
    def time_is_free(self) -> bool:
        return bool(np.ptp(self.rent, axis=1).max() < 1e-6)

    def prices(self, day: Instance) -> Floats:
        """The price of leaving each car, less its credit."""
        prices: Floats = day.prices - np.einsum("r,rc", self.multipliers, self.rows.on_cars_left())
        return prices

    def before_rent(self, trips: Records) -> Floats:
        """The trips' reduced costs, but for their rent."""
        binding = self.multipliers > 0
        credits = np.einsum("r,rt", self.multipliers[binding], self.rows.only(binding).on_trips(trips))
        costs: Floats = trips["cost"] + self.trip_fee[trips["kind"]] - sums_over(self.worth, trips) - credits
        return costs

    def towards(self, other: "Duals", share: float) -> "Duals":
        """This share of the way to other duals, which have the same rows."""
        fields = ("worth", "rent", "trip_fee", "multipliers")
        return replace(
            self, **{name: (1 - share) * getattr(self, name) + share * getattr(other, name) for name in fields}
        )

    def repaired(self, priced: Records) -> "Duals":
        """Duals under which no trip has a negative reduced cost: each first car gives up what its best trip gained."""
        gains = np.zeros(len(self.worth))
        np.minimum.at(gains, priced["cars"][:, 0], priced["reduced_cost"])
        return replace(self, worth=self.worth + gains)


def better(day: Instance, duals: Duals, other: Duals | None) -> Duals:
    return other if other and other.value(day) >= duals.value(day) else duals
