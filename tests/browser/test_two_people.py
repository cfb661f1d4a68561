"""A small office: two people, each in a browser of their own."""

import datetime

import pytest
from playwright.sync_api import expect

from elv_core.folders import DATA_FOLDER
from elv_core.model.settings import Settings, Truck, Yard
from elv_core.storage import Store
from elv_core.workdays import DayKey, Workdays
from tests.browser.driving import (
    TOMORROW,
    choose,
    current_plan,
    open_inputs,
    plan_list,
    send,
    settle,
    upload_list,
    wait_for_plan,
)
from tests.waiting import wait_until

DAYS = DATA_FOLDER / "days"
CANCELLED = "A car is cancelled or cannot be collected"
LATER = TOMORROW + datetime.timedelta(days=1)


@pytest.fixture
def people(visitor):
    return visitor(), visitor()


def bar(page):
    return page.locator(".st-key-day_bar")


def happens(page, what, field, answer):
    """Fill in what has happened, and give the button that re-plans."""
    changes = page.locator(".st-key-changes")
    changes.get_by_text(what, exact=True).click()
    choose(page, field, answer)
    return changes.get_by_role("button", name="Re-plan from")


def test_each_yard_and_date_keeps_its_own_plan_and_a_truck_is_in_one(start_dashboard, people, tmp_path):
    trucks = [Truck(name="L1"), Truck(name="L2"), Truck(name="N1", yard="North")]
    Store().save_settings(Settings(yards=[Yard(), Yard(name="North", postal_code="J7R 4K3")], trucks=trucks), 0)
    (laval, north), url = people, start_dashboard().url
    laval.goto(f"{url}/?date={TOMORROW}&yard=Laval")
    plan_list(laval, DAYS / "J-1.csv")
    north.goto(f"{url}/?date={TOMORROW}")
    choose(north, "Yard", "North")
    expect(north.locator(".st-key-to_plan")).to_contain_text("First upload a list")
    plan_list(north, DAYS / "J-2.csv")
    ours, theirs = current_plan(laval), current_plan(north)
    assert (list(ours.problem.trucks), list(theirs.problem.trucks)) == (["L1", "L2"], ["N1"])

    dated = tmp_path / "later.csv"
    dated.write_text(f"dealer,postal_code,opens,closes,size,date\nA,H7P 5H5,08:00,12:00,small,{LATER}\n")
    upload_list(north, dated)
    expect(north).to_have_url(f"{url}/?date={LATER}&yard=North")
    north.get_by_role("button", name="Day before").click()
    wait_for_plan(north)
    laval.reload()
    wait_for_plan(laval)
    open_inputs(laval)
    expect(laval.locator(".st-key-to_plan")).to_contain_text("J-1.csv")
    assert current_plan(laval) is ours

    busy = ours.trips[0].truck
    open_inputs(north)
    north.get_by_role("button", name="Borrow a truck").click()
    north.get_by_role("button", name=f"{busy}, from Laval").click()
    expect(north.locator(".st-key-refusal")).to_contain_text(f"{busy} has trips that day in the plan for Laval")
    laval.get_by_role("toolbar", name="Working this day").get_by_role("button", name=busy).click()
    laval.get_by_role("button", name="Plan again").click()
    wait_for_plan(laval)
    north.reload()
    open_inputs(north)
    north.get_by_role("button", name="Borrow a truck").click()
    north.get_by_role("button", name=f"{busy}, from Laval").click()
    north.get_by_role("button", name="Plan again").click()
    wait_for_plan(north)
    assert (busy in current_plan(north).problem.trucks, busy in current_plan(laval).problem.trucks) == (True, False)


def test_no_change_is_lost_and_the_link_follows_what_is_sent(start_dashboard, people, visitor):
    Store().save_settings(Settings(), 0)
    (ann, bob), url, key = people, start_dashboard().url, DayKey(TOMORROW)
    for page in people:
        page.goto(f"{url}/?date={TOMORROW}")
    plan_list(ann, DAYS / "J-4.csv")
    send(ann)
    expect(bar(bob)).to_contain_text("Version 1 sent")
    reader = visitor()
    reader.goto(ann.locator(".st-key-link code").inner_text())
    expect(reader.get_by_text("Version 1 sent")).to_be_visible()

    cars = {ann: "Dealer 1", bob: "Dealer 2"}
    for button in [happens(page, CANCELLED, "Which car", car) for page, car in cars.items()]:
        button.dispatch_event("click")

    def refused():
        return [page for page in people if page.locator(".st-key-refusal").count()]

    wait_until(lambda: refused() or len(Workdays().day(key).versions) == 3)
    for second in refused():
        expect(second.locator(".st-key-refusal")).to_contain_text(cars[bob if second is ann else ann])
        expect(bar(second)).to_contain_text("Version 2")
        wait_for_plan(second)
        happens(second, CANCELLED, "Which car", cars[second]).click()
    for page in people:
        expect(bar(page)).to_contain_text("Version 3: a draft")
        wait_for_plan(page)
    assert current_plan(ann).problem.choices.cancelled == {0, 1}

    broken = current_plan(ann).trips[0].truck
    happens(ann, "A truck is out", "Which truck", broken).click()
    expect(bar(ann)).to_contain_text("Version 4: a draft")
    ann.reload()
    expect(ann.locator(".st-key-last_change")).to_contain_text("Out of service")
    expect(bar(ann).get_by_role("button", name="Undo")).to_be_enabled()
    expect(reader.get_by_text("Version 1 sent")).to_be_visible()
    send(ann)
    expect(reader.get_by_text("Version 4 sent")).to_be_visible()
    assert Workdays().day(key).sent.plan.trips_of(broken) == []
    expect(bob.locator(".st-key-last_change")).to_contain_text("Out of service")

    bar(bob).get_by_role("button", name="Undo").click()
    expect(bar(ann)).to_contain_text("Version 5: a draft")
    assert current_plan(ann).trips_of(broken)


def test_looking_at_an_old_day_changes_nobodys_screen(start_dashboard, people):
    (ann, bob), url = people, start_dashboard().url
    last_week = datetime.date.today() - datetime.timedelta(days=7)
    bob.goto(f"{url}/?date={last_week}")
    plan_list(bob, DAYS / "J-1.csv")
    send(bob)
    ann.goto(url)
    plan_list(ann, DAYS / "J-2.csv")
    shown, stamps = ann.locator(".board .figures").inner_text(), Workdays().find()
    bob.get_by_role("link", name="History").click()
    expect(bob.locator(".st-key-days")).to_contain_text("J-1.csv")
    bob.goto(f"{url}/History?day={last_week}")
    expect(bob.locator(".board .figures")).to_be_visible()
    settle(bob)
    ann.reload()
    expect(ann.locator(".board .figures")).to_have_text(shown, use_inner_text=True)
    assert (Workdays().find(), [day.sent for day in stamps]) == (stamps, [None, 1])
