"""The Fleet and brokers page."""

import re

import pytest
from playwright.sync_api import expect

from elv_core.folders import DATA_FOLDER
from elv_core.intake.settings import load_settings
from elv_core.model.settings import Settings
from elv_core.storage import Store
from tests.browser.driving import choose, current_plan, plan_list, save_settings, set_number, settle
from tests.browser.grids import grid_row, type_in_cell
from tests.intake.saving import INPUTS
from tests.waiting import wait_until


def settings():
    return Store().load_settings().value


def rates():
    return Store().load_rates().value


def open_fleet(page, dashboard):
    page.goto(f"{dashboard.url}/Fleet_and_brokers")
    expect(page.get_by_role("button", name="Upload a card")).to_be_visible()
    settle(page)


def upload(page, button, area, name, content):
    settle(page)
    page.get_by_role("button", name=button).click()
    page.locator(f".st-key-{area} input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": content}
    )


def test_the_fleet_is_edited_exported_and_imported(dashboard, page):
    open_fleet(page, dashboard)
    type_in_cell(page, "trucks", 0, 5, "7h")
    expect(page.get_by_text("must end after it starts")).to_be_visible()
    type_in_cell(page, "trucks", 0, 5, "18h")
    wait_until(lambda: settings().trucks[0].shift_end == 18 * 60)
    expect(grid_row(page, "trucks", 0)).to_contain_text("18:00")
    set_number(page, "A truck and driver cost", 360)
    wait_until(lambda: settings().rules.idle_penalty == 0.5)
    with page.expect_download() as download:
        page.get_by_role("button", name="Export settings").click()
    edited = load_settings(download.value.path())
    assert edited == settings()

    upload(page, "Import settings", "settings_file", "typo.toml", b"[rules]\nidle_penality = 1")
    expect(page.get_by_text('Did you mean "idle_penalty"')).to_be_visible()
    upload(page, "Import settings", "settings_file", "six.toml", (DATA_FOLDER / "settings/fleet-6-3.toml").read_bytes())
    expect(grid_row(page, "trucks", 8)).to_contain_text("T9")
    page.get_by_role("button", name="Undo").click()
    wait_until(lambda: settings() == edited)


def test_an_office_with_the_road_rules_is_offered_plans_that_hold(start_dashboard, page):
    save_settings(load_settings(DATA_FOLDER / "settings" / "road-2-1.toml"))
    open_fleet(page, start_dashboard())
    page.get_by_role("button", name="Make plans hold").click()
    expect(page.get_by_role("textbox", name="Plans must hold")).to_have_value("95")
    expect(page.get_by_role("button", name="Make plans hold")).to_have_count(0)
    set_number(page, "Plans must hold", "97,5")
    wait_until(lambda: settings().rules.holds == 0.975)


def test_an_office_with_saved_settings_takes_the_road_rules_in_one_click_and_edits_them(start_dashboard, page):
    save_settings(Settings())
    open_fleet(page, start_dashboard())
    page.get_by_role("button", name="Add the usual rules").click()
    wait_until(lambda: settings() == Settings().with_usual_road_rules())
    expect(page.get_by_role("textbox", name="Margin for delays")).to_have_value("30")

    page.get_by_role("tab", name="Breaks").click()
    type_in_cell(page, "breaks", 0, 1, "13h30")
    expect(page.get_by_text("can leave over five hours without a break")).to_be_visible()
    page.get_by_role("tab", name="Rush hours").click()
    type_in_cell(page, "rush", 0, 1, "16h")
    expect(page.get_by_text("overlaps the one from 15:00")).to_be_visible()
    type_in_cell(page, "rush", 0, 1, "9h30")
    wait_until(lambda: settings().travel.rush_hours[0].end == 9 * 60 + 30)
    assert settings().breaks[0].latest == 13 * 60 + 30


def test_a_stale_save_is_refused_and_shows_the_other_persons_version(dashboard, page, visitor):
    other = visitor()
    open_fleet(page, dashboard)
    open_fleet(other, dashboard)
    set_number(page, "Extra if not towable", 15)
    wait_until(lambda: settings().rules.untowable_extra_minutes == 15)
    set_number(other, "Unloading a car", 5)
    expect(other.get_by_text("Someone else has saved")).to_be_visible()
    expect(other.get_by_role("textbox", name="Extra if not towable")).to_have_value("15")
    assert settings().rules.unloading_minutes_per_car == 10


def test_a_rate_card_names_the_broker_and_a_saved_plan_outlives_its_prices(dashboard, page):
    open_fleet(page, dashboard)
    upload(page, "Upload a card", "rates_file", "tarifs.csv", "Code postal;Côté;Sud\nH7;40,00 $;30".encode("cp1252"))
    page.get_by_role("button", name="Use this card").click()
    settle(page)
    page.get_by_text("Sud", exact=True).locator("visible=true").last.click()
    wait_until(lambda: rates().switched_off == {"Sud"})
    page.get_by_role("link", name="Plan").click()
    plan_list(page, INPUTS / "unreachable.csv")
    planned = page.url
    assert current_plan(page).brokered[1].broker == "Côté"

    page.get_by_role("link", name="Fleet and brokers").click()
    choose(page, "Broker", "Côté")
    page.get_by_role("textbox", name="By percent").fill("50")
    page.get_by_role("button", name="Change prices").click()
    wait_until(lambda: [rate.price for rate in rates().rates] == [60, 30])

    page.goto(planned)
    assert current_plan(page).brokered[1].price == 40


@pytest.mark.parametrize(
    ("locale", "tab", "label"), [("en-US", "After s", "Move a car"), ("fr-CA", "Après", "déplacer")]
)
def test_a_decimal_comma_or_point_is_taken_in_a_field_and_in_a_cell(dashboard, visitor, locale, tab, label):
    page = visitor(locale=locale)
    page.goto(f"{dashboard.url}/Fleet_and_brokers")
    page.get_by_role("tab", name=tab).click()
    field = page.get_by_role("textbox", name=label)
    for typed, price in [("2,50", 2.5), ("3.75 $", 3.75), ("1,250", 3.75)]:
        field.clear()
        field.press_sequentially(typed)
        field.press("Enter")
        wait_until(lambda price=price: settings().rules.move_price == price)
    expect(page.get_by_text(re.compile("1250 o[ru] 1.250"))).to_be_visible()
    assert settings().rules.move_price == 3.75

    type_in_cell(page, "trucks", 0, 3, "2,50")
    wait_until(lambda: settings().trucks[0].km_cost == 2.5)
    type_in_cell(page, "trucks", 0, 3, "2,5,0")
    expect(page.get_by_role("alert").filter(has_text="2,5,0")).to_be_visible()
    assert settings().trucks[0].km_cost == 2.5
