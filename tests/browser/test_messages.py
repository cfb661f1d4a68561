"""From setting messages up, through Send, to the broker's statement, with a real mail server."""

import re
from urllib.parse import unquote

import pytest
from playwright.sync_api import expect

from elv_core.model.brokers import Contact, Rate, RateCard
from elv_core.model.settings import Truck
from tests.browser.driving import (
    ELV_DASHBOARD,
    choose,
    open_card,
    press,
    press_plan,
    send,
    settle,
    wait_for_plan,
)
from tests.browser.grids import type_in_cell
from tests.browser.test_phone import PHONE, all_sent, take_photo, tap
from tests.office import working
from tests.office.test_forgetting import traces
from tests.office.working import HEADER, MONDAY, RATES, ROWS, SETTINGS, fate, new_office, upload
from tests.ports import free_port
from tests.waiting import wait_until

pytestmark = pytest.mark.slow

NORD, SUD, SELLER, DRIVER = "nord@tow.example", "sud@tow.example", "zq@home.example", "+15145550111"
CARD = RateCard((*RATES.rates, Rate("Sud", "J2S", 60))).with_contact("Sud", Contact(SUD))


@pytest.fixture
def office(elv_home, tmp_path, monkeypatch):
    """At 07:00 on Monday, also for the dashboard, with that day's list."""
    (clock := tmp_path / "clock").write_text("2027-03-08T07:00")
    monkeypatch.setenv("ELV_CLOCK", str(clock))
    elv_home.mkdir()
    office = new_office(elv_home, SETTINGS.changed(trucks=[Truck(name="T1")]), CARD)
    rows = (ROWS["Early"].replace("Early", "Zoé Quévillon") + f",{SELLER}", ROWS["Far"], ROWS["Farther"])
    upload(office, *rows, header=f"{HEADER},email")
    return office


def fill(page, label, text):
    (field := page.get_by_role("textbox", name=label, exact=True)).fill(text)
    field.press("Tab")
    settle(page)


def link_in(words):
    return re.search(r"http://\S+", words)[0]


def test_from_send_to_statement(office, mail, sms, start_dashboard, page, visitor, elv_home):
    port = free_port()
    dashboard = start_dashboard(
        command=(*ELV_DASHBOARD[:-1], f"--links-port={port}", "--port"),
        ELV_PHONE_URL=f"http://127.0.0.1:{port}",
        ELV_SMS_URL=sms.url,
    )

    # The office gives its people's addresses, and sets mail up.
    page.goto(f"{dashboard.url}/Fleet_and_brokers")
    type_in_cell(page, "trucks", 0, 9, "514 555-0111")
    wait_until(lambda: office.settings.trucks[0].phone)
    page.get_by_role("button", name="Name and contact").first.click()
    fill(page, "Broker’s email", NORD)
    page.keyboard.press("Escape")
    page.locator(".st-key-messages summary").click()
    for label, text in (
        ("Mail server", "127.0.0.1"),
        ("Port", str(mail.port)),
        ("The office’s email", "a@yard.example"),
    ):
        fill(page, label, text)
    press(page, "Turn on")
    fill(page, "Your email", "me@yard.example")
    press(page, "Send a test")
    assert len(mail.to("me@yard.example")) == 1
    choose(page, "Tell sellers the expected hour", "By email")
    assert "s3cret" not in page.content()

    # Send tells the driver, the broker and the seller.
    page.goto(f"{dashboard.url}/?date={MONDAY.date}")
    press_plan(page)
    wait_for_plan(page)
    send(page)
    wait_until(lambda: mail.to(NORD) and mail.to(SELLER) and sms.to(DRIVER))
    expect(open_card(page, "broker-Nord")).to_contain_text(f"Sent to {NORD}")
    page.keyboard.press("Escape")

    seller = visitor(**PHONE)
    seller.goto(link_in(mail.to(SELLER)[0].text))
    assert not office.has_stopped_notices(marks := office.sellers_named("Zoé")[0].marks)
    tap(seller, "Stop these notices")
    expect(seller.get_by_role("heading")).to_have_text("Notices are stopped")
    assert office.has_stopped_notices(marks)

    # The broker refuses a car. The mail server is down when it goes to the next, and comes back.
    nord = visitor(**PHONE)
    nord.goto(link_in(mail.to(NORD)[0].text))
    tap(nord.locator("section", has_text="S-106"), "Refuse")
    tap(nord, "Accept the rest")
    all_sent(nord)
    mail.stop()
    expect(page.get_by_text(re.compile("Nord will not take Farther"))).to_be_visible()
    press(page, "Plan again")
    wait_for_plan(page)
    send(page)
    expect(failure := page.get_by_text("No message has reached Sud. The service did not answer.")).to_be_visible()
    mail.start()
    expect(failure).to_have_count(0)
    (order,) = mail.to(SUD)
    assert "Stock no. S-106: $60.00" in order.text
    assert [len(got) for got in (mail.to(NORD), mail.to(SELLER), sms.to(DRIVER))] == [1, 1, 1]

    sud = visitor(**PHONE)
    sud.goto(link_in(order.text))
    expect(sud.locator("main")).to_contain_text("S-106")
    assert not re.search("S-105|Quévillon", sud.content())
    tap(sud, "Accept the order")
    for broker in (nord, sud):
        tap(broker, "Collected")
        all_sent(broker)

    # The driver takes a photo with the network cut.
    driver = visitor(**PHONE)
    driver.goto(link_in(sms.to(DRIVER)[0]))
    tap(driver, "Leaving the yard")
    all_sent(driver)
    driver.context.set_offline(True)
    tap(driver, "Loaded")
    take_photo(driver)
    expect(driver.get_by_role("status")).to_contain_text("Photos to send: 1")
    driver.context.set_offline(False)
    all_sent(driver)
    assert list(office.photos_of(office.day(MONDAY))) == [fate(office, "Zoé Quévillon").id]

    # The seller asks to be forgotten, and the statement holds.
    page.goto(f"{dashboard.url}/Fleet_and_brokers")
    page.locator(".st-key-privacy summary").click()
    fill(page, "Find a seller", "quevillon")
    press(page, "Forget…")
    press(page, "Forget this seller")
    expect(page.get_by_text("Backups made earlier still hold")).to_be_visible()
    assert (traces(office, ["quévillon", SELLER]), office.photos_of(office.day(MONDAY))) == (set(), {})
    page.goto(f"{dashboard.url}/History")
    page.get_by_text("Brokers’ statements").click()
    expect(page.locator(".conclusion")).to_contain_text("We owe brokers $100.00")
    assert not any(log.read_bytes() for log in elv_home.glob("*.log"))


def test_with_nothing_set_up_a_renamed_brokers_card_has_his_words_as_a_link(office, dashboard, page):
    working.send(office)
    page.goto(f"{dashboard.url}/Fleet_and_brokers")
    page.get_by_role("button", name="Name and contact").first.click()
    fill(page, "Broker’s email", NORD)
    fill(page, "Broker’s name", "Boréal")
    page.goto(f"{dashboard.url}/?date={MONDAY.date}")
    card = open_card(page, "broker-Boréal")
    written = unquote(card.get_by_role("link", name="Email").get_attribute("href"))
    assert written.startswith(f"mailto:{NORD}?subject=Order for Monday 8 March 2027: 2 cars&body=Stock no. S-105")
    press(card, "I have told him")
    expect(card).to_contain_text("Told by the office")
