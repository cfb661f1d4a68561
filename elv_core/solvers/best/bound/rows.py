"""Rows that are added to the linear programme: cuts, branches and the count of uncollected cars.

All have one form. A row names a set of cars. A trip counts by how many of them it carries, and each of them that is
left off the trucks counts too. The sum must be at least so much.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from elv_core.solvers.best.kernels import Flags, Floats, Records, kernel

ANY_KIND = -1

_TERMS = np.dtype(
    [("by_count", "i8", (4,)), ("if_left", "i8"), ("least", "i8"), ("kind", "i8"), ("is_cut", "?")], align=True
)


class Rows(NamedTuple):
    members: NDArray[np.uint8]  # by row and car, with a last column of zeros for NO_CAR
    terms: Records

    @classmethod
    def none(cls, cars: int) -> Self:
        return cls(np.zeros((0, cars + 1), np.uint8), np.zeros(0, _TERMS))

    @classmethod
    def one(cls, members: Flags, by_count: Sequence[int], least: int, kind: int = ANY_KIND, if_left: int = 0) -> Self:
        """`by_count` is for trips with one, two and three of the members. Trips of another kind count nothing."""
        terms = np.array([((0, *by_count), if_left, least, kind, False)], _TERMS)
        return cls(np.append(members, False).astype(np.uint8)[None], terms)

    def joined(self, *others: "Rows") -> "Rows":
        return Rows._make(np.concatenate(arrays) for arrays in zip(self, *others, strict=True))

    def only(self, which: Flags) -> "Rows":
        return Rows(self.members[which], self.terms[which])

    def on_trips(self, trips: Records) -> NDArray[np.int8]:
        """The coefficients, by row and trip."""
        coefficients = np.empty((len(self.terms), len(trips)), np.int8)
        _count(self.members, self.terms, trips, coefficients)
        return coefficients

    def on_cars_left(self) -> Floats:
        coefficients: Floats = self.members[:, :-1] * self.terms["if_left"][:, None].astype(float)
        return coefficients


@kernel
def _count(members: NDArray[np.uint8], terms: Records, trips: Records, coefficients: NDArray[np.int8]) -> None:
    for row in range(len(terms)):
        member, term = members[row], terms[row]
        for index in range(len(trips)):
            trip = trips[index]
            count = member[trip.cars[0]] + member[trip.cars[1]] + member[trip.cars[2]]
            coefficients[row, index] = term.by_count[count] * ((term.kind == ANY_KIND) | (term.kind == trip.kind))
