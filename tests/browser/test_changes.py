"""A day that goes wrong after it was sent."""

from playwright.sync_api import expect

from tests.browser.driving import TOMORROW, choose, current_plan, plan_list, send, settle, wait_for_plan
from tests.waiting import wait_until

LIST = """dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price,phone
Soon,H7P 5H5,10:00,10:10,no,small,yes,400,450 555 0100
Later,H7P 5H5,14:00,16:00,no,small,yes,400,
Tight,H7P 5H5,08:00,08:45,no,small,yes,,
"""


def change(page, button):
    """Press a button, and wait for the plan that it makes."""
    before = current_plan(page).problem.choices
    page.get_by_role("button", name=button).click()
    wait_until(lambda: current_plan(page).problem.choices != before)
    expect(page.get_by_role("button", name=button, disabled=True)).to_have_count(0)
    wait_for_plan(page)
    return current_plan(page)


def test_waive_a_margin_send_lose_a_truck_and_phone_a_broker(dashboard, page, tmp_path):
    (tmp_path / "day.csv").write_text(LIST, encoding="utf-8")
    page.goto(f"{dashboard.url}/?date={TOMORROW}")
    plan_list(page, tmp_path / "day.csv")
    expect(page.locator(".st-key-stranded_2")).to_contain_text("Only the margin of 30 min")
    sent = change(page, "Waive the margin for this car")
    assert (sent.uncollected, sent.problem.choices.margin_waived) == ((), {2})
    expect(page.locator(".st-key-stranded_2")).to_have_count(0)
    send(page)

    page.get_by_role("spinbutton", name="hour, Time now").press_sequentially("10")
    page.locator(".st-key-changes").get_by_text("A truck is out").click()
    choose(page, "Which truck", sent.carried[0].truck)
    broken = change(page, "Re-plan from 10:00")
    assert (broken.uncollected, 1 in broken.carried) == ((0,), True)
    expect(page.locator(".st-key-last_change")).to_contain_text("went out of service at 10:00")

    page.reload()
    expect(page.locator(".st-key-stranded_0")).to_contain_text("450 555 0100")
    settle(page)
    assert list(change(page, "A broker has agreed").brokered) == [0]
