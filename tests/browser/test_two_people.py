"""A small office: two people, each in a browser of their own."""

import pytest
from playwright.sync_api import expect

from elv_core.folders import DATA_FOLDER
from elv_core.model.settings import Settings, Truck, Yard
from elv_core.office.days.links import day_path
from tests.browser.driving import (
    choose,
    current_plan,
    open_card,
    open_dialog,
    plan_list,
    press,
    press_plan,
    save_settings,
    send,
    wait_for_plan,
)
from tests.office import working
from tests.office.working import MONDAY, USUAL

DAYS = DATA_FOLDER / "days"


@pytest.fixture
def people(set_clock, visitor):
    return visitor(), visitor()


def bar(page):
    return page.locator(".st-key-day_bar")


def test_each_yard_keeps_its_own_plan_and_a_truck_is_in_one(start_dashboard, people):
    trucks = [Truck(name="L1"), Truck(name="L2"), Truck(name="N1", yard="North")]
    save_settings(Settings(yards=[Yard(), Yard(name="North", postal_code="J7R 4K3")], trucks=trucks))
    (laval, north), url = people, start_dashboard().url
    laval.goto(f"{url}/?date={MONDAY.date}&yard=Laval")
    plan_list(laval, DAYS / "J-1.csv")
    north.goto(url)
    choose(north, "Yard", "North")
    expect(north).to_have_url(f"{url}/?date={MONDAY.date}&yard=North")
    plan_list(north, DAYS / "J-2.csv")
    ours, theirs = current_plan(laval), current_plan(north)
    assert (list(ours.problem.trucks), list(theirs.problem.trucks)) == (["L1", "L2"], ["N1"])

    def borrow():
        north.reload()
        open_dialog(north, "trucks")
        north.get_by_role("button", name="Borrow a truck").click()
        press(north, f"{busy}, from Laval")

    busy = ours.trips[0].truck
    borrow()
    expect(north.locator(".st-key-refusal")).to_contain_text(f"{busy} has trips that day in the plan for Laval")
    press(open_card(laval, f"truck-{busy}"), "Out of service")
    press_plan(laval)
    wait_for_plan(laval)
    borrow()
    north.reload()
    press(north, "Plan again")
    wait_for_plan(north)
    assert (busy in current_plan(north).problem.trucks, busy in current_plan(laval).problem.trucks) == (True, False)


def test_no_change_is_lost_and_the_link_follows_what_is_sent(office, start_dashboard, people, visitor):
    working.upload(office, *USUAL)
    (ann, bob), reader, url = people, visitor(), start_dashboard().url
    reader.goto(url + day_path(working.send(office)))
    cards = []
    for page, car in ((ann, "car-2"), (bob, "car-3")):
        page.goto(url)
        cards.append(open_card(page, car))
    for card in cards:
        card.get_by_role("button", name="Cancel it").dispatch_event("click")
    for page in people:
        expect(page.locator(".board .gone")).to_have_count(2)
    press_plan(ann)
    expect(bar(bob)).to_contain_text("Version 2: a draft")
    assert current_plan(bob).problem.choices.cancelled == {2, 3}

    expect(reader.get_by_text("Version 1 sent")).to_be_visible()
    send(bob)
    expect(reader.get_by_text("Version 2 sent")).to_be_visible()
    expect(bar(ann)).to_contain_text("Version 2 sent")
    ann.locator(".st-key-day_undo button").click()
    expect(bar(bob)).to_contain_text("Version 3: a draft")
    expect(bob.locator(".quality")).to_have_text("Out of date")
