"""One run of simulated annealing, against the clock."""

import random
from collections.abc import Callable, Iterator

from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.kernels import Records
from elv_core.solvers.best.search.candidates import Candidates
from elv_core.solvers.best.search.ruin_and_recreate import anneal
from elv_core.solvers.best.search.solution import Solution, solution_of, trips_of
from elv_core.solvers.best.trips.instance import Instance
from elv_core.solvers.contract import Run

HOT, WARM, COLD = 0.04, 0.01, 0.002  # the worsening that is often accepted, as a share of a trip's cost
STEPS = 10_000  # between two looks at the clock


def cool(
    day: Instance,
    start: Records,
    candidates: Callable[[], Candidates],
    first_heat: float,
    seconds: float,
    run: Run,
    rng: random.Random,
) -> Iterator[Solution]:
    """Yield the best plan so far after every few steps."""
    current, best = solution_of(day, start), solution_of(day, start)
    began, spent = run.seconds, 0.0
    while spent < 1:
        anneal(day, candidates(), current, best, STEPS, first_heat * (COLD / first_heat) ** spent, rng.getrandbits(31))
        yield best
        spent = (run.seconds - began) / max(seconds, 1e-3)


def cool_and_post(
    incumbent: Incumbent, start: Records, first_heat: float, seconds: float, rng: random.Random
) -> Iterator[None]:
    """Anneal the whole day, and post each plan that beats the incumbent."""
    for best in cool(incumbent.day, start, lambda: incumbent.candidates, first_heat, seconds, incumbent.run, rng):
        if best.score[0] < incumbent.score:
            incumbent.post_plan(trips_of(best))
        yield
