"""The report, opened from disk with no network."""

import itertools
import math

import pytest
from playwright.sync_api import expect

from elv_core.exports.plan.all_files import write_all
from elv_core.folders import DATA_FOLDER
from elv_core.intake.car_list.reading import read_list
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.model.units import dollars
from elv_core.planning import plan_day
from tests.days import car, tiny_day
from tests.exports.plans import AWKWARD, awkward_plan

_ALL_IN_VIEW = """pins => pins.map(pin => pin.getBoundingClientRect())
    .every(box => box.left >= 0 && box.top >= 0 && box.right <= innerWidth && box.bottom <= innerHeight)"""
_MIDDLES = "legs => legs.map(leg => leg.getPointAtLength(leg.getTotalLength() / 2)).map(({x, y}) => [x, y])"
_ANY_PAINTED = """tiles => tiles
    .some(tile => tile.getContext("2d").getImageData(0, 0, tile.width, tile.height).data.some(Boolean))"""


@pytest.fixture(scope="module")
def plan(browser):
    return plan_day(read_list(DATA_FOLDER / "days" / "D-10.csv").cars, method="heuristic", time_limit=2)


def open_report(page, plan, folder):
    """The frame of the map."""
    page.errors = []
    page.on("pageerror", lambda error: page.errors.append(error))
    page.goto(write_all(plan, folder)[0].as_uri())
    return page.frame_locator("iframe")


@pytest.mark.parametrize("width", [1366, 390])
def test_the_report_draws_the_whole_plan_without_a_request(visitor, plan, tmp_path, width):
    page = visitor(viewport={"width": width, "height": 768})
    drawn = open_report(page, plan, tmp_path)
    expect(page.locator(".figures")).to_contain_text(dollars(plan.cost.cash))
    expect(page.locator(".timeline .loading")).to_have_count(len(plan.carried))
    expect(page.locator(".trip")).to_have_count(len(plan.trips))
    expect(drawn.locator(".leaflet-marker-pane .stop")).to_have_count(len(plan.carried))
    expect(drawn.locator(".leaflet-marker-pane .brokered")).to_have_count(len(plan.brokered))
    expect(drawn.locator("path.leg.homeward")).to_have_count(len(plan.trips))
    expect(drawn.locator(".arrow i:visible").first).to_be_visible()
    expect(drawn.locator(".town", has_text="Montreal").first).to_be_attached()
    assert drawn.locator(".leaflet-marker-pane span").evaluate_all(_ALL_IN_VIEW)
    assert drawn.locator("canvas").evaluate_all(_ANY_PAINTED)
    assert page.evaluate("document.documentElement.scrollWidth") == width
    assert (page.blocked, page.errors) == ([], [])


def test_a_trucks_layer_can_be_switched_off(page, plan, tmp_path):
    drawn = open_report(page, plan, tmp_path)
    truck = plan.trips[0].truck
    drawn.get_by_role("checkbox", name=truck).uncheck()
    expect(drawn.locator("path.leg.homeward")).to_have_count(len(plan.trips) - len(plan.trips_of(truck)))


def test_two_trucks_on_one_road_lie_side_by_side_at_any_zoom(page, tmp_path):
    day = tiny_day([car("A"), car("B")], [Truck(name="T1"), Truck(name="T2")])
    drawn = open_report(page, Plan.of_routes(day, {"T1": [(0,)], "T2": [(1,)]}), tmp_path)
    for _zoom in range(2):
        expect(drawn.locator("path.leg")).to_have_count(4)
        middles = drawn.locator("path.leg").evaluate_all(_MIDDLES)
        assert all(2 <= math.dist(*pair) <= 11 for pair in itertools.combinations(middles, 2))
        drawn.get_by_role("button", name="Zoom out").click()
        expect(drawn.locator(".leaflet-zoom-anim")).to_have_count(0)


def test_peoples_text_stays_text_in_the_report_and_on_its_map(page, tmp_path):
    drawn = open_report(page, awkward_plan(), tmp_path)
    for names in (page.locator(".who b"), page.locator(".visit b")):
        expect(names).to_have_text(AWKWARD)
    expect(page.locator(".orders b")).to_have_text(sorted(AWKWARD))
    expect(drawn.locator(".legend .name > span")).to_have_text([*AWKWARD, "Brokers", "Not collected"])
    for number, text in enumerate(AWKWARD):
        stop = drawn.locator(".leaflet-marker-pane .stop span").nth(number)
        stop.dispatch_event("mouseover")
        expect(drawn.locator(".leaflet-tooltip b").last).to_have_text(text)
        stop.dispatch_event("click")
        expect(drawn.locator(".leaflet-popup b")).to_have_text(text)
        expect(drawn.locator(".leaflet-popup p").first).to_contain_text(f"{text} at 08:")
    assert page.locator("img, body script").count() == drawn.locator("img").count() == 0
    assert (page.blocked, page.errors) == ([], [])
