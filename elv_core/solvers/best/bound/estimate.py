"""Good duals for a day so large that the simplex method would take minutes to come near them.

The rent comes from the programme of a sample of the cars and trucks. With it fixed, time drops out, and the worths
follow from Sinkhorn's scaling: each trip has a share that falls with its reduced cost, and each car's worth moves
until its shares add up to one. Pricing checks the result like any other duals, so it gives a true bound.
"""

from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from elv_core.solvers.best.bound.column_generation import generate_columns
from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.grid import Grid
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.bound.pricing import improving_trips
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.kernels import Flags, Floats, Records
from elv_core.solvers.best.trips.instance import Instance
from elv_core.solvers.best.trips.trip import no_trips, sums_over

SAMPLE = 250  # cars
SOFTNESS = (0.03, 0.02, 0.012, 0.008, 0.005, 0.004)  # in each round, as a share of a usual car's worth
REACH = 0.12  # likewise: how far a worth may rise in a round, and how dear a trip is still listed
KM_A_TRAIT = 8.0  # other hours, or other places on the truck, count as so much distance
TRIPS_A_CAR, SWEEPS, MOMENTUM = 8, 150, 0.85


def sample_duals(day: Instance, rows: Rows, penalty: float, halt: Flags) -> Generator[None, None, Duals]:
    """Each car outside the sample is worth as much as the one inside that is most like it."""
    by_kind = (np.flatnonzero(day.trucks["kind"] == kind) for kind in range(len(day.kinds)))
    trucks = np.concatenate([own[: max(1, round(len(own) * SAMPLE / len(day.cars)))] for own in by_kind])
    count = min(2 * SAMPLE, max(SAMPLE // 2, len(day.cars) * len(trucks) // len(day.trucks)))
    in_sample = np.random.default_rng(0).permutation(len(day.cars)) < count
    small = day.restricted(trucks.tolist(), in_sample)
    master = Master(small, Grid.even(day, 30), no_trips(), Rows.none(len(day.cars)), penalty, halt)
    price = partial(improving_trips, small, halt=halt)
    for duals in generate_columns(master, price, lambda bound, value: value - bound < 0.002 * abs(value)):  # noqa: B007
        yield
    unlike = day.km[: len(day.cars), np.flatnonzero(in_sample)]
    for trait in np.vstack((day.cars["step"], day.cars["size"] // 2, day.fits[:, 1:].any(axis=0))):
        unlike += KM_A_TRAIT * (trait[:, None] != trait[in_sample])
    worth = np.minimum(duals.worth[in_sample][unlike.argmin(axis=1)], day.prices)
    return Duals(worth, duals.rent, duals.trip_fee, rows, np.zeros(len(rows.terms)))


def scale_worths(day: Instance, duals: Duals, halt: Flags) -> Iterator[tuple[Duals, Records]]:
    """After each round, duals that hold for all trips, and the trips met so far with their reduced costs."""
    usual, trips = max(1.0, float(np.median(np.abs(duals.worth)))), no_trips()
    for softness in (*SOFTNESS, None):
        priced = improving_trips(day, duals, halt, TRIPS_A_CAR, REACH * usual)
        trips = np.concatenate((priced, trips))
        loads = trips["cars"] @ (len(day.cars) + 1) ** np.arange(3)
        trips = trips[np.unique(loads * len(day.stages) + trips["stage"], return_index=True)[1]]
        rents = duals.rent[trips["stage"], trips["done"]] - duals.rent[trips["stage"], trips["depart"]]
        trips["reduced_cost"] = duals.before_rent(trips) + rents
        yield duals.repaired(priced), trips
        if softness:
            highest = np.minimum(day.prices, duals.worth + REACH * usual)
            duals = replace(duals, worth=_scaled(trips, duals.worth, highest, softness * usual))


def _scaled(trips: Records, worth: Floats, highest: Floats, softness: float) -> Floats:
    costs, step = trips["reduced_cost"] + sums_over(worth, trips), np.zeros(len(worth))
    places = np.ascontiguousarray(trips["cars"].T % (len(worth) + 1), np.int64)  # NO_CAR comes last
    for _ in range(SWEEPS):
        shares = np.exp(np.clip((np.append(worth, 0.0)[places].sum(axis=0) - costs) / softness, -60, 60))
        covered = np.exp(np.clip((worth - highest) / softness, -60, 60))
        for cars in places:
            covered += np.bincount(cars, shares, len(worth) + 1)[:-1]
        step = MOMENTUM * step - softness * np.clip(np.log(covered), -3, 3) / 3
        worth = worth + step
    scaled: Floats = np.minimum(worth, highest)
    return scaled
