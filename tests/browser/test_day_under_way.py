"""A day that was sent, and all that then happens to it. Each mishap takes at most three clicks from the board."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from elv_core.model.units import hh_mm
from elv_core.office.days.orders import orders_of
from elv_core.office.tracking.reports import Kind
from tests.browser import driving
from tests.browser.driving import open_card, press, settle, shown_day, wait_for_plan
from tests.office.working import (
    HEADER,
    MONDAY,
    ROWS,
    THURSDAY,
    TUESDAY,
    USUAL,
    carriers,
    csv_of,
    fate,
    plan,
    send,
    statuses,
    tap,
    upload,
)


@pytest.fixture
def board(office, set_clock, dashboard, page):
    upload(office, *USUAL)
    send(office)
    set_clock("09:40")
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(dashboard.url)
    wait_for_plan(page)
    page.evaluate("addEventListener('pointerdown', () => { window.clicks += 1; }, true)")
    yield page.locator(".board")
    assert errors == []
    expect(page.get_by_test_id("stException")).to_have_count(0)


@contextmanager
def three_clicks(page):
    page.evaluate("window.clicks = 0")
    yield
    assert 0 < page.evaluate("window.clicks") <= 3


def car_card(page, office, dealer):
    return open_card(page, f"car-{shown_day(page).current.number_of(fate(office, dealer).id)}")


def version(page, number):
    expect(page.locator(".st-key-day_bar")).to_contain_text(f"Version {number}")
    wait_for_plan(page)
    return shown_day(page).current


def test_each_mishap_takes_three_clicks(board, office, page, tmp_path):
    expect(board.locator(".attention")).to_be_hidden()

    with three_clicks(page):
        press(car_card(page, office, "Early"), "Loaded just now")
    expect(board.locator(".loading.loaded")).to_have_count(1)
    assert fate(office, "Early").loaded == 9 * 60 + 40

    with three_clicks(page):
        driving.open_dialog(page, "trucks")
        press(page, "30%")
        expect(board.locator(".quality")).to_have_text("Out of date")
        driving.press_plan(page)
    assert version(page, 2).plan.problem.settings == office.day(MONDAY).settings
    assert (shown_day(page).lineup.slower_percent, shown_day(page).lineup.slower_from) == (30, 9 * 60 + 40)

    with three_clicks(page):
        press(card := car_card(page, office, "Farther"), "The broker refuses…")
        press(card, "Sud, $320.00")
    assert carriers(version(page, 3))["Farther"] == "Sud"

    broken = carriers(shown_day(page).current)["Late"]
    with three_clicks(page):
        press(card := open_card(page, f"truck-{broken}"), "Out of service…")
        card.locator(".first").click()
    assert carriers(version(page, 4))["Late"] != broken

    (tmp_path / "more.csv").write_bytes(csv_of("New"))
    with three_clicks(page):
        driving.upload(page, tmp_path / "more.csv")
        expect(page.locator(".st-key-merge_whole")).to_contain_text("Missing, so cancelled")
        page.get_by_role("button", name="More cars").click()
        expect(page.get_by_test_id("stToast")).to_contain_text("1 new")
        expect(board.locator(".chip.unplanned")).to_have_text("New")
        driving.press_plan(page)
    assert {"New", "Late"} <= carriers(version(page, 5)).keys()

    with three_clicks(page):
        press(card := car_card(page, office, "Noon"), "Another day…")
        press(card, "Thu 11")
    assert statuses(office, THURSDAY) == {"Noon": "planned"}
    press(board.locator(".foot"), "Undo")
    assert statuses(office)["Noon"] == "planned"

    press(card := car_card(page, office, "Far"), "Change who collects it…")
    expect(card).to_contain_text("This calls off its broker’s order")
    press(card, "Sud, $320.00")
    assert carriers(version(page, 6))["Far"] == "Sud"
    press(board.locator(".attention"), "What to tell")
    expect(board.locator(".card")).to_contain_text("Sud")
    page.keyboard.press("Escape")
    driving.send(page)
    assert shown_day(page).sent.number == 6


def test_a_failure_a_sheet_ticked_off_and_the_next_morning(board, office, set_clock, page):
    board.get_by_role("searchbox").fill("s-102")
    page.keyboard.press("Enter")
    press(card := board.locator(".card"), "Problem…")
    card.get_by_label("Note").fill("<b>gate</b> locked")
    press(card, "Dealer closed")
    expect(board.locator(".attention")).to_contain_text("Dealer closed, <b>gate</b> locked")

    press(car_card(page, office, "Late"), "Edit")
    page.get_by_role("textbox", name="Closes").fill("18h30")
    press(page.get_by_test_id("stDialog"), "Save")
    expect(page.get_by_test_id("stDialog")).to_have_count(0)
    assert fate(office, "Late").car.closes == 18 * 60 + 30
    press(board.locator(".attention"), "Plan again")
    version(page, 2)
    office.cancel([fate(office, "Noon").id])
    expect(board.locator(".quality")).to_have_text("Out of date")
    page.locator(".st-key-day_send button").click()
    press(page, "Send it as it is")
    expect(page.locator(".st-key-day_bar")).to_contain_text("Version 2 sent")

    set_clock("20:00")
    expect(board.locator(".attention")).to_contain_text("Nobody has reported on 4 cars")
    truck = fate(office, "Late").truck
    press(open_card(page, f"truck-{truck}"), "Whole day collected")
    assert (fate(office, "Late").status, fate(office, "Late").loaded) == ("collected", None)
    page.keyboard.press("Escape")

    set_clock("07:00", TUESDAY)
    page.locator(".st-key-day_after button").click()
    expect(board.locator(".attention")).to_contain_text("of Monday 8 March 2027 are not settled")
    settle(page)
    press(board.locator(".attention"), "Collected as sent")
    press(board.locator(".attention"), "Bring to today")
    expect(board.locator(".attention")).to_be_hidden()
    assert statuses(office, TUESDAY) == {"Morning": "planned"}

    page.locator(".st-key-day_before button").click()
    expect(board.locator(".paid")).to_be_visible()
    press(card := car_card(page, office, "Far"), "Collected by…")
    card.get_by_label("Broker’s price").fill("52,50")
    press(card, "Sud")
    assert (fate(office, "Far").offer.broker, fate(office, "Far").offer.price) == ("Sud", 52.5)
    expect(board.locator(".chip.gone")).to_have_text("Far")


def test_a_quiet_driver_and_a_truck_that_cannot_move(board, office, set_clock, page):
    truck, attention = fate(office, "Noon").truck, board.locator(".attention")
    set_clock("13:45")
    tap(office, Kind.LEFT, "Noon")
    set_clock("15:30")
    expect(attention).to_contain_text(f"{truck} not heard from since 13:45")
    press(attention, "His answer")
    board.locator(".card .first").click()
    expect(attention).not_to_contain_text("not heard from")
    assert office.day(MONDAY).outcome.last_heard[truck] == 15 * 60 + 30

    late = fate(office, "Late")
    set_clock(hh_mm(late.assignment.start + 20))
    tap(office, Kind.LOADED, "Late")
    page.reload()
    wait_for_plan(page)
    press(card := open_card(page, f"truck-{late.truck}"), "Out of service…")
    card.get_by_label("Postal code, if known").fill("H7M 3L9")
    press(card, "It cannot move")
    draft = version(page, 2)
    assert (fate(office, "Late").status, fate(office, "Late").car.postal_code) == ("planned", "H7M 3L9")
    assert carriers(draft)["Late"] != late.truck


def test_a_car_waits_is_taken_in_and_comes_back_by_itself(office, set_clock, dashboard, page):
    rows = [f"{ROWS[dealer]},{'2027-03-10' if dealer == 'Late' else ''}" for dealer in USUAL]
    upload(office, *rows, header=f"{HEADER},last_date")
    page.goto(dashboard.url)
    expect(page.locator(".st-key-day_bar")).to_be_visible()
    driving.press_plan(page)
    late, waits = fate(office, "Late").id, []
    for number in (1, 2, 3):
        waits.append(version(page, number).leaves_waiting(late))
        if number < 3 or not waits[-1]:
            press(car_card(page, office, "Late"), "Take it today" if waits[-1] else "Let it wait")
    assert waits in ([True, False, True], [False, True, False])
    version(page, 3 if waits[-1] else 4)
    press(page.locator(".board"), "Coming days")
    expect(page.locator(".board .card")).to_contain_text("1 waiting car falls due")
    page.keyboard.press("Escape")

    press(card := car_card(page, office, "Far"), "What if we take it ourselves?")
    press(card, "Use that plan")
    assert carriers(version(page, 4 if waits[-1] else 5))["Far"] in ("T1", "T2")
    driving.send(page)
    set_clock("07:00", TUESDAY)
    assert statuses(office, TUESDAY) == {"Late": "planned"}


def test_each_slip_can_be_taken_back_from_its_card(board, office, page):
    press(car_card(page, office, "Early"), "Loaded just now")
    press(car_card(page, office, "Early"), "Undo this report")
    page.keyboard.press("Escape")
    press(car_card(page, office, "Noon"), "Cancel it")
    press(car_card(page, office, "Noon"), "Put it back")
    assert set(statuses(office).values()) == {"planned"}

    office.out_of_service(MONDAY, truck := fate(office, "Late").truck)
    press(open_card(page, f"truck-{truck}"), "Back in service")
    assert not office.day(MONDAY).outcome.trucks_out

    press(card := car_card(page, office, "Late"), "Problem…")
    card.get_by_label("Note").fill("Ring twice")
    press(card, "Save only the note")
    assert (fate(office, "Late").status, list(fate(office, "Late").notes)) == ("planned", ["Ring twice"])


def test_a_broker_accepts_by_phone_and_a_car_of_another_day_is_found_and_settled(board, office, set_clock, page):
    press(card := open_card(page, "broker-Nord"), "He accepts")
    expect(card.get_by_role("button", name="He accepts")).to_have_count(0)
    assert not orders_of(office.day(MONDAY))["Nord"].unanswered
    page.keyboard.press("Escape")

    upload(office, "New", key=TUESDAY)
    board.get_by_role("searchbox").fill("S-107")
    page.keyboard.press("Enter")
    press(board.locator(".card"), "Open that day")
    expect(page.locator(".st-key-day_bar")).to_contain_text("Tuesday 9 March")

    set_clock("07:00", TUESDAY)
    press(board.locator(".attention"), "Details")
    noon = board.locator(".card .minor", has_text="Noon")
    press(noon, "Bring to today")
    press(board.locator(".card .minor", has_text="Early"), "No longer wanted")
    assert (statuses(office, TUESDAY), statuses(office)["Early"]) == (
        {"Noon": "planned", "New": "planned"},
        "cancelled",
    )


def double_click(page, target, **position):
    """As slowly as a hand, so that the page has answered the first click."""
    target.hover(**position)
    for count in (1, 2):
        page.mouse.down(click_count=count)
        page.wait_for_timeout(50)
        page.mouse.up(click_count=count)
        page.wait_for_timeout(300)
    settle(page)


def test_a_hasty_hand_does_nothing_twice(board, office, page):
    for _draft in range(2):
        plan(office)
    version(page, 3)
    double_click(page, page.locator(".st-key-day_undo button"))
    assert shown_day(page).current.number == 2

    board.get_by_role("searchbox").fill("s-104")
    page.keyboard.press("Enter")
    expect(board.locator(".card")).to_contain_text("Loaded just now")
    page.keyboard.press("Enter")
    settle(page)
    page.keyboard.press("Escape")

    driving.open_dialog(page, "cars")
    double_click(page, page.locator(".st-key-book_grid .dvn-scroller"), position={"x": 68, "y": 140})
    assert statuses(office) == dict.fromkeys(USUAL, "planned") | {"Late": "cancelled"}

    page.get_by_test_id("stDialog").get_by_label("Close").first.click()
    page.get_by_role("link", name="History").click()
    expect(page.get_by_text("Show a synthetic week")).to_be_visible()
    settle(page)
    page.go_back()
    expect(board.locator(".paid")).to_be_visible()
