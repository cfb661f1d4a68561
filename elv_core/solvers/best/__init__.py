"""The default method: one core looks for plans while the other raises a proven bound, until the two meet."""

import contextlib
import itertools
import random
from collections.abc import Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from elv_core.model.problem import Problem
from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.kernels import HaltedError
from elv_core.solvers.best.proof.prover import prove
from elv_core.solvers.best.search.annealing import improve
from elv_core.solvers.best.trips.encoding import encode
from elv_core.solvers.best.trips.routes import routes_of, starting_trips
from elv_core.solvers.best.trips.trip import no_trips
from elv_core.solvers.best.turns import in_turns
from elv_core.solvers.best.warm_up import warm_up
from elv_core.solvers.contract import Outcome, Run

REPORT_EVERY = 0.05  # seconds

warm_up()  # as part of the import, so that no time limit pays for it


def solve(problem: Problem, run: Run) -> Outcome:
    encoding = encode(problem)
    day = encoding.day
    if not len(day.trucks):
        return Outcome(routes_of(encoding, no_trips()), encoding.total(day.prices.sum(), encoding.unpriced.sum()), True)
    incumbent = Incumbent(encoding, run, starting_trips(encoding, run.start or {}))
    rng = random.Random(run.options.seed)
    searching = improve(incumbent, rng)
    next(searching)  # a first plan, even if no time is left
    other = random.Random(rng.random())
    proving = itertools.chain(prove(incumbent, other), improve(incumbent, other))
    # On one core proving gets most of the time, as on a usual day it finds the best plan too.
    _race(incumbent, [searching, proving] if run.options.threads > 1 else [in_turns({searching: 1, proving: 3})])
    progress = incumbent.progress()
    run.report(progress)
    return Outcome(routes_of(encoding, incumbent.trips), progress.lower_bound, incumbent.leaves_fewest_cars())


def _race(incumbent: Incumbent, lanes: list[Iterator[None]]) -> None:
    """Run each lane on its own thread, and report from this one, until the time is up or the plan will do."""

    def follow(lane: Iterator[None]) -> None:
        with contextlib.suppress(HaltedError):
            while not incumbent.over:
                next(lane)

    with ThreadPoolExecutor(len(lanes)) as pool:
        running = [pool.submit(follow, lane) for lane in lanes]
        try:
            reported = None
            while not incumbent.over and not incumbent.good_enough and (left := incumbent.run.seconds_left):
                if reported != (reported := (incumbent.score, *incumbent.bounds.copy().values())):
                    incumbent.run.report(incumbent.progress())
                if wait(running, min(left, REPORT_EVERY), FIRST_EXCEPTION).done:
                    break
        finally:
            incumbent.halt[0] = True
    for lane in running:
        lane.result()
