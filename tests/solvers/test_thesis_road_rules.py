from dataclasses import replace

import pytest

from elv_core.errors import InputError
from elv_core.model.settings import Break, RushHour
from elv_core.solvers import solve
from elv_core.solvers.contract import Options
from tests.days import car, random_day, tiny_day
from tests.exhaustive import brute_force


@pytest.mark.parametrize("method", ["heuristic", "milp"])
@pytest.mark.parametrize(
    ("day", "rule"),
    [
        (tiny_day(breaks=[Break(earliest="11:00", latest="13:00")]), "breaks"),
        (tiny_day(rush_hours=[RushHour(start="07:00", end="09:00", factor=1.2)]), "rush hours"),
        (tiny_day([car(closed=((720, 780),))]), "closed hours"),
    ],
)
def test_a_rule_that_a_method_cannot_keep_is_refused_by_name(method, day, rule):
    with pytest.raises(InputError, match=rule):
        solve(day, Options(method))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_both_keep_the_margin(seed):
    day = random_day(seed, most_cars=4)
    day = replace(day, settings=day.settings.changed(rules=day.settings.rules.changed(margin_minutes=30)))
    best = brute_force(day).rank
    assert solve(day, Options("milp", 60)).rank == pytest.approx(best, abs=0.005)
    assert solve(day, Options("heuristic", 60)).rank >= (best[0], best[1] - 0.005)
