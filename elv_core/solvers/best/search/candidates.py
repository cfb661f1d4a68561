"""The loads that the search tries: at first those of neighbouring cars, then those that the duals favour."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from elv_core.model.units import MINUTES_A_DAY
from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.pricing import cheapest_trips
from elv_core.solvers.best.kernels import NEVER, Flags, Floats, Ints, Records, kernel
from elv_core.solvers.best.trips.instance import MINUTES, Instance
from elv_core.solvers.best.trips.trip import NO_CAR, TRIP, make_trip, sum_over

NEIGHBOURS = 8
LOADS_A_CAR = (1, 30, 120)  # of one, two and three cars


class Candidates(NamedTuple):
    loads: NDArray[np.int32]  # most promising first
    by_car: NDArray[np.int32]  # each car's best loads, padded with NO_CAR
    worth: Floats
    rent: Floats
    scale: float  # what a usual trip costs, in dollars


def favoured_by(duals: Duals, day: Instance, halt: Flags) -> Candidates:
    """Trips of one and two cars rank low, yet a real plan needs a few to come out even, so each has a quota."""
    trips = []
    for cars, quota in ((3, 40), (2, 15), (1, len(day.stages))):
        fewer_places = day._replace(fits=day.fits & (np.arange(3) < cars)[:, None])
        trips.append(cheapest_trips(fewer_places, duals, NEVER, quota * len(day.cars), halt)[0])
    return ranked(day, duals.worth, duals.rent, np.concatenate(trips))


def ranked(day: Instance, worth: Floats, rent: Floats, trips: Records) -> Candidates:
    before_credit = trips["cost"] + day.idle_penalty * trips["minutes"]
    scale = float(np.median(before_credit)) if len(trips) else 0.0
    alone = np.column_stack((np.arange(len(day.cars)), np.full((len(day.cars), 2), NO_CAR)))
    loads = np.vstack((trips["cars"][np.argsort(trips["reduced_cost"], kind="stable")], alone))
    _, firsts = np.unique(loads @ (len(day.cars) + 1) ** np.arange(3), return_index=True)
    loads = np.ascontiguousarray(loads[np.sort(firsts)], np.int32)
    by_car = np.full((len(day.cars), sum(LOADS_A_CAR), 3), NO_CAR, np.int32)
    _file_by_car(loads, by_car, np.zeros((len(day.cars), 3), np.int64))
    return Candidates(loads, by_car, worth, rent, max(scale, 1.0))


def neighbours(day: Instance) -> Candidates:
    """Candidates that need no linear programme: each car with its nearest cars in place and time, at a flat rent."""
    cars = len(day.cars)
    apart = np.maximum(day.minutes[:cars, :cars], day.km[:cars, :cars], dtype=np.float32)
    apart += np.maximum(0, (day.cars["opens"] - day.cars["closes"][:, None] + 60).astype(np.float32)) / 4
    apart[day.cars["closes"] < day.cars["opens"][:, None] + 20] += MINUTES_A_DAY
    apart[:, ~day.fits[:, 1].any(axis=0)] = np.inf
    np.fill_diagonal(apart, np.inf)
    count = min(NEIGHBOURS, cars - 1)
    near = np.column_stack((np.argpartition(apart, count, axis=1)[:, :count], np.full(cars, NO_CAR)))
    # The second and third car, as columns of `near`. Its last column is the empty place.
    tails = [(count, count), *(pair for pair in itertools.permutations(range(count + 1), 2) if pair[0] < count)]
    trips = np.zeros((cars, len(tails)), TRIP)
    trips["cars"][..., 0], trips["cars"][..., 1:] = np.arange(cars)[:, None], near[:, tails]
    rent = np.tile(0.3 * np.arange(MINUTES), (len(day.stages), 1))
    _rank_by_saving(day, trips.reshape(-1))
    return ranked(day, day.prices, rent, trips[trips["reduced_cost"] < NEVER])


@kernel
def _rank_by_saving(day: Instance, trips: Records) -> None:
    for trip in trips:
        trip.reduced_cost = NEVER
        for kind in range(len(day.kinds) if trip.cars[0] != trip.cars[2] else 0):
            if make_trip(day, kind, trip):
                trip.reduced_cost = trip.cost - sum_over(day.prices, trip)
                break


@kernel
def _file_by_car(loads: NDArray[np.int32], by_car: NDArray[np.int32], filed: Ints) -> None:
    for load in loads:
        others = (load[1] != NO_CAR) + (load[2] != NO_CAR)
        for car in load[: others + 1]:
            if filed[car, others] < LOADS_A_CAR[others]:
                for place in range(3):
                    by_car[car, filed[car, 0] + filed[car, 1] + filed[car, 2], place] = load[place]
                filed[car, others] += 1
