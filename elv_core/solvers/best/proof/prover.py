"""The half of the solver that raises the bound. Each function yields between steps, so that it can share a core."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from elv_core.solvers.best.bound.aggregation import pooled
from elv_core.solvers.best.bound.master import Duals, Master, part_loads, shortlist
from elv_core.solvers.best.bound.uncollected import bound_shortfall
from elv_core.solvers.best.incumbent import Board
from elv_core.solvers.best.kernels import Ints
from elv_core.solvers.best.proof.completion_bounds import look_ahead
from elv_core.solvers.best.proof.labelling import best_plan, new_states, sweep
from elv_core.solvers.best.search.candidates import guide_from
from elv_core.solvers.best.trips.instance import Day

SPACINGS = (30, 10, 3)  # minutes between knots: each programme starts from the trips of the one before
MOST_KNOTS = 1500
FEW_KINDS = 5
SWEEP_SPANS, SWEEP_CARS, SWEEP_TRIPS = 8, 128, 30_000


def prove(board: Board) -> Iterator[None]:
    if len(board.day.kinds) > FEW_KINDS:
        yield from _relax(board, *pooled(board.day))
    duals = yield from _relax(board, board.day, np.arange(len(board.day.kinds)))
    progress = board.progress()
    if progress.uncollected and (progress.lower_bound or 0) < 0.95 * progress.total:
        yield from bound_shortfall(board)
    if _can_sweep(board.day):
        yield from _sweep_ever_wider(board, duals)


def _relax(board: Board, day: Day, kind_of: Ints) -> Generator[None, None, Duals]:
    """Solve the linear programme at ever closer knots. `kind_of` gives the kind in `day` of each of the board's."""
    finest = math.ceil((day.kinds["end"] - day.kinds["start"]).sum() / MOST_KNOTS)
    trips = board.trips
    trips["kind"] = kind_of[trips["kind"]]
    for spacing in sorted({max(spacing, finest) for spacing in SPACINGS}, reverse=True):
        master = Master(day, spacing, trips)
        for duals in master.generate_columns(board.run, board.halt, lambda value: 0.02 * (board.score - value)):
            board.post_bound(duals.value(day))
            yield
        trips = master.promising(6 * len(day.cars))
        promising, _ = shortlist(day, duals, np.inf, 60 * len(day.cars), board.halt)
        promising = np.concatenate((promising, part_loads(day, duals, 15 * len(day.cars), board.halt)))
        board.duals = Duals(duals.worth, duals.rent[kind_of], duals.trip_fee[kind_of])
        board.guide = guide_from(day, board.duals, promising)
        yield
        if not duals.rent.any():
            break  # time is free, so closer knots would change nothing
    return duals


def _can_sweep(day: Day) -> bool:
    spans_a_truck = np.bincount(day.spans["truck"], minlength=len(day.trips_left))
    shares_a_cap = np.any((spans_a_truck > 1) & (day.trips_left < len(day.cars)))
    open_cars = int(day.fits.any(axis=(0, 1)).sum())
    return len(day.spans) <= SWEEP_SPANS and open_cars <= SWEEP_CARS and not shares_a_cap


def _sweep_ever_wider(board: Board, duals: Duals) -> Iterator[None]:
    """Sweep within a growing budget of the bound. Each round that finds no plan raises the bound by its budget."""
    day, floor = board.day, duals.value(board.day)
    trips, ceiling = shortlist(day, duals, board.score - floor, SWEEP_TRIPS, board.halt)
    budget = min(2.0, ceiling)
    while board.bound < floor + ceiling - 1e-6:
        gap = board.score - floor
        budget = min(ceiling, gap if gap < 1.25 * budget else budget)
        affordable = trips[trips["reduced_cost"] < budget]
        outlook = look_ahead(day, duals, affordable)
        states = new_states(outlook, floor + budget, budget)
        finished = sweep(outlook, states, board.halt)
        board.post_plan(best_plan(outlook, states, affordable))
        if not finished:
            return
        board.post_bound(min(floor + budget, float(states.rows[states.tally[1]]["score"])))
        # States grow as about the fifth power of the budget, so this makes each round four times the last.
        budget *= 1.3 if states.tally[0] > 5_000 else 2
        yield
