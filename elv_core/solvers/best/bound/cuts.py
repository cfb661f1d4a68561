"""Rounding cuts: rows that every plan meets and a mix of fractions of trips may not.

Each car of a set is on one trip at most. Add that up over the set, multiply by 1/2, 1/3 or 2/3, and round both sides
down (Chvátal and Gomory). A half gives the subset-row cuts. The thirds say that trips of three need as many trips to
empty the set as its size over three, rounded up.
"""

import numpy as np
from numpy.typing import NDArray

from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.kernels import Floats, Ints, Records, kernel
from elv_core.solvers.best.trips.instance import Instance
from elv_core.solvers.best.trips.trip import NO_CAR

FRACTIONS = ((1, 2), (1, 3), (2, 3))
LEAST_VIOLATION = 0.04
LARGEST_SET, MOST_CUTS = 100, 20


def violated_cuts(day: Instance, trips: Records, shares: Floats, sets: int, rng: np.random.Generator) -> Rows:
    """Grow so many sets of cars, and give the cuts on them that these shares of trips violate most."""
    cars = len(day.cars)
    loads, load_of = np.unique(np.sort(trips["cars"], axis=1), axis=0, return_inverse=True)
    ties, strengths = _faint_ties(day)
    loads, shares = np.vstack((loads, ties)), np.append(np.bincount(load_of.ravel(), shares, len(loads)), strengths)
    grown, within = np.zeros((sets, LARGEST_SET), np.int64), np.zeros((sets, LARGEST_SET, 4))
    grown[:, 0] = np.resize(rng.permutation(cars), sets)
    _grow(loads, shares, rng.uniform(0.2, 2, sets), grown, within, np.zeros(cars + 1, np.uint8), np.zeros(cars + 1))
    sizes, found = np.arange(1, LARGEST_SET + 1), {}
    for times, over in FRACTIONS:
        violations = np.einsum("gsc,c", within, np.arange(4) * times // over) - sizes * times // over
        depths = np.where(violations > LEAST_VIOLATION, violations / np.sqrt(sizes), 0)
        for each in np.flatnonzero(depths.any(axis=1)):
            last = depths[each].argmax()
            found[frozenset(grown[each, : last + 1].tolist()), times, over] = violations[each, last]
    worst = sorted(found, key=found.__getitem__, reverse=True)[:MOST_CUTS]
    return Rows.none(cars).joined(*(rounding_cut(list(members), cars, times, over) for members, times, over in worst))


def _faint_ties(day: Instance) -> tuple[NDArray[np.int32], Floats]:
    """Each car with its two nearest, as loads of next to no share, so that a set grows on where no trip leads."""
    cars = np.arange(len(day.cars))
    nearest = np.argpartition(day.km[: len(cars), : len(cars)], min(2, len(cars) - 1), axis=1)[:, :3]
    ties = np.column_stack((np.full(nearest.size, NO_CAR), np.repeat(cars, nearest.shape[1]), nearest.ravel()))
    ties = ties[ties[:, 1] != ties[:, 2]]
    return ties.astype(np.int32), 1e-5 / (1 + day.km[ties[:, 1], ties[:, 2]])


def rounding_cut(members: list[int], cars: int, times: int, over: int) -> Rows:
    in_set = np.zeros(cars, bool)
    in_set[members] = True
    cut = Rows.one(in_set, [-(count * times // over) for count in (1, 2, 3)], -(len(members) * times // over))
    cut.terms["is_cut"] = True
    return cut


@kernel
def _grow(
    loads: NDArray[np.int32],
    shares: Floats,
    tastes: Floats,
    grown: Ints,
    within: Floats,
    inside: NDArray[np.uint8],
    pull: Floats,
) -> None:
    """Grow each set from its first car by the car most tied to it, and note the shares with so many cars inside.

    Its taste is what completing a load of three counts, against completing a pair.
    """
    for each in range(len(grown)):
        for car in range(len(inside)):
            inside[car] = 0
        for size in range(grown.shape[1]):
            inside[grown[each, size]] = 1
            for car in range(len(pull)):
                pull[car] = 0
            for index in range(len(loads)):
                load = loads[index]
                count = inside[load[0]] + inside[load[1]] + inside[load[2]]
                within[each, size, count] += shares[index]
                for place in range(3 if count else 0):
                    pull[load[place]] += shares[index] * (tastes[each] if count == 2 else 1)
            best, strongest = NO_CAR, 0.0
            for car in range(len(pull) - 1):
                if pull[car] > strongest and not inside[car]:
                    best, strongest = car, pull[car]
            if best == NO_CAR or size + 1 == grown.shape[1]:
                break
            grown[each, size + 1] = best
