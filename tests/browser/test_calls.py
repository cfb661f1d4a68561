"""A call that is agreed to, a car that is bought, and a backup taken afterwards."""

from playwright.sync_api import expect

from elv_core.dealers.book import Dealer, DealerBook
from elv_core.model.settings import Settings, Truck
from elv_core.storage import Store
from elv_core.storage.backups.restoring import restore
from elv_core.storage.dealer_book import change_book
from elv_core.workdays import DayKey, Workdays
from tests.browser.driving import TOMORROW, current_plan, plan_list, settle, wait_for_plan

LIST = """dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price,phone
Early,J7C 2J1,08:00,09:00,no,small,yes,300,
Late,J7C 2J1,19:00,19:00,no,small,yes,300,514 555-0101
"""


def test_a_call_changes_list_and_plan_and_a_quote_adds_a_car(start_dashboard, page, tmp_path):
    Store().save_settings(Settings(trucks=[Truck(name="T1")]), 0)
    change_book(Store(), lambda book: DealerBook((Dealer("Bought", "H7P 5H5"),)))
    (tmp_path / "cars.csv").write_text(LIST, encoding="utf-8")
    page.goto(f"{start_dashboard().url}/?date={TOMORROW}")
    plan_list(page, tmp_path / "cars.csv")
    before, calls = current_plan(page), page.locator(".st-key-calls")
    expect(calls).to_contain_text("514 555-0101")
    expect(calls).to_contain_text("They do not add up")
    offer = calls.inner_text()
    calls.get_by_role("button", name="They agree").click()
    expect(page.locator(".st-key-day_bar")).to_contain_text("Version 2")
    wait_for_plan(page)
    assert f"saves ${int(before.cost.total - current_plan(page).cost.total)}" in offer
    expect(calls).to_contain_text("No call was found that would save $10")

    quote = page.locator(".st-key-quote")
    quote.locator("summary").click()
    quote.get_by_role("textbox", name="Dealer").fill("Bought")
    quote.get_by_role("button", name="Price it").click()
    expect(page.get_by_test_id("stToast")).to_contain_text("The place is taken from the dealer book.")
    expect(page.get_by_text("broker price is given")).to_have_count(0)
    quote.get_by_role("button", name="12:00–16:00, about").click()
    expect(page.get_by_text("the list changed since it was made")).to_be_visible()

    page.get_by_role("link", name="Fleet and brokers").click()
    page.get_by_text("Backups and check-up").click()
    for name in ("first_disk", "second_disk"):
        (tmp_path / name).mkdir()
        page.get_by_role("textbox", name="Folder of the daily backups").fill(str(tmp_path / name))
        page.keyboard.press("Enter")
        expect(page.locator(".st-key-upkeep")).to_contain_text(name)
        settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download a backup").click()
    (elsewhere := tmp_path / "elsewhere").mkdir()
    restore(download.value.path(), elsewhere)
    assert Workdays(elsewhere).day(DayKey(TOMORROW)).list_edit.saved.table.column("dealer")[-1] == "Bought"
