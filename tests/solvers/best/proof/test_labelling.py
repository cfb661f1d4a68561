import math

import pytest

from elv_core.solvers.best.bound.relaxation import relax
from elv_core.solvers.best.proof.labelling import ALL, label
from elv_core.solvers.best.proof.pool import pool_under
from elv_core.solvers.best.search.solution import solution_of, trips_of
from tests.solvers.best.days import any_day, best_plan, incumbent_of, result_of, score_of, seeds


@pytest.mark.parametrize("seed", seeds(24))
def test_a_beam_claims_no_bound_gives_trips_that_fit_and_when_wide_finds_the_optimum(seed):
    incumbent = incumbent_of(any_day(seed))
    incumbent.post_bound = lambda level, bound: None
    day, best = incumbent.day, score_of(best_plan(seed), incumbent.encoding)
    _, duals = result_of(relax(incumbent, 0))
    pool, _ = pool_under(day, duals, math.inf, 10_000, incumbent.halt)
    narrow, wide, exact = (label(day, duals, pool, best + 50, ALL, incumbent.halt, width) for width in (1, 10_000, ALL))
    assert (narrow.bound, wide.bound, exact.bound) == (None, None, pytest.approx(best))
    assert len(trips_of(solution_of(day, narrow.trips))) == len(narrow.trips)
    assert solution_of(day, wide.trips).score[0] == pytest.approx(best)
