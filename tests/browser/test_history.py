import sqlite3
from contextlib import closing

import openpyxl
from playwright.sync_api import expect

from elv_core.folders import APP_FOLDER, DATABASE_NAME
from elv_core.office import Office
from tests.browser.driving import settle
from tests.browser.test_studies import button, download
from tests.office.history.sending import ALL_COLLECTED, send


def show(page, view):
    settle(page)
    page.get_by_text(view, exact=True).first.click()
    settle(page)  # until then the last view is still there, beside this one


def find(page, words):
    page.get_by_role("textbox", name="Find").fill(words)
    page.keyboard.press("Enter")
    expect(page.locator(".st-key-days")).to_contain_text(words.split()[-1])
    settle(page)


def test_a_manager_finds_a_car_reads_the_week_and_takes_a_statement(dashboard, page, tmp_path):
    page.goto(f"{dashboard.url}/History")
    expect(page.get_by_text("No day is saved yet")).to_be_visible()
    show(page, "Show a synthetic week")
    expect(page.get_by_text("Version 1 sent")).to_have_count(5)
    find(page, "syn 703")
    expect(page.get_by_text("Version 1 sent")).to_have_count(1)
    expect(page.locator(".st-key-days")).to_contain_text("Wednesday 7 November 2018")
    show(page, "Plan against fact")
    expect(page.locator(".conclusion")).to_contain_text("Synthetic:")
    assert Office().count() == 0

    send(*ALL_COLLECTED[:3])
    stamp = Office().stamp()
    page.goto(f"{dashboard.url}/History")
    button(page, "Open").click()
    expect(page.get_by_role("cell", name="Not reported")).to_have_count(3)
    page.reload()
    expect(page.get_by_role("heading", name="Tuesday 31 March 2026")).to_be_visible()
    show(page, "Brokers’ statements")
    expect(page.locator(".conclusion")).to_contain_text("We owe brokers $60.00")
    sheet = openpyxl.load_workbook(download(page, "Statement for Nord", tmp_path), data_only=True).active
    assert [row[5] for row in sheet.values][1:5] == [60, 70, 80, 210]
    assert Office().stamp() == stamp


def test_a_list_and_a_plan_of_the_last_release_are_found_by_name_and_opened(start_dashboard, elv_home, page):
    elv_home.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(elv_home / DATABASE_NAME)) as connection:
        connection.executescript((APP_FOLDER / "tests/storage/version-1.sql").read_text(encoding="utf-8"))
    page.goto(f"{start_dashboard().url}/History")
    for name, shown in (("monday.csv", page.get_by_test_id("stDataFrame")), ("Monday", page.get_by_text("$130"))):
        find(page, name)
        button(page, "Open").last.click()
        expect(button(page, "All days")).to_be_visible()
        expect(shown.first).to_be_visible()
        button(page, "All days").click()
