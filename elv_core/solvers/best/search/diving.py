"""Plan some trucks anew from the linear programme: fix one truck's day, solve the rest again, and so on.

With many trucks, the programme nearly always holds one whole day that wastes nothing. Only the last few trucks have to
make do with what is left, so those are annealed together or planned exactly.
"""

import itertools
import math
import random
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from elv_core.solvers.best.bound.column_generation import generate_columns
from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.bound.pricing import improving_trips
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.incumbent import Columns, Incumbent
from elv_core.solvers.best.kernels import Floats, Records
from elv_core.solvers.best.proof.deepening import Effort, deepen
from elv_core.solvers.best.proof.labelling import label
from elv_core.solvers.best.proof.pool import pool_of, pool_under
from elv_core.solvers.best.search.candidates import favoured_by
from elv_core.solvers.best.search.cooling import HOT, cool
from elv_core.solvers.best.search.solution import trips_of
from elv_core.solvers.best.trips.instance import MINUTES, Instance
from elv_core.solvers.best.trips.trip import NO_CAR, no_trips

FINISHED_EXACTLY, ANNEALED = 3, 8  # the last trucks of a short dive, and of a long one
MANY_TRUCKS = 12  # with more, a dive through them all beats annealing
FINISH, FINISH_TRIPS = Effort(30_000, 2_000_000, 500_000), 4_000
ROUNDS = 6  # of pricing, after each step
FAITH = 0.02  # dollars for each minute that a truck does as the programme does


def dive(incumbent: Incumbent, columns: Columns, trucks: int, rng: random.Random) -> Iterator[None]:
    """Plan so many trucks anew, drawn at random. It gives up once the incumbent is out of reach."""
    day, run, halt = incumbent.day, incumbent.run, incumbent.halt
    left, plan = rng.sample(range(len(day.trucks)), trucks), incumbent.trips
    fixed = plan[~np.isin(plan["truck"], left)]
    rest = _rest_of(day, left, fixed)
    start = np.concatenate((columns.trips, plan))
    start = start[_is_open(rest, start)]
    master, began = Master(rest, columns.grid, start, columns.duals.rows, incumbent.encoding.forfeit, halt), None

    def near_enough(bound: float, value: float) -> bool:
        return value - bound < 0.1 * len(left)

    duals = columns.duals
    while left:
        duals = replace(duals, worth=np.where(rest.fits[:, 0].any(axis=0), duals.worth, duals.prices(rest)))
        rounds = generate_columns(master, partial(improving_trips, rest, halt=halt), near_enough, duals)
        for duals in itertools.islice(rounds, ROUNDS * (3 if began is None or len(left) <= FINISHED_EXACTLY else 1)):  # noqa: B007
            yield
        limit = incumbent.score - fixed["cost"].sum()
        if duals.value(rest) > limit:
            return
        if len(left) <= ANNEALED < trucks:
            yield from _anneal_rest(incumbent, rest, duals, left, fixed, rng)
            return
        if len(left) <= FINISHED_EXACTLY and (yield from _finish(incumbent, rest, duals, left, fixed)):
            return
        # Several trucks at a step, if one at a time would outlast the clock.
        seconds, began = 0.0 if began is None else run.seconds - began, run.seconds
        hurry = math.ceil(len(left) * seconds / max(0.5 * run.seconds_left, 1e-3))
        trips, shares = _shares_of_loads(master)
        for _ in range(max(1, min(hurry, (len(left) - ANNEALED) // 2))):
            made = _best_day(incumbent, rest._replace(trucks=day.trucks[left[-1:]]), duals, trips, shares)
            made["truck"] = left.pop()
            fixed = np.concatenate((fixed, made))
            rest = _rest_of(day, left, fixed)
        if left:
            master.drop_trips(6 * int(rest.fits[:, 0].any(axis=0).sum()), _is_open(rest, master.trips))
            master.restrict(rest)
    incumbent.post_plan(fixed)


def _rest_of(day: Instance, trucks: list[int], fixed: Records) -> Instance:
    return day.restricted(trucks, ~np.isin(np.arange(len(day.cars)), fixed["cars"]))


def _is_open(rest: Instance, trips: Records) -> Records:
    is_open: Records = (rest.fits[trips["kind"][:, None], 0, trips["cars"]] | (trips["cars"] == NO_CAR)).all(axis=1)
    return is_open


def _shares_of_loads(master: Master) -> tuple[Records, Floats]:
    """Each of the programme's trips once in each stage, in order of stage, and how much its cars ride together."""
    used, shares, _ = master.solution()
    _, firsts = np.unique(np.column_stack((master.trips["stage"], master.trips["cars"])), axis=0, return_index=True)
    trips = master.trips[firsts]
    loads = np.sort(np.concatenate((used["cars"], trips["cars"])), axis=1)
    load_of = np.unique(loads, axis=0, return_inverse=True)[1].ravel()
    return trips, np.bincount(load_of[: len(used)], shares, len(loads)).astype(float)[load_of[len(used) :]]


def _best_day(incumbent: Incumbent, alone: Instance, duals: Duals, trips: Records, shares: Floats) -> Records:
    """The day of the one truck that gains most on its cars' worth, leaning to the loads that the programme uses."""
    usable = _is_open(alone, trips) & (trips["kind"] == alone.trucks["kind"][0])
    pool = pool_of(alone, duals, trips[usable], math.inf)
    pool.trips["reduced_cost"] = pool.trips["cost"]  # labelling does not read it, so it can keep the true cost
    pool.trips["cost"] -= FAITH * pool.trips["minutes"] * shares[usable]
    rent = duals.rent + FAITH * np.arange(MINUTES)
    duals = replace(duals, rent=rent, rows=Rows.none(len(alone.cars)), multipliers=np.zeros(0))
    alone, budget = alone._replace(prices=duals.worth), 1.0
    while True:
        limit = duals.value(alone) + budget
        found = label(alone, duals, pool, limit, 100_000, incumbent.halt)
        if found.bound is None or found.bound < limit:
            found.trips["cost"] = found.trips["reduced_cost"]
            return found.trips
        budget = 1.1 * budget + 1


def _anneal_rest(
    incumbent: Incumbent, rest: Instance, duals: Duals, left: list[int], fixed: Records, rng: random.Random
) -> Iterator[None]:
    run, candidates = incumbent.run, favoured_by(duals, rest, incumbent.halt)
    for best in cool(rest, no_trips(), lambda: candidates, HOT, min(8, run.seconds_left / 3), run, rng):  # noqa: B007
        yield
    _post(incumbent, fixed, trips_of(best), left)


def _post(incumbent: Incumbent, fixed: Records, others: Records, left: list[int]) -> None:
    others["truck"] = np.array(left)[others["truck"]]
    incumbent.post_plan(np.concatenate((fixed, others)))


def _finish(
    incumbent: Incumbent, rest: Instance, duals: Duals, left: list[int], fixed: Records
) -> Generator[None, None, bool]:
    """Post the best plan for the trucks that are left. False if labelling could not tell."""
    floor, limit = duals.value(rest), incumbent.score - fixed["cost"].sum()
    pool, budget = pool_under(rest, duals, limit - floor, FINISH_TRIPS, incumbent.halt)
    for found in deepen(incumbent, rest, duals, pool, floor, lambda: floor + budget, FINISH):
        _post(incumbent, fixed, found.trips, left)
        if found.bound > incumbent.score - fixed["cost"].sum() - 1e-4:
            return True
        yield
    return False
