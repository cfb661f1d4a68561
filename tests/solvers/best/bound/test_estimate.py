import pytest

from elv_core.solvers.best.bound import estimate, relaxation
from tests.solvers.best.days import any_day, best_plan, incumbent_of, score_of, seeds


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(24))
def test_duals_estimated_from_a_sample_give_a_true_bound(seed, monkeypatch):
    monkeypatch.setattr(relaxation, "ESTIMATED_ABOVE", 0)
    monkeypatch.setattr(estimate, "SAMPLE", 4)
    monkeypatch.setattr(estimate, "SWEEPS", 20)
    incumbent, best, bounds = incumbent_of(any_day(seed)), best_plan(seed), []
    incumbent.post_bound = lambda level, bound: bounds.append(bound)
    list(relaxation.relax(incumbent, len(best.uncollected)))
    assert len(bounds) > len(estimate.SOFTNESS)
    assert max(bounds) <= score_of(best, incumbent.encoding) + 1e-6
