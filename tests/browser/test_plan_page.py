import re
import socket

import psutil
import pytest
from playwright.sync_api import expect

from elv_core.folders import DATA_FOLDER
from elv_core.model.settings import Settings, Travel
from elv_core.storage import Store
from tests.browser.driving import (
    close_dialog,
    current_plan,
    open_card,
    open_dialog,
    plan_list,
    press,
    press_plan,
    save_settings,
    send,
    set_number,
    set_time_limit,
    settle,
    shown_day,
    upload,
    upload_list,
    wait_for_plan,
)
from tests.office.working import TUESDAY

pytestmark = pytest.mark.usefixtures("set_clock")

DAYS = DATA_FOLDER / "days"
HEADER = "dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price\n"


def the_map(page):
    return page.frame_locator("iframe.map")


def figures(page):
    return page.locator(".board .paid")


def panel(page):
    return page.locator(".st-key-planner_panel")


def begin_a_long_plan(page):
    upload_list(page, DAYS / "day-300.csv")
    open_dialog(page, "trucks")
    set_number(page, "3-car trucks", 11)
    set_time_limit(page, 600)
    press_plan(page)
    expect(panel(page)).to_contain_text("Best plan so far")


def test_a_real_day_is_planned_drawn_sent_and_never_lost(start_dashboard, page, visitor):
    dashboard = start_dashboard()
    page.goto(dashboard.url)
    page.get_by_role("button", name="Try the sample day").click()
    expect(page.locator(".st-key-list_verdict")).to_contain_text("33 cars")
    expect(page.get_by_role("combobox", name="Yard")).to_have_count(0)
    press_plan(page)
    wait_for_plan(page)
    plan, shown = current_plan(page), figures(page).inner_text()
    assert plan.problem.settings.breaks, "a new office starts with the road rules"
    assert f"${plan.cost.cash:,.0f}" in shown or f"${plan.cost.cash:,.2f}" in shown

    expect(the_map(page).locator(".leaflet-marker-pane .pin.stop")).to_have_count(len(plan.carried))
    frame, board = page.locator("iframe.map").bounding_box(), page.locator(".board").bounding_box()
    legs = [leg.bounding_box() for leg in the_map(page).locator("path.leg").all()]
    assert len(legs) >= 2 * len(plan.trips)
    for leg in legs:
        assert frame["x"] <= leg["x"] <= leg["x"] + leg["width"] <= frame["x"] + frame["width"]
        assert frame["y"] <= leg["y"] <= leg["y"] + leg["height"] <= frame["y"] + frame["height"]
    assert board["y"] + board["height"] <= page.viewport_size["height"], "map and timeline are on the first screen"
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight")
    assert all("tile.openstreetmap.org" in url for url in page.blocked)

    page.get_by_role("link", name="History").click()
    expect(page).to_have_title(re.compile("History"))
    page.locator(".st-key-page_bar").get_by_role("link", name="Plan").click()
    expect(figures(page)).to_have_text(shown, use_inner_text=True)
    send(page)
    open_dialog(page, "hand_out")
    link, reader = page.locator(".st-key-link code").inner_text(), visitor()
    close_dialog(page)
    reader.goto(link)
    expect(figures(reader)).to_have_text(shown, use_inner_text=True)
    expect(the_map(reader).locator("path.leg").first).to_be_attached()
    expect(reader.locator(".st-key-day_bar, .st-key-page_bar, .movable")).to_have_count(0)
    reader.goto(link[:-1])
    expect(reader.get_by_text("This link opens no plan")).to_be_visible()

    page.get_by_role("button", name="Day after").click()
    expect(page.locator(".st-key-result")).to_have_count(0)
    begin_a_long_plan(page)
    dashboard.process.kill()
    url = start_dashboard().url
    page.goto(f"{url}/?date={TUESDAY.date}")
    expect(page.get_by_text("A restart cut planning short")).to_be_visible()
    expect(page.locator(".st-key-list_verdict")).to_contain_text("300 cars")
    page.goto(url)
    expect(figures(page)).to_have_text(shown, use_inner_text=True)
    expect(page.locator(".st-key-day_bar")).to_contain_text("Version 1 sent")
    expect(page.get_by_text("out of date")).to_have_count(0)


def test_a_changed_input_marks_the_plan_and_waits_for_the_button(dashboard, page):
    page.goto(dashboard.url)
    plan_list(page, DAYS / "J-1.csv")
    before = figures(page).inner_text()
    open_dialog(page, "trucks")
    set_number(page, "Broker surcharge", "2,50")
    set_number(page, "3-car trucks", 1)
    close_dialog(page)
    expect(page.get_by_text("the trucks and the broker prices changed")).to_be_visible()
    expect(page.locator(".board")).not_to_contain_text("est possible plan")
    assert (figures(page).inner_text(), len(current_plan(page).problem.trucks)) == (before, 3)

    page.get_by_role("button", name="Plan again").click()
    wait_for_plan(page)
    problem = current_plan(page).problem
    assert (list(problem.trucks), problem.settings.rules.broker_surcharge) == (["T1", "T3"], 2.5)
    assert figures(page).inner_text() != before


def test_a_solver_that_dies_loses_nothing_and_stop_keeps_the_best_plan(dashboard, page):
    page.goto(dashboard.url)
    begin_a_long_plan(page)
    for worker in psutil.Process(dashboard.process.pid).children():
        worker.kill()
    expect(page.locator(".st-key-refusal")).to_contain_text("The solver stopped unexpectedly")
    press_plan(page)
    expect(panel(page)).to_contain_text("Best plan so far")
    panel(page).get_by_role("button", name="Stop").click()
    wait_for_plan(page)
    assert current_plan(page).trips
    expect(page.get_by_role("button", name="Keep looking")).to_be_visible()


def test_a_newcomer_in_the_evening_and_in_another_time_zone(start_dashboard, set_clock, visitor):
    set_clock("19:30")
    page = visitor(timezone_id="America/Toronto")
    page.goto(start_dashboard(TZ="UTC").url)
    press(page, "Use America/Toronto")
    assert Store().load_settings().value.time_zone == "America/Toronto"
    plan_list(page, DAYS / "J-1.csv")
    assert current_plan(page).trips[0].depart < 12 * 60
    page.locator(".st-key-day_send button").click()
    expect(page.get_by_test_id("stDialog")).to_contain_text("which is past")
    close_dialog(page)
    press(page, "Plan it for tomorrow")
    expect(page.locator(".st-key-day_bar")).to_contain_text(re.compile("Tomorrow.*Version 1", re.DOTALL))
    wait_for_plan(page)
    send(page)
    assert shown_day(page).key == TUESDAY


CALLS = """Early,J7C 2J1,08:00,09:00,no,small,yes,300
Late,J7C 2J1,18:00,18:00,no,small,yes,300
Tight,H7P 5H5,08:00,08:45,no,,yes,
"""


def test_a_draft_offers_a_waiver_sizes_and_calls_and_a_car_is_priced(dashboard, page, tmp_path):
    def version(number):
        expect(page.locator(".st-key-day_bar")).to_contain_text(f"Version {number}")
        wait_for_plan(page)
        return current_plan(page)

    (tmp_path / "cars.csv").write_text(HEADER + CALLS, encoding="utf-8")
    page.goto(dashboard.url)
    plan_list(page, tmp_path / "cars.csv")
    attention, card = page.locator(".attention"), page.locator(".board .card")
    press(attention, "Waive the margin")
    assert version(2).uncollected == ()
    press(attention, "Give the sizes")
    press(card, "small")
    page.keyboard.press("Escape")
    press_plan(page)
    before = version(3)
    assert (before.problem.cars[2].size, before.problem.choices.margin_waived) == ("small", {2})

    offer = attention.locator(".item", has_text="saves").inner_text()
    press(attention, "They agree")
    assert f"saves ${int(before.cost.total - version(4).cost.total)}" in offer

    page.locator(".st-key-day_after button").click()
    page.get_by_role("button", name="Add or price a car").click()
    page.get_by_role("textbox", name="Dealer").fill("Bought")
    page.get_by_role("textbox", name="Postal code").fill("H7P 5H5")
    page.get_by_role("button", name="Price it").click()
    page.get_by_role("button", name="12:00–16:00, about").first.click()
    expect(page.locator(".st-key-list_verdict")).to_contain_text("1 car to collect")
    assert [(fate.car.dealer, fate.car.opens) for fate in shown_day(page).cars] == [("Bought", 12 * 60)]


def test_when_the_roads_fail_the_estimate_is_one_click_away(start_dashboard, page):
    save_settings(Settings(travel=Travel(source="osrm")))
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        page.goto(start_dashboard(ELV_OSRM_URL=f"http://127.0.0.1:{unheard.getsockname()[1]}").url)
        upload_list(page, DAYS / "J-1.csv")
        press_plan(page)
        page.get_by_role("button", name="Plan with estimated distances").click()
    expect(open_card(page, "money")).to_contain_text("estimated from straight lines")
    assert Store().load_settings().value.travel.source == "osrm", "the next plan tries the roads again"


EDGES = {
    "one-car": ("A,H7P 5H5,08:00,12:00,no,small,yes,300\n", 1, 0),
    "one-place": ("".join(f"{name},H7E 4P2,08:00,18:00,no,small,yes,300\n" for name in "ABCDEF"), 6, 0),
    "no-trip": ("A,H7P 5H5,02:00,03:00,no,small,yes,65\nB,H7P 5H5,02:00,03:00,no,small,yes,\n", 0, 1),
}


def test_the_edge_cases_give_sensible_results(dashboard, page, tmp_path):
    def planned():
        expect(page.get_by_test_id("stException")).to_have_count(0)
        expect(the_map(page).locator(".pin").first).to_be_attached()
        plan = current_plan(page)
        return len(plan.carried), len(plan.uncollected)

    page.goto(dashboard.url)
    (tmp_path / "empty.csv").write_text(HEADER)
    upload(page, tmp_path / "empty.csv")
    expect(page.get_by_text(re.compile("no cars|0 cars")).first).to_be_visible()
    settle(page)
    expect(page.get_by_test_id("stException")).to_have_count(0)

    for name, (rows, own_cars, uncollected) in EDGES.items():
        (tmp_path / f"{name}.csv").write_text(HEADER + rows)
        plan_list(page, tmp_path / f"{name}.csv")
        assert planned() == (own_cars, uncollected), name

    open_dialog(page, "trucks")
    set_number(page, "3-car trucks", 0)
    set_number(page, "2-car trucks", 0)
    plan_list(page, DAYS / "J-1.csv")
    assert planned() == (0, 0)
