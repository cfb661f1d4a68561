import re

import openpyxl
from playwright.sync_api import expect

from elv_core.folders import DATA_FOLDER
from elv_core.model.settings import Settings
from elv_core.office import Office
from elv_core.storage import Store
from tests.browser.driving import choose, save_settings, set_number, settle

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
    save_settings(Settings().with_usual_road_rules())
    page.goto(f"{dashboard.url}/What-if")
    upload(page, DATA_FOLDER / "days" / "J-2.csv")
    expect(page.get_by_text("J-2.csv: 10 cars")).to_be_visible()
    settle(page)
    button(page, "Add your own scenario").click()
    page.get_by_role("textbox", name="Name").fill(NAME)
    page.get_by_role("textbox", name="Broker price, % more").fill("-100")
    page.get_by_role("textbox", name="driving % longer").first.fill("50")
    button(page, "Save").click()
    expect(page.get_by_text(f"{NAME} (broker prices −100%, driving times +50% and +25% in rush hours)")).to_be_visible()
    button(page, "The thesis’s 11 scenarios").click()

    expect(page.locator(".conclusion")).to_be_visible()
    page.get_by_role("link", name="History").click()
    expect(page.get_by_text("Plan against fact")).to_be_visible()
    page.get_by_role("link", name="What-if").click()
    expect(page.locator(".conclusion")).to_have_text(re.compile("^As things are, we pay"))
    expect(page.locator(".results").first).to_be_hidden()
    settle(page)
    page.get_by_text("All the figures").click()
    expect(page.locator(".results").first.locator("tbody tr")).to_have_count(12)
    expect(page.get_by_role("cell", name=NAME).first).to_be_visible()
    expect(page.get_by_test_id("stVegaLiteChart")).to_be_visible()

    page.get_by_text("Side by side, on maps").click()
    choose(page, "Beside this one", NAME)
    expect_two_maps(page)
    expect(page.get_by_text("changed hands, ringed on the maps")).to_be_visible()

    assert openpyxl.load_workbook(download(page, "Workbook", tmp_path))["Cost"]["A13"].value == NAME
    meeting = visitor()
    meeting.goto(download(page, "Page for a meeting", tmp_path).as_uri())
    expect(meeting.locator(".conclusion")).to_have_text(page.locator(".conclusion").inner_text())
    expect_two_maps(meeting)
    assert meeting.get_by_role("img", name="Which change matters most").evaluate("picture => picture.naturalWidth")
    assert not meeting.blocked
    assert (Store().load_settings().version, len(Office().find())) == (2, 0)


def test_a_new_office_gets_fleet_advice_and_compares_the_three_methods(dashboard, page):
    save_settings(Settings().with_usual_road_rules())
    page.goto(f"{dashboard.url}/What-if?question=fleet")
    upload(page, DATA_FOLDER / "days" / "J-1.csv")
    expect(page.get_by_text("J-1.csv:")).to_be_visible()
    set_number(page, "Cars that brokers can take in a day", 1)
    button(page, "Search all fleets").click()
    expect(page.locator(".points")).to_contain_text("Their limit is 1.")
    expect(page.locator(".conclusion")).to_have_text(re.compile(r"^1 day is thin evidence.*Keep T\d.*Sell T\d"))

    page.goto(f"{dashboard.url}/What-if?question=methods")
    upload(page, DATA_FOLDER / "days" / "J-1.csv")
    expect(page.get_by_text("J-1.csv:")).to_be_visible()
    settle(page)
    button(page, "Compare the three methods").click()
    expect(page.locator(".conclusion")).to_have_text(re.compile("^The default method.*heuristic.*exact model"))
    expect(page.locator("iframe")).to_have_count(3)


def test_a_replay_asks_about_dates_and_a_stopped_one_keeps_its_days_and_resumes(dashboard, page, tmp_path):
    header = "dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price,date,actual_cost"
    rows = [f"A,H7P 5H5,08:00,12:00,no,small,yes,60,{day}/04/2025,500" for day in ("02", "03")]
    (tmp_path / "april.csv").write_text("\n".join([header, *rows]))
    page.goto(f"{dashboard.url}/History?view=replay")
    upload(page, tmp_path / "april.csv")
    page.get_by_text("2 April 2025").click()
    expect(page.get_by_text("2 cars on 2 days")).to_be_visible()
    settle(page)
    page.locator(".st-key-replay-run-0 button").click()
    expect(page.locator(".conclusion")).to_have_text(re.compile(r"^Over 2 days.*We really paid \$1,000"))
    expect(page.get_by_role("cell", name="2025-04-03")).to_be_visible()

    settle(page)
    page.get_by_text("New replay").click()
    page.get_by_text("Sample month").click()
    expect(page.get_by_text("1,275 cars on 30 days")).to_be_visible()
    settle(page)
    page.locator(".st-key-replay-run-0 button").click()
    expect(page.locator(".conclusion")).to_contain_text("So far: Over")
    button(page, "Stop").click()
    expect(page.get_by_text("The study was stopped with")).to_be_visible()
    page.reload()
    expect(page.locator(".conclusion")).to_contain_text("So far: Over")
    button(page, "Resume").click()
    expect(page.get_by_text(re.compile(r"^[1-9]\d* of 30 plans made"))).to_be_visible()
