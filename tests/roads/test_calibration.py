import numpy as np
import pytest

from elv_core.errors import InputError
from elv_core.model.cars import Place
from elv_core.model.settings import Settings, Travel
from elv_core.planning import build_problem
from elv_core.roads.calibration import Observation, calibrate, calibrated
from elv_core.roads.source import measure
from tests.days import YARD, car


def timed_trips(travel, line, count=8):
    ends = [Place(45.6 - 0.002 * number, -73.6) for number in range(1, 15 * count, 15)]
    minutes = measure([YARD, *ends], travel).minutes[0, 1:]
    return [Observation(YARD, end, line(source)) for end, source in zip(ends, minutes, strict=True)]


def test_the_fit_finds_the_line_behind_the_observed_times():
    fit = calibrate(timed_trips(Travel(), lambda minutes: 1.25 * minutes + 4), Travel())
    assert (fit.travel.time_factor, fit.travel.time_offset_minutes) == (1.25, 4)
    assert fit.error_before > 0.2
    assert fit.error_after == pytest.approx(0)


def test_a_second_fit_starts_from_the_sources_own_times():
    trips = timed_trips(Travel(), lambda minutes: 2 * minutes)
    fit = calibrate(trips, Travel(time_factor=3, time_offset_minutes=9))
    assert (fit.travel.time_factor, fit.error_before) == (2, pytest.approx(0.5))


def test_road_times_are_fitted_without_the_trips_that_have_no_road(server):
    travel = server.settings().travel
    trips = timed_trips(travel, lambda minutes: 1.5 * minutes + 2, count=60)
    server.cut_off = {(-73.0, 45.0)}
    fit = calibrate([Observation(YARD, Place(45, -73), 30), Observation(YARD, YARD, 5), *trips], travel)
    assert (fit.travel.time_factor, fit.travel.time_offset_minutes, fit.left_out) == (1.5, 2, 2)


@pytest.mark.parametrize(
    ("trips", "message"),
    [
        ([], "at least 3 trips"),
        (timed_trips(Travel(), float, count=2), "at least 3 trips"),
        (timed_trips(Travel(), float, count=1) * 5, "different lengths"),
        (timed_trips(Travel(), lambda minutes: 100 - minutes), "no believable line"),
    ],
)
def test_trips_that_settle_no_line_are_refused(trips, message):
    with pytest.raises(InputError, match=message):
        calibrate(trips, Travel())


def test_staying_in_place_takes_no_time_and_no_drive_takes_none():
    minutes = np.array([0, 2, 20, np.inf])
    assert calibrated(minutes, Travel(time_offset_minutes=5)).tolist() == [0, 7, 25, np.inf]
    assert calibrated(minutes, Travel(time_offset_minutes=-5)).tolist() == [0, 1, 15, np.inf]


def test_the_line_changes_a_days_minutes_and_not_its_km():
    before = build_problem([car()], Settings()).table
    after = build_problem([car()], Settings(travel=Travel(time_factor=2, time_offset_minutes=3))).table
    assert after.exact_minutes[0, 1] == 2 * before.exact_minutes[0, 1] + 3
    assert (after.km == before.km).all()
