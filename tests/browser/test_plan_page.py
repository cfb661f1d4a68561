import re
import socket

import psutil
from playwright.sync_api import expect

from elv_core.folders import DATA_FOLDER
from elv_core.model.settings import Settings, Travel
from elv_core.storage import Store
from tests.browser.driving import (
    TOMORROW,
    current_plan,
    open_inputs,
    plan_list,
    press_plan,
    send,
    set_number,
    set_time_limit,
    settle,
    upload_list,
    wait_for_plan,
)

DAYS = DATA_FOLDER / "days"
HEADER = "dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price\n"


def the_map(page):
    return page.frame_locator("iframe.map")


def figures(page):
    return page.locator(".board .figures")


def panel(page):
    return page.locator(".st-key-planner_panel")


def begin_a_long_plan(page):
    upload_list(page, DAYS / "day-300.csv")
    set_number(page, "3-car trucks", 11)
    set_time_limit(page, 600)
    press_plan(page)
    expect(panel(page)).to_contain_text("Best plan so far")


def test_a_real_day_is_planned_drawn_sent_and_never_lost(start_dashboard, page, visitor):
    dashboard = start_dashboard()
    page.goto(dashboard.url)
    page.get_by_role("button", name="Try the sample day").click()
    expect(page.locator(".st-key-to_plan")).to_contain_text("33 cars")
    expect(page.get_by_role("combobox", name="Yard")).to_have_count(0)
    set_time_limit(page, 2)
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
    assert all("tile.openstreetmap.org" in url for url in page.blocked)

    page.get_by_role("link", name="History").click()
    expect(page).to_have_title(re.compile("History"))
    page.locator(".st-key-page_bar").get_by_role("link", name="Plan").click()
    expect(figures(page)).to_have_text(shown, use_inner_text=True)
    send(page)
    link, reader = page.locator(".st-key-link code").inner_text(), visitor()
    reader.goto(link)
    expect(figures(reader)).to_have_text(shown, use_inner_text=True)
    expect(the_map(reader).locator("path.leg").first).to_be_attached()
    expect(reader.locator(".st-key-day_bar, .st-key-page_bar, input")).to_have_count(0)
    reader.goto(link[:-1])
    expect(reader.get_by_text("This link opens no plan")).to_be_visible()

    page.get_by_role("button", name="Day after").click()
    expect(page.locator(".st-key-result")).to_have_count(0)
    begin_a_long_plan(page)
    dashboard.process.kill()
    url = start_dashboard().url
    page.goto(f"{url}/?date={TOMORROW}")
    expect(page.get_by_text("A restart cut planning short")).to_contain_text("day-300.csv")
    expect(page.locator(".st-key-to_plan")).to_contain_text("300 cars")
    page.goto(url)
    expect(figures(page)).to_have_text(shown, use_inner_text=True)
    expect(page.locator(".st-key-day_bar")).to_contain_text("Version 1 sent")
    expect(page.get_by_text("out of date")).to_have_count(0)


def test_a_changed_input_marks_the_plan_and_waits_for_the_button(dashboard, page):
    page.goto(dashboard.url)
    plan_list(page, DAYS / "J-1.csv")
    before = figures(page).inner_text()
    open_inputs(page)
    set_number(page, "Broker surcharge", 25)
    set_number(page, "3-car trucks", 1)
    expect(page.get_by_text("the trucks and the broker prices changed")).to_be_visible()
    assert (figures(page).inner_text(), len(current_plan(page).problem.trucks)) == (before, 3)

    page.get_by_role("button", name="Plan again").click()
    wait_for_plan(page)
    problem = current_plan(page).problem
    assert (list(problem.trucks), problem.settings.rules.broker_surcharge) == (["T1", "T3"], 25)
    assert figures(page).inner_text() != before


def test_cost_and_bound_close_in_and_stop_keeps_the_best_plan(dashboard, page):
    page.goto(dashboard.url)
    begin_a_long_plan(page)
    expect(panel(page)).to_contain_text("No plan can cost less than")
    expect(panel(page).locator(".closing-in")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    wait_for_plan(page)
    plan = current_plan(page)
    assert plan.trips
    assert plan.solve_seconds < 600


def test_a_solver_that_dies_gives_a_message_and_loses_nothing(dashboard, page):
    page.goto(dashboard.url)
    plan_list(page, DAYS / "J-1.csv")
    before = figures(page).inner_text()
    begin_a_long_plan(page)
    for worker in psutil.Process(dashboard.process.pid).children():
        worker.kill()
    expect(panel(page)).to_contain_text("The solver stopped unexpectedly")
    assert figures(page).inner_text() == before
    expect(page.locator(".st-key-to_plan")).to_contain_text("300 cars")
    plan_list(page, DAYS / "J-2.csv")
    assert figures(page).inner_text() != before


def test_when_the_roads_fail_the_estimate_is_one_click_away(start_dashboard, page):
    Store().save_settings(Settings(travel=Travel(source="osrm")), 0)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        page.goto(start_dashboard(ELV_OSRM_URL=f"http://127.0.0.1:{unheard.getsockname()[1]}").url)
        upload_list(page, DAYS / "J-1.csv")
        press_plan(page)
        page.get_by_role("button", name="Plan with estimated distances").click()
    expect(page.locator(".st-key-result")).to_contain_text("estimated from straight lines")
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
    page.locator("input[type=file]").first.set_input_files(tmp_path / "empty.csv")
    expect(page.get_by_text(re.compile("no cars|0 cars")).first).to_be_visible()
    settle(page)
    expect(page.get_by_test_id("stException")).to_have_count(0)

    for name, (rows, own_cars, uncollected) in EDGES.items():
        (tmp_path / f"{name}.csv").write_text(HEADER + rows)
        plan_list(page, tmp_path / f"{name}.csv")
        assert planned() == (own_cars, uncollected), name

    open_inputs(page)
    set_number(page, "3-car trucks", 0)
    set_number(page, "2-car trucks", 0)
    plan_list(page, DAYS / "J-1.csv")
    assert planned() == (0, 0)
