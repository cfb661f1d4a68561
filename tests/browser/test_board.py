"""The map and the timeline as one board: pointing, picking, dragging and the keyboard."""

import pytest
from playwright.sync_api import expect

from elv_core.model.plan import Plan
from tests.browser.driving import current_plan, press, wait_for_plan
from tests.office.working import MONDAY, plan, upload

_VIEW = "frame => [frame.contentWindow.groundMap.getZoom(), frame.contentWindow.groundMap.getCenter().toString()]"


@pytest.fixture
def board(office, dashboard, page):
    """T1's first trip is full and its second has room. T2 has one car, which closes early. A broker has the last."""
    rows = [f"{name},{45.5 + at / 50},{-73.9 + at / 16},08:00,20:00,small,100,," for at, name in enumerate("ABCDEF")]
    rows[0], rows[4] = rows[0][:-1] + "2009 Honda Civic,<b>X12</b>", rows[4].replace("20:00", "09:00")
    upload(office, *rows, header="dealer,latitude,longitude,opens,closes,size,broker_price,vehicle,notes")
    routes = {"T1": [(0, 1, 2), (3,)], "T2": [(4,)]}
    office.arrange(plan(office), lambda found: Plan.of_routes(found.problem, routes), "By hand").result()
    page.errors = []
    page.on("pageerror", lambda error: page.errors.append(error))
    page.goto(dashboard.url)
    expect(page.frame_locator(".board .map").locator(".leaflet-marker-pane .stop")).to_have_count(5)
    yield page.locator(".board")
    assert page.errors == []


def drag(page, item):
    """Picks it up, and waits for the places to light up."""
    item.hover()
    page.mouse.down()
    box = item.bounding_box()
    page.mouse.move(box["x"] + 30, box["y"] + 20, steps=2)
    expect(page.locator(".target").first).to_be_visible()


def drop(page, target):
    box = target.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=2)
    said = page.locator(".hint").inner_text()
    page.mouse.up()
    return said


def changed_plan(page, expected):
    expect(expected).to_be_visible()
    wait_for_plan(page)
    expect(page.locator(".board[aria-busy=true]")).to_have_count(0)
    return current_plan(page)


def test_point_pick_drag_and_move_by_keyboard(board, office, page):
    drawn, card, first = page.frame_locator(".board .map"), board.locator(".card"), current_plan(page)
    for part in (board.locator(".map"), board.locator(".timeline")):
        expect(part).to_be_in_viewport(ratio=0.95)

    board.locator("[data-id=car-3]").hover()
    expect(drawn.locator(".fading path.leg.forward")).to_have_count(2)
    drawn.locator(".leaflet-marker-pane .stop span").first.click()
    expect(card).to_contain_text("<b>X12</b>")
    expect(board.locator(".picked")).to_have_attribute("data-id", "car-0")
    page.keyboard.press("Escape")
    expect(card).to_be_hidden()
    drawn.get_by_role("button", name="Zoom in").click()
    expect(drawn.locator(".leaflet-zoom-anim")).to_have_count(0)

    drag(page, board.locator("[data-id=car-4]"))
    view = board.locator(".map").evaluate(_VIEW)
    expect(board.locator("[data-slot=trip-1] .refused")).to_have_text("Too late")
    drop(page, board.locator("[data-slot=trip-0] .refused", has_text="Full"))
    expect(board.locator(".hint")).to_contain_text("is full")

    drag(page, board.locator("[data-id=car-5]"))
    promised = drop(page, board.locator("[data-slot=trip-1] .fits"))
    dragged = changed_plan(page, board.locator(".loading[data-id=car-5]"))
    assert set(dragged.trips[1].load) == {3, 5}
    assert f"${abs(dragged.cost.cash - first.cost.cash):.2f} paid" in promised
    expect(drawn.locator(".leaflet-marker-pane .stop")).to_have_count(6)
    assert board.locator(".map").evaluate(_VIEW) == view

    board.locator("[data-id=car-0]").focus()
    for key in ("ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(card.get_by_role("button", name="Another day…")).to_be_visible()
    expect(card).to_be_focused()
    page.keyboard.press("Tab")
    expect(card.get_by_role("button").first).to_be_focused()
    card.get_by_role("button", name="Show where it fits").press("Enter")
    expect(board.locator(".target:focus")).to_have_count(1)
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert list(changed_plan(page, board.locator(".chip[data-id=car-1]:focus")).brokered) == [1]

    board.locator("[data-id=trip-2]").press("Enter")
    card.get_by_role("button", name="Lock this trip").click()
    assert [trip.load for trip in changed_plan(page, board.locator(".ruled .locked")).problem.choices.locked] == [(4,)]

    board.locator("[data-id=car-1]").click()
    press(card, "Change who collects it…")
    press(card, "T2")
    assert changed_plan(page, board.locator(".loading[data-id=car-1]")).carried[1].truck == "T2"

    drag(page, board.locator("[data-id=car-1]"))
    office.undo(office.day(MONDAY))
    expect(board.locator(".hint")).to_contain_text("The plan has just changed")
