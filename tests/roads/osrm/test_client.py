"""The client against a stand-in server: tables, shapes, the cache, and every way to fail."""

import math
import subprocess
import sys
from urllib.parse import urlsplit

import numpy as np
import pytest

from elv_core.errors import InputError, RoadError
from elv_core.folders import APP_FOLDER
from elv_core.model.cars import Place
from elv_core.model.plan import Plan
from elv_core.model.settings import Travel
from elv_core.planning import build_problem, plan_warnings, with_shapes
from elv_core.roads.osrm import addresses, cache, client
from elv_core.roads.source import try_server
from tests.days import YARD, car
from tests.roads.stand_in import metres, stand_in

FAILURES = {
    "429": ((429, "<html>Slow down</html>"), "too many requests"),
    "500": ((500, "<html>Oops</html>"), "error 500"),
    "dropped": ("drop", "dropped the connection"),
    "cut short": ("cut short", "dropped the connection"),
}


def dealers(count):
    return [car(f"D{n}", place=Place(round(45.5 + n / 2000, 6), round(-73.6 - n % 7 / 100, 6))) for n in range(count)]


def lon_lat(place):
    return place.longitude, place.latitude


def assert_true_table(problem):
    km = [[metres(lon_lat(a), lon_lat(b)) / 1000 for b in problem.places] for a in problem.places]
    np.testing.assert_allclose(problem.table.km, km)
    np.testing.assert_allclose(problem.table.exact_minutes, km)


def two_trips(server):
    return Plan.of_routes(build_problem(dealers(4), server.settings()), {"T1": [(0, 1, 2), (3,)]})


def test_a_large_table_is_split_to_the_servers_limit_with_progress(server):
    shares = []
    problem = build_problem(dealers(200), server.settings(), progress=lambda words, share: shares.append(share))
    assert_true_table(problem)
    assert max(cells for *_, cells in server.asked) == 10_000
    assert sum(cells for *_, cells in server.asked) <= 201**2
    assert shares == [done / 8 for done in range(8)]
    assert (problem.table.source, server.agents) == ("osrm", {client.USER_AGENT})


def test_requests_shrink_until_the_server_takes_them(server):
    server.most_cells = 30
    assert_true_table(build_problem(dealers(20), server.settings()))


def test_a_server_that_finds_everything_too_big_is_an_error(server):
    server.most_cells = 0
    with pytest.raises(RoadError, match="size"):
        build_problem(dealers(5), server.settings())


def test_a_place_is_asked_once_however_many_cars_stand_there(server):
    assert_true_table(build_problem(dealers(3) * 4, server.settings()))
    assert [(len(points), cells) for _, points, cells in server.asked] == [(4, 16)]


@pytest.mark.parametrize("cars", [[], [car(place=YARD)] * 2])
def test_a_day_at_one_place_asks_nothing(server, cars):
    assert not build_problem(cars, server.settings()).table.km.any()
    assert not server.asked


def test_planning_again_makes_no_request(server):
    first = with_shapes(two_trips(server))
    server.asked.clear()
    assert with_shapes(two_trips(server)).shapes == first.shapes
    assert_true_table(build_problem(dealers(3)[::-1], server.settings()))
    assert not server.asked


def test_one_new_dealer_costs_one_row_and_one_column(server):
    build_problem(dealers(30), server.settings())
    server.asked.clear()
    assert_true_table(build_problem(dealers(31)[::-1], server.settings()))
    assert [cells for *_, cells in server.asked] == [32, 31]


def test_dealers_known_from_different_days_are_joined(server):
    for day in (dealers(9)[:5], dealers(9)[5:], dealers(9)):
        assert_true_table(build_problem(day, server.settings()))


def test_a_table_that_failed_half_way_is_carried_on(server):
    server.faults["table"] = [None, (200, "<html>")]
    with pytest.raises(RoadError):
        build_problem(dealers(150), server.settings())
    server.asked.clear()
    assert_true_table(build_problem(dealers(150), server.settings()))
    assert sum(cells for *_, cells in server.asked) == 151**2 - 100**2


def test_the_cache_is_by_server_and_expires(server, monkeypatch):
    build_problem(dealers(2), server.settings())
    with stand_in() as other:
        build_problem(dealers(2), other.settings())
    monkeypatch.setattr(cache, "KEPT_DAYS", -1)
    build_problem(dealers(2), server.settings())
    assert (len(other.asked), len(server.asked)) == (1, 2)


def test_a_damaged_cache_is_started_afresh(server, elv_home):
    build_problem(dealers(2), server.settings())
    next(elv_home.glob("roads-*.sqlite")).write_bytes(b"not a database" * 100)
    for _ in range(2):
        assert_true_table(build_problem(dealers(2), server.settings()))
    assert len(server.asked) == 2


def test_a_null_is_no_road_and_is_reported_also_from_the_cache(server):
    server.cut_off = {lon_lat(dealers(2)[1].place)}
    for _ in range(2):
        problem = build_problem(dealers(2), server.settings())
        assert problem.table.km[1].tolist() == [math.inf, 0, math.inf]
        assert problem.warnings == (
            "No road leads from a yard to D1 and back, without a ferry or a road that you avoid.",
        )
    assert len(server.asked) == 1


def test_a_place_far_from_its_road_is_reported_by_dealer(server):
    cars = dealers(3)
    server.off_road_metres = {lon_lat(cars[0].place): 900, lon_lat(cars[2].place): 40_000}
    for _ in range(2):
        problem = build_problem(cars, server.settings())
        assert [warning.split(" from")[0] for warning in problem.warnings] == ["D0 is 0.9 km", "D2 is 40.0 km"]
        assert np.isfinite(problem.table.km[3]).tolist() == [True, True, False, True]


def test_a_map_of_another_region_is_an_error_until_the_server_has_the_right_one(server):
    server.off_road_metres = {lon_lat(YARD): 700_000}
    with pytest.raises(RoadError, match="does not cover the yard"):
        build_problem(dealers(2), server.settings())
    with pytest.raises(RoadError, match=r"700\.0 km away"):
        try_server(server.settings().travel, YARD)
    server.off_road_metres = {}
    assert "The road server answers" in try_server(server.settings().travel, YARD)
    assert_true_table(build_problem(dealers(2), server.settings()))


@pytest.mark.parametrize("failure", FAILURES)
def test_a_passing_failure_is_retried(server, pauses, failure):
    server.faults["table"] = [FAILURES[failure][0]] * 2
    assert_true_table(build_problem(dealers(2), server.settings()))
    assert pauses == list(client.RETRY_PAUSES)


@pytest.mark.parametrize("failure", FAILURES)
def test_a_lasting_failure_is_named_after_three_attempts(server, failure):
    fault, message = FAILURES[failure]
    server.faults["table"] = [fault] * 9
    with pytest.raises(RoadError, match=message):
        build_problem(dealers(2), server.settings())
    assert len(server.asked) == 3


def test_a_server_that_hangs_is_given_up_on(server, pauses, monkeypatch):
    monkeypatch.setattr(client, "TIMEOUT_SECONDS", 0.1)
    server.faults["table"] = ["hang"] * 9
    with pytest.raises(RoadError, match="did not answer within"):
        build_problem(dealers(2), server.settings())
    assert pauses == list(client.RETRY_PAUSES)


def test_our_own_server_is_given_longer(server, pauses, monkeypatch):
    monkeypatch.setattr(client, "OWN_SERVER_SECONDS", 0.2)
    server.faults["table"] = ["hang"] * 9
    own = client.Osrm("own", url=lambda: server.settings().travel.osrm_url)
    with pytest.raises(RoadError, match=r"within 0\.2 seconds"):
        own.table([(45.5, -73.6)], [(45.6, -73.6)])


def test_retry_after_is_obeyed_up_to_a_limit(server, pauses):
    server.faults["table"] = [(429, "", {"Retry-After": "7"}), (503, "", {"Retry-After": "86400"})]
    build_problem(dealers(2), server.settings())
    assert pauses == [7, client.LONGEST_PAUSE]


SOURCES = [{"distance": 1}] * 2


@pytest.mark.parametrize(
    "answer",
    [
        (200, "<html>Sign in to the Wi-Fi</html>"),
        (404, "<html>Not found</html>"),
        (302, "", {"Location": "/table/v1/driving/0,0;1,1"}),
        (200, []),
        (200, {"code": "Ok", "durations": [[0, 1], [1, 0]], "sources": SOURCES}),
        (200, {"code": "Ok", "durations": [[0, 1]], "distances": [[0, 1]], "sources": SOURCES}),
        (200, {"code": "Ok", "durations": [[0, 1], [1, 0]], "distances": [[0, -900], [1, 0]], "sources": SOURCES}),
    ],
)
def test_what_is_not_the_table_asked_for_is_never_used_or_kept(server, answer):
    server.faults["table"] = [answer]
    with pytest.raises(RoadError, match="not as a road server does"):
        build_problem(dealers(1), server.settings())
    assert_true_table(build_problem(dealers(1), server.settings()))


def test_a_server_that_is_down_is_named_without_its_password(server):
    with stand_in() as gone:
        settings = gone.settings().changed(
            travel=Travel(source="osrm", osrm_url=gone.url.replace("//", "//me:secret@"))
        )
    with pytest.raises(RoadError, match=f"at {urlsplit(gone.url).netloc} cannot be reached"):
        build_problem(dealers(1), settings)


@pytest.mark.parametrize(
    "url", ["", "127.0.0.1:5000", "ftp://127.0.0.1", "http://", "http://127.0.0.1:port", "http://["]
)
def test_a_bad_address_is_an_input_error(url, monkeypatch):
    monkeypatch.delenv("ELV_OSRM_URL", raising=False)
    with pytest.raises(InputError, match="such as"):
        addresses.server_url(Travel(source="osrm", osrm_url=url))


def test_whoever_runs_the_service_can_fix_the_server(server, monkeypatch):
    monkeypatch.setenv("ELV_OSRM_URL", f"{server.url}/")
    with stand_in() as chosen:
        build_problem(dealers(1), chosen.settings())
    assert (len(server.asked), len(chosen.asked)) == (1, 0)


def test_requests_to_the_public_server_are_spaced(server, pauses, monkeypatch):
    monkeypatch.setattr(addresses, "DEMO_URL", server.url)
    monkeypatch.setattr(cache.time, "time", lambda: 1000.0)
    build_problem(dealers(120), server.settings())
    with_shapes(two_trips(server))
    assert pauses == [0, 10, 20, 30, 31, 32]


@pytest.mark.slow
def test_the_public_servers_turns_are_shared_with_other_processes():
    booking = "from elv_core.roads.osrm.cache import take_turn; take_turn({'table': 600, 'any': 300})"
    subprocess.run([sys.executable, "-c", booking], cwd=APP_FOLDER, check=True)
    assert 200 < cache.take_turn({"any": 1}) <= 300 < cache.take_turn({"table": 10, "any": 1})


@pytest.mark.parametrize(
    ("can_exclude", "warned"), [(["ferry,toll"], []), (["ferry"], ["tolls"]), ([], ["ferries", "tolls"])]
)
def test_a_server_avoids_what_it_can_and_the_plan_says_what_it_cannot(server, can_exclude, warned):
    server.can_exclude = can_exclude
    problem = build_problem(dealers(2), server.settings(avoid_tolls=True))
    assert_true_table(problem)
    assert [warning.split(".")[0].split()[-1] for warning in problem.warnings] == warned
    server.asked.clear()
    assert build_problem(dealers(2), server.settings(avoid_tolls=True)).warnings == problem.warnings
    assert not server.asked


def test_each_leg_gets_its_own_shape_from_one_request_a_trip(server):
    plan = with_shapes(two_trips(server))
    assert set(plan.shapes) == {(4, 0), (0, 1), (1, 2), (2, 4), (4, 3), (3, 4)}
    assert plan.shapes[4, 0] == ((45.6, -73.7), (45.6, -73.6), (45.5, -73.6))
    assert [service for service, *_ in server.asked] == ["table", "route", "route"]
    assert not plan_warnings(plan)


def test_a_trip_with_no_route_is_asked_again_leg_by_leg(server):
    server.faults["route"] = [(400, {"code": "NoRoute"})] * 2
    assert set(with_shapes(two_trips(server)).shapes) == {(0, 1), (1, 2), (2, 4), (4, 3), (3, 4)}


def test_a_shape_that_is_not_the_costed_road_is_not_drawn(server):
    server.detour = 1.5
    assert not with_shapes(two_trips(server)).shapes


def test_if_only_shapes_fail_the_plan_stands_and_says_so(server):
    plan = two_trips(server)
    server.faults["route"] = [None, *[(500, "")] * 9]
    drawn = with_shapes(plan)
    assert (drawn.trips, len(drawn.shapes)) == (plan.trips, 4)
    assert "no shape for 2 legs" in plan_warnings(drawn)[0]
    assert len(server.asked) == 1 + 1 + 3
