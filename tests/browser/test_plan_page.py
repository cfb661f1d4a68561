import re
import socket

import psutil
from playwright.sync_api import expect

from elv_core.folders import DATA_FOLDER
from elv_core.storage import Store
from tests.browser.driving import (
    open_inputs,
    plan_list,
    press_plan,
    set_number,
    set_time_limit,
    settle,
    upload_list,
    wait_for_plan,
)

DAYS = DATA_FOLDER / "days"
HEADER = "dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price\n"


def the_map(page):
    return page.frame_locator("iframe[title*=folium]")


def figures(page):
    return page.locator(".elv .figures")


def panel(page):
    return page.locator(".st-key-planner_panel")


def begin_a_long_plan(page):
    upload_list(page, DAYS / "day-300.csv")
    set_number(page, "3-car trucks", 11)
    set_time_limit(page, 600)
    press_plan(page)
    expect(panel(page)).to_contain_text("Best plan so far")


def test_a_real_day_is_planned_drawn_and_never_lost(start_dashboard, page, visitor):
    dashboard = start_dashboard()
    page.goto(dashboard.url)
    plan_list(page, DAYS / "D-10.csv")
    (saved,) = Store().plans()
    plan, shown = Store().load_plan(saved.id), figures(page).inner_text()
    assert f"${plan.cost.cash:,.0f}" in shown or f"${plan.cost.cash:,.2f}" in shown

    expect(the_map(page).locator(".leaflet-marker-pane .pin.stop")).to_have_count(len(plan.carried))
    frame = page.locator("iframe[title*=folium]").bounding_box()
    legs = [leg.bounding_box() for leg in the_map(page).locator("path.leg").all()]
    assert len(legs) >= 2 * len(plan.trips)
    for leg in legs:
        assert frame["x"] <= leg["x"] <= leg["x"] + leg["width"] <= frame["x"] + frame["width"]
        assert frame["y"] <= leg["y"] <= leg["y"] + leg["height"] <= frame["y"] + frame["height"]
    assert frame["y"] < page.viewport_size["height"] / 2, "the result comes first"
    assert all("tile.openstreetmap.org" in url for url in page.blocked)

    page.mouse.move(frame["x"] + 300, frame["y"] + 150)
    page.mouse.down()
    page.mouse.move(frame["x"] + 400, frame["y"] + 200, steps=5)
    page.mouse.up()
    page.get_by_role("link", name="History").click()
    expect(page).to_have_title(re.compile("History"))
    page.locator(".st-key-page_bar").get_by_role("link", name="Plan").click()
    expect(figures(page)).to_have_text(shown, use_inner_text=True)
    page.reload()
    expect(figures(page)).to_have_text(shown, use_inner_text=True)

    link, reader = page.locator(".st-key-link code").inner_text(), visitor()
    reader.goto(link)
    expect(figures(reader)).to_have_text(shown, use_inner_text=True)
    expect(the_map(reader).locator("path.leg").first).to_be_attached()
    expect(reader.get_by_test_id("stMain").locator("button:visible, input, .st-key-page_bar")).to_have_count(0)
    reader.goto(link[:-1])
    expect(reader.get_by_text("This link opens no plan")).to_be_visible()

    dashboard.process.kill()
    page.goto(start_dashboard().url)
    expect(figures(page)).to_have_text(shown, use_inner_text=True)
    open_inputs(page)
    expect(page.locator(".st-key-to_plan")).to_contain_text("D-10")
    expect(page.get_by_text("out of date")).to_have_count(0)
    assert Store().plans() == [saved], "nothing was solved again"


def test_a_changed_input_marks_the_plan_and_waits_for_the_button(dashboard, page):
    page.goto(dashboard.url)
    plan_list(page, DAYS / "J-1.csv")
    before = figures(page).inner_text()
    open_inputs(page)
    set_number(page, "Broker surcharge", 25)
    set_number(page, "3-car trucks", 1)
    expect(page.get_by_text("the trucks and the broker prices changed")).to_be_visible()
    assert (figures(page).inner_text(), len(Store().plans())) == (before, 1)

    page.get_by_role("button", name="Plan again").click()
    wait_for_plan(page)
    problem = Store().load_plan(Store().plans()[0].id).problem
    assert (list(problem.trucks), problem.settings.rules.broker_surcharge) == (["T1", "T3"], 25)
    assert figures(page).inner_text() != before


def test_cost_and_bound_close_in_and_stop_keeps_the_best_plan(dashboard, page):
    page.goto(dashboard.url)
    begin_a_long_plan(page)
    expect(panel(page)).to_contain_text("No plan can cost less than")
    expect(panel(page).locator(".closing-in")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    wait_for_plan(page)
    plan = Store().load_plan(Store().plans()[0].id)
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
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        page.goto(start_dashboard(ELV_OSRM_URL=f"http://127.0.0.1:{unheard.getsockname()[1]}").url)
        upload_list(page, DAYS / "J-1.csv")
        page.get_by_text("Our OSRM").click()
        expect(page.get_by_text("set by whoever runs")).to_be_visible()
        press_plan(page)
        page.get_by_role("button", name="Plan with estimated distances").click()
    wait_for_plan(page)
    expect(page.locator(".st-key-result")).to_contain_text("estimated from straight lines")


def test_five_people_each_get_their_own_plan(dashboard, visitor):
    days = ["J-1", "J-2", "J-3", "J-4", "D-10"]
    pages = [visitor() for _ in days]
    for page in pages:
        page.goto(dashboard.url)
    for page, day in zip(pages, days, strict=True):
        upload_list(page, DAYS / f"{day}.csv")
    set_number(pages[0], "Broker surcharge", 15)
    pages[1].reload()
    expect(pages[1].get_by_role("spinbutton", name="Broker surcharge")).to_have_value("0.00")
    upload_list(pages[1], DAYS / "J-2.csv")
    for page in reversed(pages):
        press_plan(page)
    for page, day in zip(pages, days, strict=True):
        wait_for_plan(page)
        plan_id = page.locator(".st-key-link code").inner_text().rpartition("=")[2]
        assert next(entry.name for entry in Store().plans() if entry.id == plan_id) == f"{day}.csv"


EDGES = {
    "one-car": ("A,H7P 5H5,08:00,12:00,no,small,yes,300\n", 1, 0),
    "one-place": ("".join(f"{name},H7E 4P2,08:00,18:00,no,small,yes,300\n" for name in "ABCDEF"), 6, 0),
    "no-trip": ("A,H7P 5H5,02:00,03:00,no,small,yes,65\nB,H7P 5H5,02:00,03:00,no,small,yes,\n", 0, 1),
}


def test_the_edge_cases_give_sensible_results(dashboard, page, tmp_path):
    def planned():
        expect(page.get_by_test_id("stException")).to_have_count(0)
        expect(the_map(page).locator(".pin").first).to_be_attached()
        entry = Store().plans()[0]
        return entry.own_cars, entry.uncollected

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
