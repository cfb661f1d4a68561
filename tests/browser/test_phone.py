"""A day as its driver and its dispatcher live it, on a real server."""

import datetime
import re
from dataclasses import replace

import pytest
import requests
from playwright.sync_api import expect

from elv_core.model.settings import Settings, Truck
from elv_core.storage import Store
from elv_core.workdays import DayKey, Workdays
from elv_core.workdays.facts.recording import outcome, reports_of
from elv_core.workdays.facts.truck_links import truck_links
from tests.browser import driving
from tests.browser.driving import ELV_DASHBOARD, plan_list, settle
from tests.web.driver import sent_day

pytestmark = pytest.mark.slow

PHONE = {"viewport": {"width": 375, "height": 667}, "is_mobile": True, "has_touch": True}
LIST = """dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price,broker,vehicle,phone
Alpha,H7P 5H5,08:00,09:00,no,small,yes,400,,2009 Civic,514 555-0101
Bravo,H7L 3W3,09:01,10:30,no,small,yes,400,,,
Charlie,H7E 4P2,14:00,16:00,no,small,yes,400,,,
Far away,J8X 1A1,08:00,20:00,no,small,yes,61.50,Nord,,
"""


def office_at(hour):
    """A time zone in which it is now that hour of the morning, and its date."""
    now = datetime.datetime.now(datetime.UTC)
    west = 60 * (now.hour - hour) + now.minute
    return f"ELV{'-' if west < 0 else '+'}{abs(west) // 60}:{abs(west) % 60:02d}", now.date()


def press(phone, name):
    phone.get_by_role("button", name=name, exact=True).first.tap()


def all_sent(phone):
    expect(phone.get_by_role("status")).to_have_text("The office has all your taps.")


def test_from_send_to_statement_with_the_network_cut_in_the_middle(start_dashboard, page, visitor, tmp_path):
    zone, date = office_at(8)
    Store().save_settings(Settings(trucks=[Truck(name="T1")]), 0)
    dashboard = start_dashboard(command=ELV_DASHBOARD, TZ=zone, ELV_PASSWORD="a long phrase")
    (tmp_path / "cars.csv").write_text(LIST, encoding="utf-8")
    page.goto(dashboard.url)
    page.get_by_role("textbox", name="Password").fill("a long phrase")
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("button", name="Try the sample day")).to_be_visible()
    settle(page)
    plan_list(page, tmp_path / "cars.csv")
    driving.send(page)
    link = page.locator(".st-key-truck_link code").inner_text()
    expect(page.get_by_role("img", name="QR code of the link")).to_be_visible()

    phone = visitor(**PHONE)
    phone.clock.set_system_time("2001-01-01T03:00:00Z")
    phone.goto(link)
    expect(phone.locator(".next-stop")).to_contain_text("2009 Civic")
    expect(phone.locator(".next-stop").get_by_role("link", name="Call")).to_have_attribute("href", "tel:5145550101")
    assert "$" not in phone.locator("main").text_content()
    press(phone, "Leaving the yard")
    press(phone, "Arrived")
    all_sent(phone)
    expect(page.locator(".st-key-ticks")).to_contain_text("Arrived at 08:")
    phone.wait_for_function("caches.match(location.href, {ignoreVary: true}).then(Boolean)")

    phone.context.set_offline(True)
    press(phone, "Loaded")
    press(phone, "Loaded")
    phone.locator("#last").get_by_role("button", name="Undo").tap()
    press(phone, "Problem")
    phone.get_by_label("Note for the office").fill("<b>Gate</b> **locked**")
    press(phone, "Dealer closed")
    phone.reload()
    expect(phone.get_by_role("status")).to_contain_text("to be sent later: 4")
    expect(phone.locator(".next-stop")).to_contain_text("Charlie")
    assert len(Workdays().day(DayKey(date)).reports) == 2
    phone.context.set_offline(False)
    all_sent(phone)
    assert all(480 <= report.minute < 510 for report in reports_of(Workdays().day(DayKey(date))))

    expect(page.locator(".st-key-troubles")).to_contain_text("<b>Gate</b> **locked**")
    page.get_by_role("button", name="Carry over").click()
    expect(page.locator(".st-key-troubles")).to_contain_text("Carried over to")
    assert [car.dealer for car in Workdays().day(DayKey(date + datetime.timedelta(1))).carried_over] == ["Bravo"]
    page.locator(".st-key-progress").get_by_text("Brokers", exact=True).click()
    page.locator(".st-key-ticks").get_by_role("button", name="Collected").click()
    expect(page.locator(".st-key-progress")).to_contain_text("2 cars collected, 1 not collected, 1 not reported")

    page.locator(".st-key-progress").get_by_text("T1", exact=True).click()
    settle(page)
    page.get_by_role("button", name="Replace the link").click()
    page.get_by_role("button", name="Replace it").click()
    expect(phone.get_by_role("heading", level=1)).to_have_text("This link does not work")
    assert not phone.blocked

    page.goto(f"{dashboard.url}/History?view=statements")
    expect(page.locator(".conclusion")).to_contain_text("We owe brokers $61.50")
    expect(page.get_by_role("button", name="Statement for Nord")).to_be_visible()


def test_a_window_at_risk_is_flagged_and_the_re_plan_reaches_the_phone(start_dashboard, page, visitor):
    zone, date = office_at(9)
    cars = [*sent_day.CARS[:2], replace(sent_day.CARS[2], closes=10 * 60 + 15), *sent_day.CARS[3:]]
    day = sent_day.send(Workdays(), cars=cars, date=date)
    dashboard = start_dashboard(command=ELV_DASHBOARD, TZ=zone)
    phone = visitor(**PHONE)
    phone.goto(dashboard.url + truck_links(Workdays(), day)["T1"])
    page.goto(dashboard.url)
    press(phone, "Leaving the yard")
    expect(page.locator(".st-key-at_risk")).to_contain_text("Charlie closes at 10:15, and T1 is expected at 10:4")
    page.get_by_role("button", name="Re-plan from here").click()
    expect(page.locator(".st-key-at_risk")).to_contain_text("not been sent the draft")
    driving.send(page)
    expect(page.locator(".st-key-at_risk")).to_have_count(0)
    expect(phone.get_by_role("alert")).to_contain_text(re.compile("Changed in version 2.*Charlie"))
    assert 540 <= Workdays().day(day.key).sent.plan.trips_of("T1")[0].depart < 550


def test_an_acknowledged_tap_survives_a_kill_and_no_log_has_the_secret(start_dashboard, elv_home, capfd):
    day = sent_day.send(Workdays())
    path, dashboard = truck_links(Workdays(), day)["T1"], start_dashboard(command=ELV_DASHBOARD)
    with requests.Session() as session:
        session.trust_env = False
        loaded = sent_day.tap("loaded", 0)
        assert session.post(f"{dashboard.url}{path}/taps", data="?").status_code == 400
        assert session.post(f"{dashboard.url}{path}/taps", json=sent_day.call(loaded)).json()["saved"] == [loaded["id"]]
    dashboard.process.kill()
    dashboard.process.wait()
    assert outcome(Workdays().day(day.key)).cars[0].status == "collected"
    logs = [*capfd.readouterr(), *(log.read_text(encoding="utf-8") for log in elv_home.glob("*.log*"))]
    assert path.rpartition("/")[2] not in "".join(logs)


def test_plain_streamlit_offers_no_link_and_the_office_ticks_instead(start_dashboard, page):
    day = sent_day.send(Workdays(), cars=[*sent_day.CARS, replace(sent_day.CARS[4], dealer="Foxtrot")])
    page.goto(start_dashboard().url)
    ticks = page.locator(".st-key-ticks")
    ticks.get_by_text("At a given time").click()
    expect(ticks.get_by_role("spinbutton").first).to_be_visible()
    ticks.get_by_role("button", name="Loaded").first.click()
    expect(page.locator(".st-key-refusal")).to_contain_text("Give the time first")
    page.get_by_role("button", name="Français").click()
    expect(ticks.get_by_role("radio", name="À une heure précise")).to_be_checked()
    page.get_by_role("button", name="English").click()
    ticks.get_by_text("Just now").click()
    expect(ticks.get_by_role("spinbutton")).to_have_count(0)
    ticks.get_by_role("button", name="Loaded").first.click()
    expect(page.locator(".st-key-progress")).to_contain_text("1 car collected")
    expect(page.locator(".st-key-refusal")).to_have_count(0)
    settle(page)
    ticks.get_by_role("button", name="Other").first.click()
    page.get_by_role("button", name="Car not there").click()
    expect(page.locator(".st-key-troubles")).to_contain_text("Bravo")
    expect(ticks).to_contain_text("Car not there")
    settle(page)
    ticks.get_by_role("button", name="Undo").first.click()
    expect(page.locator(".st-key-progress")).to_contain_text("0 cars collected")
    assert [car.status for car in outcome(Workdays().day(day.key)).cars[:2]] == ["planned", "failed"]
    assert "/truck/" not in page.content()
    page.locator(".st-key-progress").get_by_text("Brokers", exact=True).click()
    for button, tally in (("All collected", "2 cars collected"), ("Undo all", "0 cars collected")):
        ticks.get_by_role("button", name=button).click()
        expect(page.locator(".st-key-progress")).to_contain_text(tally)
