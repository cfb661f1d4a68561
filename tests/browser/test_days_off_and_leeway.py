import datetime

from playwright.sync_api import expect

from elv_core.storage import Store
from tests.browser.driving import settle
from tests.waiting import wait_until

THREE_DAYS = """dealer,postal_code,opens,closes,size,broker_price,date
Near,H7P 5H5,08:00,18:00,small,200,2027-03-08
Far,J7Z 5T3,08:00,18:00,small,200,2027-03-08
Next,H7L 4S4,08:00,18:00,small,200,2027-03-09
Neighbour,J7Z 5T4,08:00,18:00,small,200,2027-03-09
Nearer,H7G 2T6,08:00,18:00,small,200,2027-03-10
Beyond,J7Z 5T2,08:00,18:00,small,200,2027-03-10
"""


def test_days_off_are_chosen_or_typed_and_a_wrong_one_is_refused(dashboard, page):
    page.goto(f"{dashboard.url}/Fleet_and_brokers")
    for typed in ("Sunday", "2026-12-25", "Christmas"):
        settle(page)
        field = page.get_by_role("combobox", name="Days off")
        field.click()
        field.fill(typed)
        page.get_by_role("option", name=typed).last.click()
        wait_until(
            lambda typed=typed: typed == "Christmas" or typed in map(str, Store().load_settings().value.days_off)
        )
    expect(page.get_by_text('"Christmas" is neither a weekday')).to_be_visible()
    assert Store().load_settings().value.days_off == ("Sunday", datetime.date(2026, 12, 25))


def test_a_manager_asks_what_one_more_day_is_worth(dashboard, page, tmp_path):
    (tmp_path / "days.csv").write_text(THREE_DAYS)
    page.goto(f"{dashboard.url}/What-if")
    page.get_by_text("Upload a list").click()
    page.locator("input[type=file]").set_input_files(tmp_path / "days.csv")
    expect(page.get_by_text("6 cars on 3 days")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Add your own scenario").click()
    page.get_by_role("textbox", name="Name").fill("Patience")
    page.get_by_role("textbox", name="More days that sellers give").fill("1")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("100% of sellers give 1 more day")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Only your own").click()
    expect(page.get_by_text("“Patience” saves").first).to_be_visible(timeout=60_000)
