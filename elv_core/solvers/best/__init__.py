"""The default method: one core looks for plans while the other raises a proven bound, until the two meet."""

import contextlib
import itertools
import random
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from elv_core.model.problem import Problem
from elv_core.solvers.best.bound.master import HaltedError
from elv_core.solvers.best.incumbent import Board
from elv_core.solvers.best.proof.prover import prove
from elv_core.solvers.best.search.annealing import improve
from elv_core.solvers.best.search.candidates import neighbour_guide
from elv_core.solvers.best.trips.instance import encode
from elv_core.solvers.best.trips.routes import routes_of, starting_trips
from elv_core.solvers.best.trips.trip import no_trips
from elv_core.solvers.best.warm_up import warm_up
from elv_core.solvers.contract import Outcome, Run

REPORT_EVERY = 0.05  # seconds

warm_up()  # as part of the import, so that no time limit pays for it


def solve(problem: Problem, run: Run) -> Outcome:
    encoding = encode(problem)
    day = encoding.day
    if not len(day.spans):
        return Outcome(routes_of(encoding, no_trips()), encoding.total(day.prices.sum(), encoding.unpriced.sum()), True)
    board = Board(encoding, run, starting_trips(encoding, run.start or {}))
    guide, rng = neighbour_guide(day), random.Random(run.options.seed)
    searching = improve(board, guide, rng, selecting=True)
    next(searching)  # a first plan, even if no time is left
    proving = itertools.chain(prove(board), improve(board, guide, random.Random(rng.random()), selecting=False))
    _race(board, [searching, proving] if run.options.threads > 1 else [_in_turns(searching, proving)])
    progress = board.progress()
    run.report(progress)
    return Outcome(routes_of(encoding, board.trips), progress.lower_bound, board.leaves_fewest_cars())


def _race(board: Board, lanes: list[Iterator[None]]) -> None:
    """Run each lane on its own thread, and report from this one, until the time is up or the plan is proven."""

    def follow(lane: Iterator[None]) -> None:
        with contextlib.suppress(HaltedError):
            while not board.over:
                next(lane)

    with ThreadPoolExecutor(len(lanes)) as pool:
        running = [pool.submit(follow, lane) for lane in lanes]
        try:
            reported = None
            while not board.over and (left := board.run.seconds_left):
                if reported != (reported := (board.score, board.bound)):
                    board.run.report(board.progress())
                if wait(running, min(left, REPORT_EVERY), FIRST_EXCEPTION).done:
                    break
        finally:
            board.halt[0] = True
            while wait(running, 0.005).not_done:
                board.interrupt()
    for lane in running:
        lane.result()


def _in_turns(searching: Iterator[None], proving: Iterator[None]) -> Iterator[None]:
    """Both lanes on one core. Proving gets most of it, as on a usual day it finds the best plan too."""
    owed = 0.0
    while True:
        lane, weight = (searching, -3) if owed > 0 else (proving, 1)
        began = time.monotonic()
        yield next(lane)
        owed += weight * (time.monotonic() - began)
