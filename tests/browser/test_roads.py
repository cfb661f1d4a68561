"""Roads, maps and downloads on the dashboard."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from elv_core.intake.car_list.reading import write_list
from elv_core.model.cars import Place
from elv_core.model.settings import MapTiles
from elv_core.roads.estimate import straight_km
from elv_core.storage import Store
from tests.browser.driving import plan_list, settle
from tests.days import YARD, car
from tests.exports.plans import AWKWARD, awkward_plan
from tests.roads.grid import grid_cars, grid_settings, needs_osrm, serving, unused_port, write_grid
from tests.roads.stand_in import stand_in
from tests.waiting import wait_until

_SEGMENTS = """paths => paths.flatMap(path => {
    const points = path.getAttribute("d").slice(1).split("L").map(point => point.split(" ").map(Number));
    return points.slice(1).map(([x, y], at) => [Math.abs(x - points[at][0]), Math.abs(y - points[at][1])]);
})"""


def save_settings(settings):
    store = Store()
    store.save_settings(settings, store.load_settings().version)


def saved_travel():
    return Store().load_settings().value.travel


def list_of(cars, folder):
    (folder / "today.csv").write_text(write_list(cars), encoding="utf-8")
    return folder / "today.csv"


def the_map(page):
    return page.frame_locator("iframe[title*=folium]")


@needs_osrm
def test_lines_from_a_real_osrm_follow_the_streets(page, start_dashboard, tmp_path):
    with serving(write_grid(tmp_path / "grid.osm"), tmp_path / "osrm") as server:
        save_settings(grid_settings(server.url))
        page.goto(start_dashboard().url)
        page.get_by_role("button", name="Test").click()
        expect(page.get_by_text("The server answers")).to_be_visible()
        plan_list(page, list_of(grid_cars(120)[::24], tmp_path))
    expect(page.locator(".verdict")).to_contain_text("Road distances from OSRM")
    legs = the_map(page).locator("path.leg")
    expect(the_map(page).locator(".leaflet-marker-pane .stop")).to_have_count(5)
    segments = wait_until(lambda: [sides for sides in legs.evaluate_all(_SEGMENTS) if max(sides) > 10])
    assert len(segments) > legs.count() > 5, "the legs turn corners"
    assert all(min(sides) <= 2 for sides in segments), "each piece runs along a street"
    expect(the_map(page).locator("path.leg[stroke-dasharray]")).to_have_count(0)


def test_without_shapes_or_tiles_the_plan_is_drawn_dashed_and_can_be_panned_and_downloaded(
    page, start_dashboard, tmp_path
):
    with stand_in() as server:
        server.faults["route"] = [(200, "<html>")]
        save_settings(
            server.settings().changed(
                map=MapTiles(tiles_url=f"http://127.0.0.1:{unused_port()}/{{key}}/{{z}}/{{x}}/{{y}}.png")
            )
        )
        page.goto(start_dashboard().url)
        plan_list(page, list_of([car(broker_price=500)], tmp_path))
    expect(page.locator(".notice")).to_contain_text("no shape for 2 legs")
    expect(the_map(page).locator("path.leg[stroke-dasharray]")).to_have_count(2)
    expect(the_map(page).locator(".town").first).to_be_attached()

    pane = the_map(page).locator(".leaflet-map-pane")
    the_map(page).locator(".leaflet-container").press("ArrowLeft")
    pane.evaluate("pane => pane.dataset.seen = 'yes'")
    page.locator(".st-key-inputs summary").first.click()
    settle(page)
    expect(pane).to_have_attribute("data-seen", "yes")

    page.get_by_role("button", name="Data").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Plan (JSON)").click()
    assert json.loads(Path(download.value.path()).read_text())["travel_source"] == "osrm"
    assert not page.blocked


def test_peoples_text_stays_text_on_the_page(page, start_dashboard):
    plan_id = Store().save_plan(awkward_plan(), "Awkward")
    page.goto(f"{start_dashboard().url}/Shared_plan?plan={plan_id}")
    expect(page.locator(".notice li b")).to_have_text(AWKWARD[6])
    expect(the_map(page).locator(".legend .name > span")).to_have_text([*AWKWARD, "Brokers", "Not collected"])


def test_choosing_the_public_server_says_what_it_receives_and_sends_nothing_yet(page, dashboard):
    page.goto(dashboard.url)
    page.get_by_role("radio", name="Public OSRM").click()
    expect(page.get_by_text("for trial use only, and it receives your dealers")).to_be_visible()
    assert saved_travel().source == "estimate"


def test_timed_trips_are_fitted_and_applied_with_one_click(page, dashboard, tmp_path):
    ends = [Place(45.5 - number / 20, -73.6) for number in range(6)]
    minutes = [1.5 * (1.3 * straight_km(YARD, end) / 50 * 60) + 4 for end in ends]
    rows = [f'"45.6, -73.7","{end.latitude:.2f}, -73.6",{m:.2f}' for end, m in zip(ends, minutes, strict=True)]
    (tmp_path / "timed.csv").write_text("\n".join(["from,to,minutes", *rows]))
    page.goto(f"{dashboard.url}/Fleet_and_brokers")
    page.locator("[class*=roads-observations] input[type=file]").set_input_files(tmp_path / "timed.csv")
    expect(page.get_by_test_id("stMetric").filter(has_text="Error after")).to_contain_text("0%")
    expect(page.get_by_test_id("stVegaLiteChart")).to_be_visible()
    page.get_by_role("button", name="Apply", exact=True).click()
    expect(page.get_by_text("In use:")).to_be_visible()
    assert (saved_travel().time_factor, saved_travel().time_offset_minutes) == pytest.approx((1.5, 4), abs=0.05)
