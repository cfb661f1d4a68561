import datetime
import json
import re
import zipfile
from dataclasses import replace
from io import BytesIO
from urllib.parse import parse_qs, urlsplit

import openpyxl
import pytest

from elv_core.errors import InputError
from elv_core.exports.itinerary.trucks_and_brokers import truck_days
from elv_core.exports.plan.all_files import broker_files, driver_files, write_all, zipped
from elv_core.exports.plan.geojson import routes_geojson
from elv_core.exports.plan.hand_outs import navigation_link
from elv_core.exports.plan.json_data import plan_json
from elv_core.exports.plan.terminal_text import summary
from elv_core.exports.plan.timeline import timeline
from elv_core.exports.plan.workbook import plan_workbook
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.roads.postal import locate
from tests.days import car, tiny_day
from tests.exports.plans import AWKWARD, awkward_plan, sheets_of, small_plan, text_of


def test_the_json_has_the_published_shape_and_counts_cars_from_one():
    data = plan_json(replace(small_plan(idle_penalty=0.5), lower_bound=400.019))
    assert (data["format"], data["status"], data["lower_bound"]) == (1, "feasible", 400.01)
    assert data["cost"] == {
        "trips": 90,
        "brokers": 33,
        "cash": 123,
        "idle_minutes": 590,
        "idle_cost": 295,
        "total": 418,
    }
    (trip,) = data["trucks"][0]["trips"]
    assert (trip["depart"], trip["done"], trip["km"], trip["cost"]) == ("08:50", "11:30", 40, 90)
    assert [(stop["car"], stop["start"]) for stop in trip["stops"]] == [(1, "09:00"), (2, "10:00"), (3, "10:30")]
    assert data["brokered"][0] == {"car": 4, "dealer": "D", "broker": "Hook", "price": 11}
    assert data["uncollected"][0]["car"] == 6
    assert "window" in data["uncollected"][0]["reason"]


def test_the_summary_has_every_car_and_no_control_characters():
    text = summary(small_plan())
    assert all(f"{dealer} (car {number})" in text for number, dealer in enumerate("ABCDEF", 1))
    assert "10:30  towed  C" in text
    assert "\x1b" not in summary(Plan(tiny_day([car("\x1b[2J")])))


def test_the_timeline_tiles_a_trip_from_leaving_to_unloaded():
    ((_, (shift, _, *parts)),) = timeline(small_plan()).lanes
    spans = sorted(parts, key=lambda span: span.start)
    assert (shift.start, shift.end, spans[0].start, spans[-1].end) == (480, 1200, 530, 690)
    assert [span.start for span in spans[1:]] == [span.end for span in spans[:-1]]
    assert [(span.start, span.end) for span in spans if span.activity == "waiting"] == [(570, 600)]


def test_a_truck_keeps_its_colour_when_another_is_off():
    both, one = (tiny_day(trucks=[Truck(name="T1", off=off), Truck(name="T2")]) for off in (False, True))
    first, second = truck_days(Plan(both))
    assert first.colour != second.colour == truck_days(Plan(one))[0].colour


def test_geojson_puts_longitude_first_and_follows_shapes():
    plan = replace(small_plan(), shapes={(6, 0): ((45.6, -73.7), (45.6, -73.6), (45.5, -73.6))})
    trip, *points = routes_geojson(plan)["features"]
    line = [[-73.7, 45.6], [-73.6, 45.6], [-73.6, 45.5], [-73.61, 45.51], [-73.62, 45.52], [-73.7, 45.6]]
    assert (trip["geometry"]["coordinates"], trip["properties"]["follows_roads"]) == (line, False)
    assert [point["properties"]["kind"] for point in points] == [
        *["stop"] * 3,
        *["brokered"] * 2,
        "uncollected",
        "yard",
    ]


def test_the_workbook_has_real_times_and_numbers():
    sheets = sheets_of(small_plan())
    assert list(sheets) == ["Summary", "Trips", "Stops", "Brokers", "Not collected"]
    assert ("Cash", 123, 333) in sheets["Summary"]
    assert sheets["Trips"][1] == ("T1", 1, "Laval", *map(datetime.time, (8, 11, 11), (50, 0, 30)), 3, 40, 90, None)
    assert [row[6] for row in sheets["Stops"]] == ["Place", "deck", "deck", "towed"]


@pytest.mark.slow
def test_in_the_workbook_text_stays_text():
    book = openpyxl.load_workbook(BytesIO(plan_workbook(awkward_plan())))
    assert tuple(row[8] for row in book["Stops"].values)[1:] == AWKWARD
    assert {row[0] for row in book["Brokers"].values} == {"Broker", *AWKWARD}
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f" or cell.hyperlink]


def test_a_drivers_sheet_has_what_the_road_needs_and_no_prices():
    html = driver_files(small_plan())[0].build()
    in_order = r"08:50.*09:00\sAdeck.*1 rue Une, H7E 4P2.*Ring twice.*10:00\sB.*555-0100.*10:00–10:10.*10:30\sCtowed"
    assert re.search(in_order, text_of(html), re.DOTALL)
    assert 'href="tel:4505550100"' in html
    assert "$" not in text_of(html)


def test_navigation_goes_by_coordinates_unless_an_address_is_more_exact():
    code = {"postal_code": "H7P 5H5", "place": locate("H7P 5H5")}
    cars = [car(address="1 rue A|B & C", **code), car(address="Ignored"), car()]
    (day,) = truck_days(Plan.of_routes(tiny_day(cars), {"T1": [(0, 1, 2)]}))
    query = parse_qs(urlsplit(navigation_link(day, day.outings[0])).query)
    assert query["waypoints"] == ["1 rue A B & C, H7P 5H5|45.550000,-73.600000"]
    assert query["destination"] == ["45.600000,-73.700000"]


def test_a_broker_sees_only_its_own_cars_and_prices():
    hook, winch = (text_of(file.build()) for file in broker_files(small_plan()))
    assert (re.findall(r"\$[\d.]+", hook), re.findall(r"Car \d", hook)) == (["$11.00"] * 2, ["Car 4"])
    assert "Winch" not in hook
    assert "Hook" not in winch


@pytest.mark.slow
def test_every_file_is_written_and_names_the_source(tmp_path):
    paths = write_all(small_plan(), tmp_path / "new" / "folder")
    names = ["report.html", "plan.xlsx", "routes.geojson", "plan.json", "driver-T1.html"]
    assert [path.name for path in paths] == [*names, "broker-Hook.html", "broker-Winch.html"]
    assert zipfile.ZipFile(BytesIO(zipped(small_plan()))).namelist() == [path.name for path in paths]
    assert all("your own travel table" in path.read_text("utf-8") for path in paths if path.suffix == ".html")
    assert all(json.loads(path.read_text())["travel_source"] == "matrix" for path in paths if "json" in path.suffix)
    assert any("your own travel table" in str(row[0]) for row in sheets_of(small_plan())["Summary"])


@pytest.mark.slow
def test_an_earlier_plans_sheets_go_and_other_files_stay(tmp_path):
    write_all(small_plan(), tmp_path)
    (tmp_path / "broker-contacts.html").write_text("mine")
    write_all(Plan(tiny_day()), tmp_path)
    assert {path.name for path in tmp_path.glob("broker-*")} == {"broker-contacts.html", "broker-unnamed.html"}


def test_a_folder_that_cannot_be_written_is_an_input_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be written"):
        write_all(small_plan(), tmp_path / "file")


def test_file_names_are_plain_and_distinct():
    trucks = [Truck(name=name) for name in ("Côté", "cote", "../cote", "拖车", "x" * 300)]
    assert [file.name for file in driver_files(Plan(tiny_day(trucks=trucks)))] == [
        f"driver-{stem}.html" for stem in ("Cote", "cote-2", "cote-3", "unnamed", "x" * 60)
    ]


def test_in_the_sheets_text_stays_text():
    plan = awkward_plan()
    for file in (*driver_files(plan), *broker_files(plan)):
        assert text_of(file.build()).count(file.title) >= 5


@pytest.mark.slow
@pytest.mark.parametrize(
    "plan",
    [
        Plan(tiny_day([])),
        Plan(tiny_day(trucks=[])),
        Plan.of_routes(replace(tiny_day([car(place=None)] * 2), yard_places=(None,)), {"T1": [(0,)]}),
    ],
    ids=["no cars", "no trucks", "no places"],
)
def test_a_bare_day_exports_too(plan, tmp_path):
    write_all(plan, tmp_path)
    assert f"${plan.cost.total:.2f}" in text_of((tmp_path / "report.html").read_text("utf-8"))
    assert f"${plan.cost.total:.2f}" in summary(plan)
