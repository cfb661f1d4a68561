"""A real osrm-routed on a generated street grid, with a one-way street and an island."""

import math
import socket
from itertools import pairwise

import psutil
import pytest

from elv_core.errors import InputError, RoadError
from elv_core.model.cars import Place
from elv_core.model.settings import Yard
from elv_core.planning import build_problem, plan_day
from elv_core.roads.estimate import straight_km
from elv_core.roads.local import serve
from elv_core.roads.source import try_server
from tests.days import car
from tests.ports import free_port
from tests.roads.grid import (
    ISLAND,
    ONE_WAY_ROW,
    corner,
    grid_cars,
    grid_settings,
    needs_osrm,
    on_a_street,
    serving,
    write_grid,
)
from tests.waiting import has_ended, wait_until

pytestmark = [needs_osrm, pytest.mark.slow]


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grid")
    with serving(write_grid(folder / "grid.osm"), folder / "home") as server:
        yield server.url


def drawn_km(points):
    return sum(straight_km(Place(*a), Place(*b)) for a, b in pairwise(points))


def test_a_day_of_more_than_100_places_is_drawn_along_the_streets_that_costed_it(url):
    plan = plan_day(grid_cars(120), grid_settings(url, trucks=7), time_limit=2)
    assert len(plan.carried) > 100
    assert not plan.problem.warnings
    for trip in plan.trips:
        legs = plan.problem.legs(plan.problem.trucks[trip.truck], trip.load)
        assert sum(drawn_km(plan.shapes[leg]) for leg in legs) == pytest.approx(trip.km, rel=0.005)
    for (start, end), points in plan.shapes.items():
        assert straight_km(Place(*points[0]), plan.problem.places[start]) < 0.005
        assert straight_km(Place(*points[-1]), plan.problem.places[end]) < 0.005
        for a, b in pairwise(points):
            assert on_a_street(a, b)
            assert not (a[0] == b[0] == corner(ONE_WAY_ROW, 0).latitude and b[1] < a[1]), "against the one-way street"


def test_a_one_way_street_is_longer_one_way(url):
    cars = [car(place=corner(ONE_WAY_ROW, 2.5)), car(place=corner(ONE_WAY_ROW, 4.5))]
    km = build_problem(cars, grid_settings(url)).table.km
    assert km[0, 1] == pytest.approx(straight_km(cars[0].place, cars[1].place), rel=0.005)
    assert km[1, 0] > 2 * km[0, 1]


def test_no_truck_is_sent_to_an_island_or_off_the_map(url):
    island, swapped = corner(ISLAND, ISLAND + 0.5), Place(corner(1, 1).longitude, corner(1, 1).latitude)
    cars = [*grid_cars(1), car("Island", place=island, broker_price=None), car("Swapped", place=swapped)]
    plan = plan_day([*cars, car("Field", place=corner(-2, 1.5))], grid_settings(url), time_limit=2)
    assert (set(plan.carried), plan.uncollected, set(plan.brokered)) == ({0, 3}, (1,), {2})
    assert math.isinf(plan.problem.table.km[4, 1])
    island_warning, swapped_warning, field_warning = plan.problem.warnings
    assert "Island" in island_warning
    assert swapped_warning.startswith("Swapped is")
    assert field_warning.startswith("Field is 0.9 km from")


def test_the_test_button_tells_whether_the_map_covers_the_yard(url):
    settings = grid_settings(url)
    assert "0.0 km from the yard" in try_server(settings.travel, corner(5, 5.5))
    with pytest.raises(RoadError, match="does not cover the yard"):
        build_problem(grid_cars(2), settings.changed(yards=[Yard(postal_code="G1R 4P5")]))


def test_serving_prepares_once_listens_on_loopback_and_leaves_nothing_behind(tmp_path, elv_home):
    (tmp_path / "my maps").mkdir()
    extract, port = write_grid(tmp_path / "my maps" / "grid.osm", size=6), free_port()
    cars = [car(place=corner(9, 5.5))]
    with serving(extract, elv_home, port) as first:
        routed = psutil.Process(first.pid).children(recursive=True)[-1]
        assert {link.laddr.ip for link in routed.net_connections() if link.status == "LISTEN"} == {"127.0.0.1"}
        assert build_problem(cars, grid_settings(first.url)).warnings
    wait_until(lambda: has_ended(routed.pid))
    with serving(extract, elv_home, port) as second:
        assert (first.returncode, len(first.said), len(second.said)) == (0, 4, 1)
    with serving(write_grid(extract), elv_home, port) as third:
        assert not build_problem(cars, grid_settings(third.url)).warnings, "the old map's answers were kept"
    assert list(extract.parent.iterdir()) == [extract]


def test_what_cannot_be_served_is_refused_in_words(tmp_path):
    damaged = tmp_path / "quebec.osm.pbf"
    with pytest.raises(InputError, match="There is no file"):
        serve.serve(damaged, free_port())
    damaged.write_text("<html>Not found</html>")
    with pytest.raises(InputError, match="could not be prepared"):
        serve.serve(damaged, free_port())
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="Choose another"):
        serve.serve(damaged, taken.getsockname()[1])
