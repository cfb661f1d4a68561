"""Roads, maps and downloads on the dashboard."""

import json
import os
import re
from pathlib import Path

import psutil
from playwright.sync_api import expect

from elv_core.intake.writing import write_list
from elv_core.model.cars import Place
from elv_core.model.settings import MapTiles, Settings
from elv_core.model.travel import MAP_LICENCE_URL
from elv_core.roads.estimate import straight_km
from elv_core.roads.postal import locate
from elv_core.storage import Store
from elv_core.storage.dealer_book import load_book
from tests.browser.driving import (
    current_plan,
    open_card,
    open_dialog,
    plan_list,
    save_settings,
    settle,
    upload_list,
    wait_for_plan,
)
from tests.days import YARD, car
from tests.exports.plans import AWKWARD, awkward_plan
from tests.ports import free_port
from tests.roads.file_server import file_server
from tests.roads.grid import needs_osrm
from tests.roads.river_town import corner, town_settings, write_town
from tests.roads.stand_in import stand_in
from tests.storage.first_release import save_plan
from tests.waiting import has_ended, wait_until

AWKWARD_NAME = "<b>${1}</b> {{ 2 }}"
_SEGMENTS = """paths => paths.flatMap(path => {
    const points = path.getAttribute("d").slice(1).split("L").map(point => point.split(" ").map(Number));
    return points.slice(1).map(([x, y], at) => [Math.abs(x - points[at][0]), Math.abs(y - points[at][1])]);
})"""
_ANY_WATER = """tiles => tiles.some(tile =>
    new Uint32Array(tile.getContext("2d").getImageData(0, 0, tile.width, tile.height).data.buffer)
        .includes(0xffecdcc3))"""


def saved_travel():
    return Store().load_settings().value.travel


def list_of(cars, folder):
    (folder / "today.csv").write_text(write_list(cars), encoding="utf-8")
    return folder / "today.csv"


def the_map(page):
    return page.frame_locator("iframe.map")


@needs_osrm
def test_real_roads_in_one_click_through_a_failure_and_a_reload(visitor, start_dashboard, tmp_path):
    save_settings(town_settings())
    cars = [car(f"D{row}", place=corner(row, 8.5), broker_price=500) for row in (2, 4, 6)]
    with file_server(write_town(tmp_path / "town.osm.pbf").read_bytes()) as site:
        site.faults = [404, *["held"] * 9]
        dashboard = start_dashboard(ELV_ROADS_EXTRACT=site.url, ELV_OSRM_BINARIES=os.environ["ELV_OSRM_BINARIES"])
        page, colleague = visitor(), visitor()
        page.goto(dashboard.url)
        plan_list(page, list_of(cars, tmp_path))
        page.get_by_role("button", name="Use real roads").click()
        expect(page.get_by_text(re.compile("fetched from 127.0.0.1.* of disk and .* of memory"))).to_be_visible()
        assert len(site.faults) == 10, "nothing is asked before Start"
        page.get_by_role("button", name="Start").click()
        expect(page.get_by_role("button", name="Setting up the roads failed")).to_be_visible()
        page.reload()
        page.get_by_role("button", name="Setting up the roads failed").click()
        expect(page.get_by_text("has no map at this address")).to_be_visible()
        assert saved_travel().source == "estimate"

        page.get_by_role("button", name="Start").click()
        wait_until(lambda: site.starts)
        page.reload()
        colleague.goto(f"{dashboard.url}/Fleet_and_brokers")
        for person in (page, colleague):
            expect(person.get_by_role("button", name="Stop")).to_be_visible()
        site.go_on.set()
        expect(colleague.get_by_text("Real roads, up to 80 km around the yards")).to_be_visible()
    assert (saved_travel().source, saved_travel().time_factor) == ("local", 1.25)

    expect(page.get_by_text("This plan is out of date")).to_be_visible()
    page.get_by_role("button", name="Plan again").first.click()
    wait_for_plan(page)
    plan = current_plan(page)
    assert (plan.problem.table.source, all(map(plan.uses_toll, plan.trips))) == ("local", True)
    legs = the_map(page).locator("path.leg")
    segments = wait_until(lambda: [sides for sides in legs.evaluate_all(_SEGMENTS) if max(sides) > 10])
    assert len(segments) > legs.count() > 3, "the legs turn corners"
    assert all(min(sides) <= 0.1 * max(sides) + 2 for sides in segments), "each piece runs along a street"
    expect(the_map(page).get_by_role("link", name="OpenStreetMap").first).to_have_attribute("href", MAP_LICENCE_URL)
    wait_until(lambda: the_map(page).locator("canvas").evaluate_all(_ANY_WATER))

    started = psutil.Process(dashboard.process.pid).children(recursive=True)
    assert any(process.name().startswith("osrm-routed") for process in started)
    dashboard.process.kill()
    wait_until(lambda: all(has_ended(process.pid) for process in started))


def test_without_shapes_or_tiles_the_plan_is_drawn_dashed_and_can_be_panned_and_downloaded(
    page, start_dashboard, tmp_path
):
    with stand_in() as server:
        server.faults["route"] = [(200, "<html>")]
        save_settings(
            server.settings().changed(
                map=MapTiles(tiles_url=f"http://127.0.0.1:{free_port()}/{{key}}/{{z}}/{{x}}/{{y}}.png")
            )
        )
        page.goto(start_dashboard().url)
        plan_list(page, list_of([car(broker_price=500)], tmp_path))
    expect(open_card(page, "money")).to_contain_text("no shape for 2 legs")
    page.keyboard.press("Escape")
    expect(the_map(page).locator("path.leg[stroke-dasharray]")).to_have_count(2)
    expect(the_map(page).locator(".town").first).to_be_attached()

    pane = the_map(page).locator(".leaflet-map-pane")
    the_map(page).locator(".leaflet-container").press("ArrowLeft")
    pane.evaluate("pane => pane.dataset.seen = 'yes'")
    open_dialog(page, "hand_out")
    expect(pane).to_have_attribute("data-seen", "yes")

    page.get_by_role("button", name="Data").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Plan (JSON)").click()
    assert json.loads(Path(download.value.path()).read_text())["travel_source"] == "osrm"
    assert not page.blocked


def test_peoples_text_stays_text_on_the_page(page, start_dashboard):
    plan_id = save_plan(Store(), awkward_plan(), "Awkward")
    page.goto(f"{start_dashboard().url}/Shared_plan?plan={plan_id}")
    expect(page.locator(".notice li b")).to_contain_text(AWKWARD[6])
    expect(the_map(page).locator(".legend .name > span")).to_have_text([*AWKWARD, "Brokers", "Not collected"])


def test_a_doubtful_pin_is_dragged_to_its_place_and_the_dealer_book_remembers(page, dashboard, tmp_path):
    rows = ["dealer,postal_code,opens,closes", f"{AWKWARD_NAME},H4E,08:00,12:00", "Sure,H8Z 3E1,08:00,12:00"]
    (tmp_path / "monday.csv").write_text("\n".join(rows), encoding="utf-8")
    page.goto(dashboard.url)
    upload_list(page, tmp_path / "monday.csv")
    page.get_by_text("Show on a map").click()
    drawn = page.frame_locator("iframe.places")
    doubtful = drawn.locator(".doubtful span")
    doubtful.hover()
    expect(drawn.locator(".card b")).to_have_text(AWKWARD_NAME)
    start, zoom = doubtful.bounding_box(), drawn.locator("body").evaluate("() => groundMap.getZoom()")
    page.mouse.down()
    page.mouse.move(start["x"] - 60, start["y"] - 50, steps=4)
    page.mouse.up()
    expect(doubtful).to_have_count(0)

    def pins():
        return {dealer.name: dealer.pin for dealer in load_book(Store()).dealers if dealer.pin}

    moved = wait_until(pins)[AWKWARD_NAME]
    assert (moved.latitude > locate("H4E").latitude, moved.longitude < locate("H4E").longitude) == (True, True)
    assert drawn.locator("body").evaluate("() => groundMap.getZoom()") == zoom
    settle(page)
    sure = drawn.get_by_role("button", name="Sure")
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        sure.evaluate("pin => pin.focus()")
        page.keyboard.press(key)
    assert wait_until(lambda: pins().get("Sure")).longitude > locate("H8Z 3E1").longitude

    (tmp_path / "tuesday.csv").write_text("\n".join(rows[:2]), encoding="utf-8")
    upload_list(page, tmp_path / "tuesday.csv")
    expect(drawn.locator(".place")).to_have_count(1)
    expect(doubtful).to_have_count(0)


def test_traffic_is_learnt_on_the_page_and_changes_only_on_apply(page, dashboard, tmp_path):
    save_settings(Settings())
    ends = [Place(45.5 - number / 20, -73.6) for number in range(6)]
    minutes = [1.5 * (1.3 * straight_km(YARD, end) / 50 * 60) + 4 for end in ends]
    rows = [f'"45.6, -73.7","{end.latitude:.2f}, -73.6",{m:.2f}' for end, m in zip(ends, minutes, strict=True)]
    (tmp_path / "timed.csv").write_text("\n".join(["from,to,minutes", *rows]))
    page.goto(f"{dashboard.url}/Fleet_and_brokers")
    proposal = page.locator(".st-key-proposal")
    page.get_by_role("button", name="Learn from the drivers").click()
    expect(proposal).to_contain_text(re.compile("synthetic week.*Loading a car.*On days left out", re.DOTALL))
    expect(proposal.get_by_role("button", name="Close")).to_be_visible()
    expect(proposal.get_by_role("button", name="Apply")).to_have_count(0)

    page.get_by_role("button", name="Upload timed trips").click()
    page.locator("[class*=roads-observations] input[type=file]").set_input_files(tmp_path / "timed.csv")
    expect(proposal).to_contain_text("to 0%")
    page.keyboard.press("Escape")
    assert saved_travel() == Settings().travel
    proposal.get_by_role("button", name="Apply").click()
    expect(page.get_by_text("a drive takes 1.50 × its time")).to_be_visible()
    assert (saved_travel().time_factor, saved_travel().time_offset_minutes) == (1.5, 4)

    page.get_by_text("Other distances, and the street map").click()
    page.get_by_text("The public trial server").click()  # which asks it nothing
    expect(page.get_by_text("not for commercial use, and it receives your dealers")).to_be_visible()
