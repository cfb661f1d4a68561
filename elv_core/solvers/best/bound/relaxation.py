"""The bound over all trips, on ever finer grids. Each function yields between steps, so that it can share a core."""

import math
from collections.abc import Generator, Iterator
from functools import partial

import numpy as np

from elv_core.solvers.best.bound.aggregation import aggregated
from elv_core.solvers.best.bound.column_generation import generate_columns
from elv_core.solvers.best.bound.duals import Duals, better
from elv_core.solvers.best.bound.estimate import sample_duals, scale_worths
from elv_core.solvers.best.bound.grid import Grid
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.bound.pricing import improving_trips
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.kernels import Ints
from elv_core.solvers.best.search.candidates import Candidates, favoured_by, ranked
from elv_core.solvers.best.trips.instance import Instance

SPACINGS = (30, 10, 3)  # minutes between knots: each programme starts from the trips of the one before
MOST_KNOTS, CARS_A_MINUTE = 1500, 60  # a larger day stops at a wider spacing
ESTIMATED_ABOVE = 400  # cars
FEW_KINDS = 5


def relax(incumbent: Incumbent, level: int) -> Generator[None, None, tuple[Master, Duals]]:
    """Bound the plans at this level, and steer the search by the duals."""
    day = incumbent.day
    if len(day.kinds) > FEW_KINDS:
        easier, kind_of = aggregated(day)
        yield from _relax(incumbent, level, easier, kind_of[day.stages["kind"]])
    return (yield from _relax(incumbent, level, day, np.arange(len(day.stages))))


def _relax(
    incumbent: Incumbent, level: int, day: Instance, stage_of: Ints
) -> Generator[None, None, tuple[Master, Duals]]:
    """`stage_of` gives the stage in `day` of each of the incumbent's."""
    encoding, halt, cars = incumbent.encoding, incumbent.halt, len(day.cars)
    finest = max(math.ceil((day.stages["end"] - day.stages["start"]).sum() / MOST_KNOTS), cars // CARS_A_MINUTE)
    spacings = sorted({max(spacing, finest) for spacing in SPACINGS}, reverse=True)
    trips, forfeits = incumbent.trips, Rows.one(encoding.unpriced, (0, 0, 0), level, if_left=1)
    trips["stage"] = stage_of[trips["stage"]]
    trips["kind"] = day.stages["kind"][trips["stage"]]

    def near_enough(bound: float, value: float) -> bool:
        return value - bound < 0.02 * min(incumbent.score - value, 0.02 * incumbent.progress().total)

    def steer(candidates: Candidates) -> None:
        incumbent.candidates = candidates._replace(rent=candidates.rent[stage_of])

    best = None
    if cars > ESTIMATED_ABOVE and len(day.kinds) <= FEW_KINDS:
        sampled = yield from sample_duals(day, forfeits, encoding.forfeit, halt)
        for duals, met in scale_worths(day, sampled, halt):
            best = better(day, duals, best)
            incumbent.post_bound(level, best.value(day))
            steer(ranked(day, best.worth, best.rent, met))
            yield
        trips = np.concatenate((trips, met[np.argsort(met["reduced_cost"])[: 4 * cars]]))
        spacings = spacings[-1:]
    for spacing in spacings:
        master = Master(day, Grid.even(day, spacing), trips, forfeits, encoding.forfeit, halt)
        for duals in generate_columns(master, partial(improving_trips, day, halt=halt), near_enough, best):
            incumbent.post_bound(level, duals.value(day))
            yield
        steer(favoured_by(duals, day, halt))
        yield
        master.drop_trips(6 * cars)
        trips, best = master.trips, duals
        if duals.time_is_free:
            break  # closer knots would change nothing
    return master, duals


def count_uncollected(incumbent: Incumbent) -> Iterator[None]:
    """On a day when all is free but an uncollected car, which costs 1, the bound counts cars."""
    day, trips, halt = incumbent.day, incumbent.trips, incumbent.halt
    kinds = day.kinds.copy()
    kinds["trip_cost"] = kinds["km_cost"] = trips["cost"] = 0
    prices = incumbent.encoding.unpriced.astype(float)
    day = day._replace(kinds=kinds, prices=prices, stop_costs=0 * day.stop_costs, idle_penalty=0.0)
    master = Master(day, Grid.even(day, 10), trips, Rows.none(len(day.cars)), 1, halt)

    def near_enough(bound: float, value: float) -> bool:
        return math.ceil(bound - 1e-6) >= value - 1e-6

    for duals in generate_columns(master, partial(improving_trips, day, halt=halt), near_enough):
        incumbent.post_least_uncollected(math.ceil(duals.value(day) - 1e-6))
        yield
