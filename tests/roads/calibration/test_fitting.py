from dataclasses import replace

import numpy as np
import pytest

from elv_core.errors import InputError
from elv_core.intake.observations import read_observations
from elv_core.model.cars import Place
from elv_core.model.settings import Settings, Travel
from elv_core.planning import build_problem
from elv_core.roads.calibration import calibrated
from elv_core.roads.calibration.proposal import propose
from elv_core.roads.calibration.spans import Observation
from elv_core.roads.source import measure
from tests.days import YARD, car


def timed_trips(travel, line, count=8):
    ends = [Place(45.6 - 0.002 * number, -73.6) for number in range(1, 15 * count, 15)]
    minutes = measure([YARD, *ends], travel).minutes[0, 1:]
    return [Observation(YARD, end, line(source)) for end, source in zip(ends, minutes, strict=True)]


def calibrate(trips, travel):
    return propose(trips, Settings(travel=travel))


@pytest.mark.slow
def test_the_fit_finds_the_line_behind_the_observed_times():
    fit = calibrate(timed_trips(Travel(), lambda minutes: 1.25 * minutes + 4), Travel())
    assert (fit.proposed.travel.time_factor, fit.proposed.travel.time_offset_minutes) == (1.25, 4)
    assert fit.error_now > 0.2
    assert fit.error_proposed == pytest.approx(0, abs=0.001)


@pytest.mark.slow
def test_one_mistyped_trip_is_set_aside():
    trips = timed_trips(Travel(), lambda minutes: 1.4 * minutes)
    fit = calibrate([*trips, Observation(YARD, trips[3].end, 400)], Travel())
    assert (fit.proposed.travel.time_factor, fit.sound.tolist()) == (1.4, [True] * 8 + [False])


def test_the_error_is_that_of_days_which_the_fit_did_not_see():
    slow, quick = (timed_trips(Travel(), lambda minutes, by=by: by * minutes) for by in (2, 1))
    fit = calibrate([*(replace(trip, day=1) for trip in slow), *(replace(trip, day=2) for trip in quick)], Travel())
    assert (fit.days, fit.error_proposed) == (2, pytest.approx(0.75, abs=0.01))


@pytest.mark.slow
def test_uploaded_trips_with_a_departure_fit_rush_hours_too():
    rows = ["from,to,minutes,departure"]
    for day, (time, slower) in enumerate([("07:05", 1.3), ("11:00", 1), ("16:00", 1.6)] * 2, 1):
        for trip in timed_trips(Travel(), lambda minutes, by=slower: 1.1 * by * minutes):
            rows.append(f'"45.6, -73.7","{trip.end.latitude:.3f}, -73.6",{trip.minutes:.2f},2026-03-0{day} {time}')
    fit = calibrate(read_observations("\n".join(rows).encode()), Travel())
    travel = fit.proposed.travel
    assert [(rush.start, rush.factor) for rush in travel.rush_hours] == [(420, 1.3), (900, 1.6)]
    assert (travel.time_factor, fit.days, fit.proposed.rules) == (1.1, 6, fit.now.rules)


@pytest.mark.slow
def test_a_proposal_changes_only_times_and_only_of_the_distances_that_it_was_fitted_on():
    fit = calibrate(timed_trips(Travel(), lambda minutes: 2 * minutes), Travel())
    since = Settings().with_fleet({3: 5})
    assert fit.holds_for(since)
    assert fit.applied_to(since) == since.changed(travel=Travel(time_factor=2))
    assert not fit.holds_for(Settings(travel=Travel(source="local")))


@pytest.mark.slow
def test_a_second_fit_starts_from_the_sources_own_times():
    trips = timed_trips(Travel(), lambda minutes: 2 * minutes)
    fit = calibrate(trips, Travel(time_factor=3, time_offset_minutes=9))
    assert (fit.proposed.travel.time_factor, fit.proposed.travel.time_offset_minutes) == (2, 0)


@pytest.mark.slow
def test_road_times_are_fitted_without_the_trips_that_have_no_road(server):
    travel = server.settings().travel
    trips = timed_trips(travel, lambda minutes: 1.5 * minutes + 2, count=60)
    server.cut_off = {(-73.0, 45.0)}
    fit = calibrate([Observation(YARD, Place(45, -73), 30), Observation(YARD, YARD, 5), *trips], travel)
    assert (fit.proposed.travel.time_factor, fit.proposed.travel.time_offset_minutes, fit.left_out) == (1.5, 2, 2)


@pytest.mark.slow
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
