"""Compile every kernel, or load it from the cache, before any clock starts."""

import random

import numpy as np

from elv_core.model.cars import Car
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.model.travel import TravelTable
from elv_core.solvers.best.bound.master import Master, shortlist
from elv_core.solvers.best.incumbent import Board
from elv_core.solvers.best.proof.completion_bounds import look_ahead
from elv_core.solvers.best.proof.labelling import new_states, sweep
from elv_core.solvers.best.search.annealing import improve
from elv_core.solvers.best.search.candidates import neighbour_guide
from elv_core.solvers.best.trips.instance import encode
from elv_core.solvers.best.trips.trip import no_trips
from elv_core.solvers.contract import Options, Run


def warm_up() -> None:
    legs, cars = np.ones((3, 3)), (Car("", 0, 1000, broker_price=500.0),) * 2
    encoding = encode(Problem(cars, Settings(), TravelTable(legs, legs, "matrix"), (None,)))
    day, board = encoding.day, Board(encoding, Run(Options(time_limit=86_400)), no_trips())
    next(improve(board, neighbour_guide(day), random.Random(0), selecting=False))
    duals = next(Master(day, 60, no_trips()).generate_columns(board.run, board.halt, lambda value: 0.0))
    outlook = look_ahead(day, duals, shortlist(day, duals, 0.0, 10, board.halt)[0])
    sweep(outlook, new_states(outlook, 0.0, 1.0), board.halt)
