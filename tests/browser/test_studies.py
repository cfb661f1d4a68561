import re

import openpyxl
from playwright.sync_api import expect

from elv_core.folders import DATA_FOLDER
from elv_core.model.settings import Settings
from elv_core.storage import Store
from tests.browser.driving import settle

NAME = "<b>Cheap</b> $5 or $6 *brokers*"


def button(page, name):
    return page.get_by_role("button", name=name)


def upload(page, path):
    page.get_by_text("Upload a list").click()
    page.locator("input[type=file]").set_input_files(path)


def download(page, label, folder):
    with page.expect_download() as started:
        button(page, label).click()
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / started.value.suggested_filename


def expect_two_maps(page):
    expect(page.locator("iframe")).to_have_count(2)
    for side in range(2):
        expect(
            page.locator("iframe").nth(side).content_frame.locator(".leaflet-marker-pane .highlighted").first
        ).to_be_attached()
    expect(page.locator("iframe").first.content_frame.locator("path.leg").first).to_be_attached()


def test_a_manager_runs_scenarios_opens_two_maps_and_takes_the_page_to_a_meeting(dashboard, page, visitor, tmp_path):
    page.goto(f"{dashboard.url}/What-if")
    upload(page, DATA_FOLDER / "days" / "J-2.csv")
    expect(page.get_by_text("J-2.csv: 10 cars")).to_be_visible()
    settle(page)
    button(page, "Add your own scenario").click()
    page.get_by_role("textbox", name="Name").fill(NAME)
    page.get_by_role("spinbutton", name="Broker price, % more").fill("-100")
    button(page, "Save").click()
    expect(page.get_by_text(f"{NAME} (Broker prices −100%)")).to_be_visible()
    button(page, "Run 12 scenarios").click()

    expect(page.locator(".conclusion")).to_be_visible()
    page.get_by_role("link", name="History").click()
    expect(page.get_by_text("Replay past days")).to_be_visible()
    page.get_by_role("link", name="What-if").click()
    expect(page.locator(".conclusion")).to_have_text(re.compile("^Against the base total"))
    expect(page.locator(".results").first.locator("tbody tr")).to_have_count(12)
    expect(page.get_by_role("cell", name=NAME).first).to_be_visible()
    expect(page.get_by_test_id("stVegaLiteChart")).to_be_visible()

    settle(page)
    page.get_by_role("combobox", name="Beside this one").click()
    page.get_by_role("combobox", name="Beside this one").fill("Cheap")
    page.get_by_role("option", name=NAME).click()
    settle(page)
    page.get_by_text("Show the two maps").click()
    expect_two_maps(page)
    expect(page.get_by_text("changed hands, ringed on the maps")).to_be_visible()

    assert openpyxl.load_workbook(download(page, "Workbook", tmp_path))["Cost"]["A13"].value == NAME
    meeting = visitor()
    meeting.goto(download(page, "Page for a meeting", tmp_path).as_uri())
    expect(meeting.locator(".conclusion")).to_have_text(page.locator(".conclusion").inner_text())
    expect_two_maps(meeting)
    assert meeting.get_by_role("img", name="Which change matters most").evaluate("picture => picture.naturalWidth")
    assert not meeting.blocked
    assert (Store().load_settings().value, Store().plans()) == (Settings(), [])


def test_a_replay_asks_about_dates_and_a_cancelled_one_keeps_its_days(dashboard, page, tmp_path):
    header = "dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price,date,actual_cost"
    rows = [f"A,H7P 5H5,08:00,12:00,no,small,yes,60,{day}/04/2025,500" for day in ("02", "03")]
    (tmp_path / "april.csv").write_text("\n".join([header, *rows]))
    page.goto(f"{dashboard.url}/History")
    upload(page, tmp_path / "april.csv")
    page.get_by_text("2 April 2025").click()
    expect(page.get_by_text("2 cars on 2 days")).to_be_visible()
    settle(page)
    button(page, re.compile(r"\bReplay$")).click()
    expect(page.locator(".conclusion")).to_have_text(re.compile("^Over 2 days.*less than was really spent"))
    expect(page.get_by_role("cell", name="2025-04-03")).to_be_visible()

    settle(page)
    page.get_by_text("New replay").click()
    page.get_by_text("Sample month").click()
    expect(page.get_by_text("1,275 cars on 30 days")).to_be_visible()
    settle(page)
    button(page, re.compile(r"\bReplay$")).click()
    expect(page.locator(".conclusion")).to_contain_text("So far, over")
    button(page, "Cancel").click()
    expect(page.get_by_text("The study was stopped after")).to_be_visible()
    page.reload()
    expect(page.locator(".conclusion")).to_contain_text("So far, over")
