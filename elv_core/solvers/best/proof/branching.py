"""Ways to split the plans in two, so that the programme's fractions fall in neither part.

Each counts something whole: a kind's trips, those in one part of the day, the cars left, whether a kind takes a car,
or whether two cars share a trip (Ryan and Foster). One side has at most so many, and the other more.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from elv_core.solvers.best.bound.rows import ANY_KIND, Rows
from elv_core.solvers.best.kernels import Flags, Floats, Records
from elv_core.solvers.best.trips.instance import Instance
from elv_core.solvers.best.trips.trip import NO_CAR

WHOLE = 1e-4


class Count(NamedTuple):
    """The trips of a kind that carry at least so many of these cars; with `at_least` 0, how many of them are left."""

    cars: tuple[int, ...]
    at_least: int
    kind: int = ANY_KIND

    def sides(self, day: Instance, value: float) -> tuple[Rows, Rows]:
        """At most the whole number under `value`, and more."""
        most = math.ceil(value - WHOLE) - 1
        return self._row(day, -1, -most), self._row(day, 1, most + 1)

    def _row(self, day: Instance, sign: int, least: int) -> Rows:
        members = np.zeros(len(day.cars), bool)
        members[list(self.cars)] = True
        by_count = [sign * (0 < self.at_least <= count) for count in (1, 2, 3)]
        return Rows.one(members, by_count, least, self.kind, if_left=sign * (self.at_least == 0))


def allows(side: Rows, trips: Records) -> Flags:
    """Which trips a plan on this side may use."""
    (members,), (terms,), (coefficients,) = side.members, side.terms, side.on_trips(trips)
    allowed: Flags = coefficients >= min(0, terms["least"])
    # If a trip must hold all of the cars, no other can hold any.
    if terms["least"] == 1 and not terms["if_left"] and terms["by_count"].argmax() == members.sum():
        allowed &= (coefficients > 0) | ~members[trips["cars"]].any(axis=1)
    return allowed


def totals(day: Instance) -> list[Count]:
    """Counts over many cars. They move the bound most, since whole trips seldom fill a shift as fractions do."""
    cars, everyone = day.cars, tuple(range(len(day.cars)))
    groups = [cars["closes"] <= minute for minute in np.quantile(cars["closes"], (0.2, 0.5, 1), method="lower")]
    groups += [cars["opens"] >= minute for minute in np.quantile(cars["opens"], (0.5, 0.8), method="higher")]
    sets = dict.fromkeys(tuple(np.flatnonzero(group).tolist()) for group in groups)
    kinds = (ANY_KIND, *range(len(day.kinds) if len(day.kinds) > 1 else 0))
    return [
        *(Count(members, 1, kind) for members, kind in itertools.product(sets, kinds)),
        *(Count(members, 0) for members in sets),
        *(Count(everyone, at_least, kind) for at_least, kind in itertools.product((2, 3), kinds)),
    ]


def values_of(counts: list[Count], day: Instance, trips: Records, shares: Floats, left: Floats) -> dict[Count, float]:
    rows = Rows.none(len(day.cars)).joined(*(count.sides(day, 1)[1] for count in counts))
    values = np.einsum("rt,t", rows.on_trips(trips), shares) + np.einsum("rc,c", rows.on_cars_left(), left)
    return dict(zip(counts, values.tolist(), strict=True))


def details(day: Instance, trips: Records, shares: Floats) -> dict[Count, float]:
    """The value of each count over one car or two that is not zero. When all are whole, so are the loads."""
    values: Counter[Count] = Counter()
    for load, kind, share in zip(trips["cars"].tolist(), trips["kind"].tolist(), shares.tolist(), strict=True):
        for count in _counts_in(sorted(set(load) - {NO_CAR}), {ANY_KIND, kind if len(day.kinds) > 1 else ANY_KIND}):
            values[count] += share
    return dict(values)


def _counts_in(load: list[int], kinds: set[int]) -> Iterator[Count]:
    yield from (Count(pair, 2) for pair in itertools.combinations(load, 2))
    yield from (Count((car,), 1, kind) for car in load for kind in kinds)


def most_fractional(values: dict[Count, float], most: int) -> list[tuple[Count, float]]:
    fractional = [(count, value) for count, value in values.items() if abs(value - round(value)) > WHOLE]
    return sorted(fractional, key=lambda entry: abs(entry[1] % 1 - 0.5))[:most]
