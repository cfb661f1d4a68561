"""Every page and hand-out in the pseudo-language and under axe-core, and two people in two languages."""

import re

import pytest
from playwright.sync_api import expect

from elv_core import plan_day, read_list, write_all
from elv_core.folders import DATA_FOLDER
from elv_core.language import speaking
from elv_core.model.settings import Settings
from elv_core.office import Office
from tests.browser.auditing import barriers, words_outside_the_catalogue
from tests.browser.driving import (
    ELV_DASHBOARD,
    close_dialog,
    open_card,
    open_dialog,
    press_plan,
    send,
    settle,
    wait_for_plan,
)
from tests.office.working import MONDAY

pytestmark = pytest.mark.usefixtures("set_clock")

NAMES = {"ELV", "Planner", "Laval", "km", "Leaflet"}


@pytest.fixture
def audit():
    """Its `faults` gathers those of a whole walk."""

    def look_at(page):
        if page.get_by_test_id("stApp").count():
            settle(page)
        look_at.faults += [
            f"{page.url}: {fault}" for fault in words_outside_the_catalogue(page) - NAMES | barriers(page)
        ]

    look_at.faults = []
    return look_at


def test_every_page_is_in_the_catalogue_and_passes_axe(start_dashboard, visitor, audit):
    url, page = start_dashboard(command=ELV_DASHBOARD).url, visitor(reduced_motion="reduce")
    page.context.add_cookies([{"name": "elv_language", "value": "pseudo", "url": url}])
    page.goto(url)
    page.get_by_role("button", name="Try the sample day").click()
    expect(page.locator(".st-key-list_verdict")).to_contain_text("33 cars")
    audit(page)
    press_plan(page)
    wait_for_plan(page)
    page.locator(".board .loading").first.click()
    audit(page)
    page.keyboard.press("Escape")
    send(page)
    for card in ("truck-T1", "broker-", "money"):
        open_card(page, card)
        audit(page)
        page.keyboard.press("Escape")
    for dialog in ("cars", "trucks", "hand_out"):
        open_dialog(page, dialog)
        audit(page)
    link = page.locator(".st-key-link code").inner_text()
    close_dialog(page)

    page.get_by_role("link", name="Fleet and brokers").click()
    expect(page.locator(".st-key-upkeep")).to_be_visible()
    audit(page)
    page.get_by_role("link", name="What-if").click()
    page.get_by_role("button", name="Brokers +10% and −10%").click()
    expect(page.get_by_role("button", name="Page for a meeting")).to_be_visible()
    audit(page)
    page.get_by_role("link", name="History").click()
    expect(page.locator(".st-key-days")).to_be_visible()
    audit(page)
    for view in ("Plan against fact", "statements", "Replay"):
        page.get_by_text(view).first.click()
        audit(page)
    page.goto(link)
    expect(page.locator(".board .paid")).to_be_visible()
    audit(page)
    assert not audit.faults, "\n".join(audit.faults)

    phone = visitor(locale="fr-CA", viewport={"width": 375, "height": 667})
    phone.goto(url + Office().truck_links(Office().day(MONDAY))["T1"])
    expect(phone.get_by_role("button", name="Je quitte la cour")).to_be_visible()
    assert (barriers(phone), phone.locator("html").get_attribute("lang")) == (set(), "fr")


def test_every_hand_out_is_in_the_catalogue_and_passes_axe(page, tmp_path, audit):
    plan = plan_day(read_list(DATA_FOLDER / "days" / "J-3.csv").cars, Settings().with_usual_road_rules())
    with speaking("pseudo"):
        files = [file for file in write_all(plan, tmp_path / "out") if file.suffix == ".html"]
    assert len(files) >= 3
    for file in files:
        page.goto(file.as_uri())
        audit(page)
    assert not audit.faults, "\n".join(audit.faults)


def test_two_people_read_one_day_each_in_their_own_language(dashboard, visitor):
    english, french = visitor(locale="en-CA"), visitor(locale="fr-CA")
    for page in (english, french):
        page.goto(dashboard.url)
    french.get_by_role("button", name="Essayer la journée d’exemple").click()
    french.get_by_role("button", name="Planifier").click()
    expect(french.locator(".board .paid")).to_contain_text(re.compile(r"2\s\d{3},\d\d\s\$ à payer"))
    expect(english.locator(".board .paid")).to_contain_text(re.compile(r"\$2,\d{3}\.\d\d to pay"))
    open_card(english, "money").get_by_role("button", name="the day’s record").click()
    expect(english.get_by_test_id("stDialog")).to_contain_text("The sample day was loaded")
    expect(french.locator("html")).to_have_attribute("lang", "fr")

    french.get_by_role("button", name="English").click()
    expect(french.locator("html")).to_have_attribute("lang", "en")
    french.reload()
    expect(french.locator(".board .paid")).to_contain_text("to pay")
