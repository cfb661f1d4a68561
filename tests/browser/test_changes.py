import re

from playwright.sync_api import expect

from elv_core.folders import DATA_FOLDER
from elv_core.storage import Store
from tests.browser.driving import choose, plan_list, settle, wait_for_plan

NOON = 12 * 60


def tick(page, text):
    page.locator(".st-key-changes").get_by_text(text, exact=True).click()
    settle(page)


def link(page):
    return page.locator(".st-key-link code").inner_text().strip()


def shown_plan(page):
    return Store().load_plan(link(page).split("plan=")[1])


def change(page, button):
    """Press a button, and wait for the plan that it makes."""
    old_link = link(page)
    page.get_by_role("button", name=button).click()
    expect(page.locator(".st-key-link")).not_to_contain_text(old_link)
    wait_for_plan(page)
    return shown_plan(page)


def test_pin_a_car_take_a_truck_out_at_noon_undo_and_share(dashboard, page, visitor):
    page.goto(dashboard.url)
    plan_list(page, DATA_FOLDER / "days" / "D-10.csv")
    outcome = page.locator(".st-key-last_change")

    choose(page, "Car", "Dealer 1")
    choose(page, "Truck", "T3")
    pinned = change(page, "Give it and re-plan")
    assert (pinned.carried[0].truck, pinned.problem.choices.on_truck) == ("T3", {0: "T3"})
    expect(outcome).to_contain_text(re.compile(r"Last change: .*\$.* in all"))
    pinned_link = link(page)

    tick(page, "During the day")
    page.get_by_role("spinbutton", name="hour, Time now").press_sequentially("12")
    tick(page, "A truck is out")
    choose(page, "Which truck", "T1")
    at_noon = change(page, "Re-plan from 12:00")
    assert all(stop.start < NOON for trip in at_noon.trips_of("T1") for stop in trip.stops)
    assert {trip for trip in pinned.trips if trip.done <= NOON} <= set(at_noon.trips)
    expect(outcome).to_contain_text("No longer collects")
    expect(outcome).to_contain_text("T1 is out of service")

    assert change(page, "Undo").trips == pinned.trips
    assert link(page) == pinned_link

    reader = visitor()
    reader.goto(pinned_link)
    expect(reader.get_by_text(f"${pinned.cost.cash:,.2f}").first).to_be_visible()
    expect(reader.frame_locator("iframe").first.locator("path.leaflet-interactive").first).to_be_attached()
    expect(reader.get_by_text("Change the plan")).to_have_count(0)
