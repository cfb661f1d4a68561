"""A few of the simulated days. benchmarks/messy_days.py runs many."""

import pytest

from tests.office.tracking.simulator.messy_day import MessyDay

pytestmark = pytest.mark.slow


def lived(folder, seed, **world):
    folder.mkdir()
    return MessyDay(folder, seed, seconds=3, **world).run()


@pytest.mark.parametrize("seed", [2, 4])
def test_following_the_alerts_loses_nothing_on_a_normal_day(tmp_path, seed):
    score = lived(tmp_path / "office", seed)
    assert [score[fault] for fault in ("taken off", "lost", "wrong collector", "missed")] == [0, 0, 0, 0]
    assert score["calls to drivers"] <= 4


def test_following_them_saves_cars_on_a_slow_day(tmp_path):
    heeded, ignored = (lived(tmp_path / str(heeds), 3, heeds_lateness=heeds) for heeds in (True, False))
    assert (heeded["missed"] < ignored["missed"], heeded["slowed"] > 0, heeded["taken off"]) == (True, True, 0)
