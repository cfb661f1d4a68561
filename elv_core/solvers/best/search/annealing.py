"""The half of the solver that finds plans. Each function yields between steps, so that it can share a core."""

import random
from collections.abc import Iterator

from elv_core.solvers.best.bound.master import Duals, shortlist
from elv_core.solvers.best.incumbent import Board
from elv_core.solvers.best.proof.selection import select
from elv_core.solvers.best.search.candidates import Guide
from elv_core.solvers.best.search.ruin_and_recreate import anneal
from elv_core.solvers.best.search.solution import fleet_of, trips_of

HOT, COLD = 0.04, 0.002  # the worsening that is often accepted, as a share of a trip's cost
STEPS = 10_000  # between two looks at the clock
SELECTION_TRIPS = 1500


def improve(board: Board, first_guide: Guide, rng: random.Random, *, selecting: bool) -> Iterator[None]:
    """Anneal again and again from the best plan, each time for twice as long, and between times try for a proof."""
    seconds = max(0.05, (len(board.day.cars) / 90) ** 2)
    while True:
        left = board.run.seconds_left
        yield from _cool(board, first_guide, rng, seconds if left > 2 * seconds else left)
        if selecting and board.duals:
            _try_selection(board, board.duals, 2 * seconds)
        seconds *= 2
        yield


def _cool(board: Board, first_guide: Guide, rng: random.Random, seconds: float) -> Iterator[None]:
    day, began = board.day, board.run.seconds
    current, best = fleet_of(day, board.trips), fleet_of(day, board.trips)
    spent = 0.0
    while spent < 1:
        heat = HOT * (COLD / HOT) ** spent
        anneal(day, board.guide or first_guide, current, best, STEPS, heat, rng.getrandbits(31))
        if best.score[0] < board.score:
            board.post_plan(trips_of(best))
        yield
        spent = (board.run.seconds - began) / max(seconds, 1e-3)


def _try_selection(board: Board, duals: Duals, seconds: float) -> None:
    floor = duals.value(board.day)
    trips, ceiling = shortlist(board.day, duals, board.score - floor, SELECTION_TRIPS, board.halt)
    # A shortlist that covers little of the gap holds neither a proof nor, as a rule, a better plan.
    if ceiling >= (board.score - floor) / 2:
        seconds = min(seconds, board.run.seconds_left)
        select(board, duals, trips[trips["reduced_cost"] < ceiling], floor + ceiling, seconds)
