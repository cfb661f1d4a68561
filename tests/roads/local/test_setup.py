"""Real roads from the synthetic river town, with OSRM's real programs."""

import json
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import osmium
import psutil
import pytest

from elv_core.errors import InputError, RoadError
from elv_core.exports.map.backdrop import backdrop
from elv_core.folders import APP_FOLDER
from elv_core.intake.settings import dump_settings
from elv_core.model.plan import Plan
from elv_core.model.settings import Yard
from elv_core.planning import build_problem
from elv_core.roads.health import roads_health
from elv_core.roads.local import cutting
from elv_core.roads.local.area import Area
from elv_core.roads.local.maps import current_map, roads_folder
from elv_core.roads.local.server import own_server
from elv_core.roads.local.setup import set_up
from elv_core.roads.shapes import shape_warnings, with_shapes
from tests.days import car
from tests.roads.file_server import file_server
from tests.roads.grid import needs_osrm, write_grid
from tests.roads.river_town import FERRY_ROW, ISLAND, TOLL_ROW, VILLAGE, YARD, corner, town_settings, write_town
from tests.waiting import has_ended, wait_until

pytestmark = [needs_osrm, pytest.mark.slow]

AREA = Area.around([YARD], 20)
LOCAL = town_settings(source="local")
ACROSS = car("Across", place=corner(TOLL_ROW, 7.5))
KM_A_ROW, KM_A_COLUMN = 0.445, 0.312


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ELV_HOME", str(folder / "home, é"))
        set_up(str(write_town(folder / "town.osm.pbf")), AREA)
    return folder


@pytest.fixture
def town(prepared, elv_home):
    """The extract, with its roads in use."""
    shutil.copytree(prepared / "home, é", elv_home, dirs_exist_ok=True)
    yield prepared / "town.osm.pbf"
    own_server.stop()


def km_across(settings=LOCAL):
    return build_problem([ACROSS], settings).table.km[1, 0]


def python(*arguments):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.Popen([sys.executable, *map(str, arguments)], cwd=APP_FOLDER, text=True, **pipes)


def family(pid, name):
    """A process's descendants, once one of them runs the named program."""
    return wait_until(lambda: (kin := psutil.Process(pid).children(True)) and name in str(kin[-1].cmdline()) and kin)


def test_a_trip_over_the_toll_bridge_is_marked_unless_tolls_are_avoided(town):
    for avoid_tolls, km in ((False, 5 * KM_A_COLUMN), (True, 12 * KM_A_ROW + 5 * KM_A_COLUMN)):
        cars = [ACROSS, car(place=corner(2, 1.5))]
        problem = build_problem(cars, town_settings(source="local", avoid_tolls=avoid_tolls))
        plan = with_shapes(Plan.of_routes(problem, {"T1": [(0,), (1,)]}))
        assert problem.table.km[2, 0] == pytest.approx(km, rel=0.05)
        assert [plan.uses_toll(trip) for trip in plan.trips] == [not avoid_tolls, False]
        assert (len(plan.shapes), shape_warnings(plan), problem.table.source) == (4, [], "local")


def test_no_truck_takes_a_ferry_and_a_dealer_who_needs_one_is_named(town):
    places = {"West": corner(FERRY_ROW, 4.5), "East": corner(FERRY_ROW, 6.5), "Island": corner(ISLAND + 2, 2.5)}
    problem = build_problem([car(name, place=place) for name, place in places.items()], LOCAL)
    assert problem.table.km[0, 1] > 10 * KM_A_ROW
    assert math.isinf(problem.table.km[3, 2])
    assert problem.warnings == (
        "No road leads from a yard to Island and back, without a ferry or a road that you avoid.",
    )


def test_a_place_outside_the_cut_is_named_though_a_road_passes_it(town):
    problem = build_problem([car("Village", place=corner(VILLAGE, 0))], LOCAL)
    assert math.isinf(problem.table.km[1, 0])
    assert problem.warnings[0].startswith("Village is outside the area of the road map")
    moved = LOCAL.changed(yards=[Yard(name="Quebec", postal_code="G1R 4P5")])
    with pytest.raises(RoadError, match="does not cover the yard"):
        build_problem([ACROSS], moved)
    assert roads_health(moved).finding == "The road map does not cover Quebec."


def test_the_backdrop_has_the_water_and_the_main_roads(town):
    drawn = backdrop([(YARD.latitude, YARD.longitude)])
    assert len(drawn["scenery"]["water"]) == 3, "the river, the lake and its islet"
    assert (len(drawn["scenery"]["highways"]), bool(drawn["scenery"]["roads"])) == (1, True)
    assert "openstreetmap.org/copyright" in drawn["credit"][1]


def test_the_server_is_started_again_when_it_dies(town):
    assert roads_health(LOCAL).sound
    (routed,) = (child for child in psutil.Process().children(True) if child.name().startswith("osrm-routed"))
    routed.kill()
    assert km_across() == pytest.approx(5 * KM_A_COLUMN, rel=0.02)


def test_processes_use_the_roads_at_once_and_leave_nothing_when_killed(town):
    program = "from elv_core.roads.local.server import *; print(own_server.url(required_map()), flush=True); input()"
    with python("-c", program) as first, python("-c", program) as second:
        assert first.stdout.readline() != second.stdout.readline()
        started = [*family(first.pid, "osrm-routed"), *family(second.pid, "osrm-routed")]
        if sys.platform != "darwin":  # which cannot tie a program to its keeper
            started[0].kill()
        first.kill()
        wait_until(lambda: has_ended(started[1].pid))
        assert not has_ended(started[-1].pid)
        second.kill()
        wait_until(lambda: all(has_ended(process.pid) for process in started))


def test_a_killed_update_leaves_the_old_roads_and_the_next_replaces_them(town, tmp_path):
    old, km = current_map(), km_across()
    (tmp_path / "town.toml").write_text(dump_settings(LOCAL), encoding="utf-8")
    with file_server(write_town(tmp_path / "new.osm.pbf", toll_bridge=False).read_bytes()) as site:
        update = ("-m", "elv_core.cli", "roads", "setup", site.url, "--settings", tmp_path / "town.toml")
        with python(*update) as killed:
            started = family(killed.pid, "cutting")
            killed.kill()
        wait_until(lambda: all(has_ended(process.pid) for process in started))
        assert (current_map(), km_across(), roads_health(LOCAL).sound) == (old, km, True)

        site.faults = ["held"]
        with python(*update) as second:
            wait_until(lambda: len(site.starts) == 2)
            with pytest.raises(RoadError, match="being set up already"):
                set_up(str(town), AREA)
            site.go_on.set()
            said = second.stdout.read()
    assert (second.returncode, "of disk" in said, "Real roads are ready" in said) == (0, True, True), said
    assert site.starts[1] > 0, "the download was kept"
    assert km_across() > 2 * km
    assert current_map().area == AREA
    if os.name == "posix":
        assert list(roads_folder().glob("roads-*")) == [current_map().folder]
    assert not [*roads_folder().glob("*/scratch*"), *roads_folder().glob("downloads/*")]


def test_a_failed_set_up_says_why_and_changes_nothing(town, tmp_path, monkeypatch):
    old, damaged = current_map(), tmp_path / "damaged.osm.pbf"
    damaged.write_bytes(town.read_bytes()[:-200])
    with pytest.raises(InputError, match=r"damaged\.osm\.pbf could not be prepared"):
        set_up(str(damaged), AREA)
    with pytest.raises(InputError, match="no road near a yard"):
        set_up(str(town), Area(((48.0, -70.0),)))
    with pytest.raises(InputError, match="There is no file"):
        set_up(str(tmp_path / "absent.osm.pbf"), AREA)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(free=5e6))
    with pytest.raises(InputError, match="has 5 MB free"):
        set_up(str(town), AREA)
    assert (current_map(), list(roads_folder().glob("roads-*"))) == (old, [old.folder])


def test_a_file_drawn_out_of_order_is_taken_and_a_yard_far_from_its_roads_is_told_of(tmp_path):
    first, *things, last = write_grid(tmp_path / "grid.osm", size=3).read_text().splitlines()
    (tmp_path / "grid.osm").write_text("\n".join([first, *reversed(things), last]))
    said = []
    assert set_up(str(tmp_path / "grid.osm"), AREA, say=said.append) == current_map()
    assert "from the nearest road on this map" in said[0]


def test_without_a_map_the_way_to_get_one_is_given():
    with pytest.raises(RoadError, match=r"not set up on this computer.*roads setup"):
        km_across()
    assert (roads_health(LOCAL).sound, roads_health(town_settings()).sound) == (False, True)


@pytest.mark.parametrize(
    ("obstacle", "stops_a_truck"),
    [
        ({"at_it": {"barrier": "yes"}}, True),
        ({"at_it": {"motor_vehicle": "no"}}, True),
        ({"on_it": {"maxheight": "2.4"}}, True),
        ({"on_it": {"maxheight": "4.4"}, "at_it": {"barrier": "toll_booth"}}, False),
    ],
)
def test_a_truck_goes_round_a_barrier_and_a_low_bridge(tmp_path, obstacle, stops_a_truck):
    (folder := tmp_path / "Hélène Côté").mkdir()
    set_up(str(write_town(folder / "québec.osm.pbf", **obstacle)), AREA)
    try:
        assert km_across() == pytest.approx(5 * KM_A_COLUMN + stops_a_truck * 12 * KM_A_ROW, abs=0.5)
    finally:
        own_server.stop()
    assert not list(current_map().folder.glob("scratch*"))


def test_a_map_from_before_low_bridges_counted_asks_to_be_updated(town):
    assert "Update it" not in roads_health(LOCAL).finding
    stored = json.loads((roads_folder() / "current.json").read_text())
    del stored["rules"]
    (roads_folder() / "current.json").write_text(json.dumps(stored))
    assert "Update it" in roads_health(LOCAL).finding


@pytest.mark.parametrize("on_one_disk", [True, False])
def test_osmium_is_given_no_path_with_an_accent_since_windows_could_not_open_it(tmp_path, monkeypatch, on_one_disk):
    (folder := tmp_path / "Hélène" / "cut").mkdir(parents=True)
    extract, opened = write_town(folder.with_name("québec.osm.pbf")), []

    def noting(opener):
        return lambda path, *more: opened.append(str(path)) or opener(path, *more)

    for name in ("FileProcessor", "SimpleWriter", "apply"):
        monkeypatch.setattr(osmium, name, noting(getattr(osmium, name)))
    if not on_one_disk:
        monkeypatch.setattr(Path, "hardlink_to", lambda *_: os.stat(folder / "no such disk"))  # noqa: PTH116
    monkeypatch.setattr(cutting, "_SORTED_UP_TO_BYTES", 0)
    monkeypatch.chdir(tmp_path)
    cutting.cut(extract, AREA, folder / "roads.osm.pbf", folder / "scenery.npz")
    assert (folder / "roads.osm.pbf").is_file()
    assert opened
    assert "".join(opened).isascii()
