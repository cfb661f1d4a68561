"""A day as a driver and a broker live it on their phones, and what the dispatcher sees of it."""

import datetime
import hashlib
import io
import json
import os
import re
from contextlib import closing

import pytest
import requests
from PIL import Image
from playwright.sync_api import expect

from elv_core.folders import APP_FOLDER
from elv_core.office import DayKey, Office
from elv_core.office.days.links import Holder
from elv_core.office.days.orders import orders_of
from elv_core.web.links import routes
from elv_core.web.links.port import LinksPort
from tests.browser.driving import ELV_DASHBOARD, choose, press, settle
from tests.office.working import MONDAY, TUESDAY, SetClock
from tests.ports import free_port
from tests.waiting import wait_until
from tests.web.links import sent_day
from tests.web.links.sent_day import picture, send

pytestmark = pytest.mark.slow

PHONE = {"viewport": {"width": 375, "height": 667}, "is_mobile": True, "has_touch": True}
T1, NORD = Holder("truck", "T1"), Holder("broker", "Nord")


@pytest.fixture
def office():
    """At 07:00 on Monday, with that day sent."""
    send(office := Office(clock=SetClock()))
    return office


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def links(office, port):
    with closing(LinksPort(lambda: office)) as links:
        links.fix("127.0.0.1", port)
        yield links


@pytest.fixture
def open_phone(visitor, office, links, port):
    """Its clock is years out, and the test moves it."""
    faults = []

    def open_link(holder):
        phone = visitor(**PHONE)
        phone.on("pageerror", lambda error: faults.append(error))
        phone.on("console", lambda line: re.search("Policy|Error", line.text) and faults.append(line.text))
        phone.clock.install(time="2001-01-01T03:00:00Z")
        phone.goto(f"http://127.0.0.1:{port}{office.lasting_path(holder)}")
        wait_until(lambda: phone.evaluate("caches.match(location.href, {ignoreVary: true}).then(Boolean)"))
        return phone

    yield open_link
    assert not faults


def tap(within, name):
    within.get_by_role("button", name=name, exact=True).first.tap()


def all_sent(phone):
    expect(phone.get_by_role("status")).to_have_text("The office has all your taps.")


def take_photo(phone):
    with phone.expect_file_chooser() as camera:
        tap(phone.locator("#last"), "Photo")
    camera.value.set_files({"name": "car.jpg", "mimeType": "image/jpeg", "buffer": picture((4000, 3000))})


def sign(phone):
    tap(phone.locator("#last"), "Signature")
    pad = phone.get_by_role("img", name="The seller signs here").bounding_box()
    phone.mouse.move(pad["x"] + 20, pad["y"] + 20)
    phone.mouse.down()
    phone.mouse.move(pad["x"] + 200, pad["y"] + 90, steps=4)
    phone.mouse.up()
    tap(phone, "Save the signature")


def test_taps_a_photo_and_a_signature_wait_out_a_cut_network_and_a_reload(office, open_phone):
    phone = open_phone(T1)
    expect(phone.locator(".next-stop")).to_contain_text("2009 Civic")
    expect(phone.locator(".next-stop").get_by_role("link", name="Call")).to_have_attribute("href", "tel:5145550101")
    tap(phone, "Leaving the yard")
    wait_until(lambda: office.day(MONDAY).reports)

    phone.context.set_offline(True)
    tap(phone, "Loaded")
    take_photo(phone)
    sign(phone)
    expect(phone.locator("#last")).to_contain_text("Photos: 1 · Signed")
    tap(phone, "Loaded")
    tap(phone.locator("#last"), "Undo")
    tap(phone, "Problem")
    phone.get_by_label("Note for the office").fill("<b>Gate</b> locked")
    tap(phone, "Dealer closed")
    phone.reload()
    expect(phone.get_by_role("status")).to_contain_text("to be sent later: 4 · Photos to send: 2")
    expect(phone.locator(".next-stop")).to_contain_text("Charlie")

    held = []
    phone.route("**/photos?*", lambda route: held.append(route))
    phone.context.set_offline(False)
    expect(phone.get_by_role("status")).to_have_text("The office has all your taps. · Photos to send: 2")
    tap(phone, "Back at the yard")
    wait_until(lambda: len(office.day(MONDAY).reports) == 4)  # while the first photo is still on its way
    phone.unroute("**/photos?*")
    all_sent(phone)

    day = office.day(MONDAY)
    assert [(fate.status, fate.notes) for fate in day.cars[:2]] == [
        ("collected", ()),
        ("failed", ("<b>Gate</b> locked",)),
    ]
    photo, signature = (Image.open(io.BytesIO(own.jpeg())) for own in office.photos_of(day)[day.car_ids[0]])
    assert photo.size == (1280, 960)
    darkest, lightest = signature.convert("L").getextrema()
    assert darkest < 50 < 200 < lightest
    assert not phone.blocked


def test_with_no_signal_it_turns_to_tomorrow_and_each_tap_goes_to_its_own_day(office, open_phone):
    send(office, date=TUESDAY.date)
    office.clock.set("23:00")
    phone = open_phone(T1)
    expect(phone.get_by_role("button", name="Tomorrow · new")).to_be_visible()
    wait_until(lambda: phone.evaluate("Object.keys(localStorage).filter((key) => key.endsWith(':day')).length") == 2)
    phone.context.set_offline(True)
    tap(phone, "Loaded")
    phone.clock.fast_forward("09:00:00")
    phone.reload()
    expect(phone.locator("header")).to_contain_text("Tue 9 Mar")
    tap(phone, "Leaving the yard")
    office.clock.set("09:00", TUESDAY)
    phone.context.set_offline(False)
    all_sent(phone)
    reports = [(own.kind, own.minute // 60) for key in (MONDAY, TUESDAY) for own in office.day(key).reports]
    assert reports == [("loaded", 23), ("left", 8)]


def test_he_is_told_of_a_new_version_and_next_day_claims_the_car_that_it_took(office, open_phone):
    phone = open_phone(T1)
    send(office, {"T1": [(0, 1)], "T2": [(3, 2)]})
    phone.clock.fast_forward("00:11")
    expect(phone.get_by_role("alert")).to_contain_text(re.compile("Changed in version 2.*Removed: Charlie"))
    office.clock.set("09:00", TUESDAY)
    phone.reload()
    phone.get_by_text("Earlier days").tap()
    tap(phone, "Mon 8 Mar")
    phone.locator("summary", has_text="Charlie").tap()
    tap(phone, "I did collect it")
    wait_until(lambda: office.day(MONDAY).cars[2].status == "collected")
    assert office.day(MONDAY).cars[2].truck == "T1"


@pytest.mark.parametrize("status", [404, 200])
def test_a_tunnels_own_page_wipes_nothing_but_a_replaced_link_does(office, open_phone, monkeypatch, status):
    phone = open_phone(T1)

    async def tunnel(router, scope, receive, send):
        await routes.JSONResponse({"gone": True}, status)(scope, receive, send)

    with monkeypatch.context() as away:
        away.setattr(routes.Router, "__call__", tunnel)
        tap(phone, "Loaded")
        for _again in range(2):
            phone.reload()
            expect(phone.get_by_role("status")).to_contain_text("to be sent later: 1")
    office.replace_link(T1)
    phone.clock.fast_forward("00:11")
    expect(phone.get_by_role("heading", level=1)).to_have_text("This link does not work")
    phone.goto(phone.url.partition("/truck/")[0] + office.truck_links(office.day(MONDAY))["T1"])
    wait_until(lambda: office.day(MONDAY).cars[0].status == "collected")


def test_a_tap_that_the_last_releases_page_kept_is_sent(office, open_phone):
    phone = open_phone(T1)
    key = hashlib.sha256(json.dumps([office.day(MONDAY).link, "T1"]).encode()).hexdigest()[:20]
    kept = {"value": sent_day.tap("loaded", 0, step="car 1 0 0", order=1), "at": 0}
    name = f"elv:{key}:tap:{kept['value']['id']}"
    phone.evaluate("([name, kept]) => localStorage.setItem(name, JSON.stringify(kept))", [name, kept])
    phone.reload()
    wait_until(lambda: office.day(MONDAY).cars[0].status == "collected")


def test_it_calls_every_ten_seconds_at_work_every_minute_after_and_not_when_hidden(office, open_phone):
    phone, calls = open_phone(T1), []
    phone.on("request", lambda request: request.url.endswith("/taps") and calls.append(request))

    def calls_in_a_minute():
        phone.wait_for_timeout(300)
        calls.clear()
        for _step in range(6):
            phone.clock.fast_forward("00:11")
            phone.wait_for_timeout(250)
        return len(calls)

    assert calls_in_a_minute() >= 3
    office.collected(MONDAY, office.day(MONDAY).car_ids[:3])
    phone.reload()
    expect(phone.locator(".next-stop")).to_have_count(0)
    assert calls_in_a_minute() <= 1
    phone.evaluate("Object.defineProperty(document, 'hidden', {value: true})")
    assert calls_in_a_minute() == 0


def test_a_broker_answers_his_order(office, open_phone):
    phone = open_phone(NORD)
    tap(phone, "Refuse the order")
    wait_until(lambda: "Nord" not in orders_of(office.day(MONDAY)))
    tap(phone.locator("#last"), "Undo")
    tap(phone.locator("section", has_text="Foxtrot"), "Refuse")
    tap(phone, "Accept the rest")
    all_sent(phone)
    assert orders_of(office.day(MONDAY))["Nord"].words == "Accepted"
    tap(phone, "Collected")
    tap(phone, "Français")
    expect(phone.get_by_role("heading", level=3)).to_contain_text("1 véhicule · 87,65")
    wait_until(lambda: office.day(MONDAY).cars[4].status == "collected")
    assert office.day(MONDAY).cars[5].refused_by == {"Nord"}


def test_the_links_port_needs_no_password_keeps_a_tap_through_a_kill_and_logs_no_secret(
    start_dashboard, elv_home, capfd, port
):
    day = send(office := Office())
    command = (*ELV_DASHBOARD[:-1], f"--links-port={port}", "--port")
    path, dashboard = office.truck_links(day)["T1"], start_dashboard(command=command, ELV_PASSWORD="a long phrase")
    with requests.Session() as session:
        session.trust_env = False
        assert session.get(f"http://127.0.0.1:{port}/").status_code == 404
        assert session.post(f"http://127.0.0.1:{port}{path}/taps", data="?").status_code == 400
        for car, address in enumerate((dashboard.url, f"http://127.0.0.1:{port}")):
            assert sent_day.post(session, address + path, sent_day.tap("loaded", car))["saved"]
    dashboard.process.kill()
    dashboard.process.wait()
    assert [fate.status for fate in office.day(day.key).cars[:2]] == ["collected"] * 2
    logs = [*capfd.readouterr(), *(log.read_text(encoding="utf-8") for log in elv_home.glob("*.log*"))]
    assert path.rpartition("/")[2] not in "".join(logs)


def test_the_panel_opens_the_port_with_no_flag_and_history_shows_the_photo(
    start_dashboard, page, visitor, tmp_path, port
):
    (tmp_path / "loopback_as_wifi.py").write_text(
        "from elv_core.office import reach\nfrom elv_core.web.links import port\nfrom elv_ui import server\n"
        "reach.own_addresses, reach.is_this_computer_alone = lambda: ['127.0.0.1'], lambda host: False\n"
        f"port.USUAL_PORT = {port}\nserver.main()\n",
        encoding="utf-8",
    )
    send(Office())
    command = ("loopback_as_wifi", "run", APP_FOLDER / "app.py", "--server.headless=true", "--server.port")
    dashboard = start_dashboard(command=command, PYTHONPATH=os.pathsep.join(map(str, (APP_FOLDER, tmp_path))))
    page.goto(f"{dashboard.url}/Fleet_and_brokers")
    page.get_by_text("Phones and links").click()
    page.get_by_text("On the yard’s Wi-Fi").click()
    press(page, "Open to the Wi-Fi")
    expect(page.get_by_text("Phones reach this office at")).to_be_visible()
    choose(page, "Link of", "T1")

    phone = visitor(**PHONE)
    phone.goto(page.locator(".st-key-phone_link code").inner_text())
    tap(phone, "Loaded")
    take_photo(phone)
    wait_until(lambda: Office().photos_of(Office().day(DayKey(datetime.date.today()))))
    press(page, "Replace the link")
    press(page, "Replace it")
    phone.reload()
    expect(phone.get_by_role("heading", level=1)).to_have_text("This link does not work")

    page.goto(f"{dashboard.url}/History?day={datetime.date.today()}")
    settle(page)
    choose(page, "Photos and signatures", "Alpha (S-204, 2009 Civic): 1")
    expect(page.get_by_test_id("stImage")).to_contain_text("Photo, T1")
