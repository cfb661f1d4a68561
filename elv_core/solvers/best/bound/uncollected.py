"""Bounds for a day on which cars must stay uncollected.

The linear programme collects a fraction of a car more than any plan can, and that fraction of a forfeit swamps its
bound. So the number of cars left and the total are bounded apart.
"""

import math
from collections.abc import Iterator

from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.incumbent import Board

SPACING, HALVINGS = 10, 8


def bound_shortfall(board: Board) -> Iterator[None]:
    yield from _bound_total(board)
    yield from _bound_cars_left(board)


def _bound_total(board: Board) -> Iterator[None]:
    """Any forfeit gives a bound. The best is the one at which the programme leaves as many cars as the plan."""
    day, unpriced = board.day, board.encoding.unpriced
    low, high, trips = 1.0, board.encoding.forfeit, board.trips
    for _ in range(HALVINGS):
        forfeit, prices = math.sqrt(low * high), day.prices.copy()
        prices[unpriced] = forfeit
        master = Master(day._replace(prices=prices), SPACING, trips)
        for duals in master.generate_columns(board.run, board.halt, lambda value: 0.1):
            board.bounds_at_forfeits.append((forfeit, duals.value(day)))
            yield
        leaves_more = master.shares_left()[unpriced].sum() > board.progress().uncollected
        low, high = (forfeit, high) if leaves_more else (low, forfeit)
        trips = master.promising(6 * len(day.cars))


def _bound_cars_left(board: Board) -> Iterator[None]:
    """On a day when all is free but an uncollected car, which costs 1, the bound counts cars."""
    kinds, trips = board.day.kinds.copy(), board.trips
    kinds["trip_cost"] = kinds["km_cost"] = kinds["idle_penalty"] = trips["cost"] = 0
    day = board.day._replace(kinds=kinds, prices=board.encoding.unpriced.astype(float))
    for duals in Master(day, SPACING, trips).generate_columns(board.run, board.halt, lambda value: 0.01):
        board.least_uncollected = math.ceil(duals.value(day) - 1e-6)
        yield
