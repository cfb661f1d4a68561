"""Compile every kernel, or load it from the cache, before any clock starts."""

import random

import numpy as np

from elv_core.model.cars import Car
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.model.travel import TravelTable
from elv_core.solvers.best.bound.cuts import violated_cuts
from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.proof.labelling import label
from elv_core.solvers.best.proof.pool import pool_under
from elv_core.solvers.best.search.annealing import improve
from elv_core.solvers.best.trips.encoding import encode
from elv_core.solvers.best.trips.trip import no_trips
from elv_core.solvers.contract import Options, Run


def warm_up() -> None:
    legs, cars = np.ones((3, 3)), (Car("", 0, 1000, broker_price=500.0),) * 2
    encoding = encode(Problem(cars, Settings(), TravelTable(legs, legs, "matrix"), (None,)))
    day, incumbent = encoding.day, Incumbent(encoding, Run(Options(time_limit=86_400)), no_trips())
    next(improve(incumbent, random.Random(0)))
    duals = Duals(np.zeros(2), incumbent.candidates.rent, np.zeros(len(day.kinds)), Rows.none(2), np.zeros(0))
    pool, _ = pool_under(day, duals, 1000.0, 10, incumbent.halt)
    pool.price(duals)
    label(day, duals, pool, 0.0, 100, incumbent.halt)
    violated_cuts(day, pool.trips, np.zeros(len(pool.trips)), 1, np.random.default_rng(0))
