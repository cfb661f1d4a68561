import datetime
import json

import pytest

from elv_core.model.settings import Settings
from elv_core.office import DayKey
from elv_core.office.days.links import Holder
from elv_core.web.links.routes import WRONG_AT_ONCE
from tests.office.working import MONDAY, THURSDAY, TUESDAY
from tests.web.links.sent_day import CARS, TRUCKS, day_in, post, send, start_in, tap

T1 = Holder("truck", "T1")
HOUR = 3600_000


@pytest.fixture
def lasting(office):
    return office.lasting_path(T1)


def edition(client, link):
    shown = day_in(client.get(link).text)
    return shown and shown["views"]["en"]["edition"]


def test_it_shows_today_then_tomorrow_once_sent_and_never_anothers_day(client, office, lasting):
    assert edition(client, lasting) is None
    send(office)
    send(office, date=TUESDAY.date)
    send(office, {"T2": [(0, 1), (2, 3)]}, date=THURSDAY.date)
    assert [day["dates"]["en"] for day in post(client, lasting)["calendar"]["days"]] == ["Mon 8 Mar", "Tue 9 Mar"]
    assert edition(client, lasting).startswith("Mon 8 Mar")
    office.clock.set("00:05", TUESDAY)
    assert edition(client, lasting).startswith("Tue 9 Mar")
    office.clock.set("07:00", DayKey(MONDAY.date + datetime.timedelta(8)))
    assert [day["dates"]["en"] for day in post(client, lasting)["calendar"]["days"]] == ["Tue 9 Mar"]


def test_a_tap_queued_across_midnight_goes_to_its_own_day_with_its_time(client, office, day, link, lasting):
    send(office, date=TUESDAY.date)
    office.clock.set("21:00")
    evening = post(client, lasting)
    assert evening["day"]["key"] == day_in(client.get(link).text)["key"]  # so taps kept under either link are sent
    loaded = tap("loaded", 0, at=HOUR, heard={"phone": 0, "office": evening["now"]})
    office.clock.set("07:00", TUESDAY)
    assert post(client, lasting, loaded, day=evening["day"]["key"], now=10 * HOUR)["saved"] == [loaded["id"]]
    assert office.day(MONDAY).cars[0].loaded == 22 * 60
    assert not office.day(TUESDAY).reports


def test_a_link_does_not_open_a_day_by_anothers_key(client, office, day, lasting):
    others = post(client, office.lasting_path(Holder("truck", "T2")))["day"]["key"]
    reply = post(client, lasting, loaded := tap("loaded", 3), day=others)
    assert (reply["day"], reply["refused"]) == (None, [loaded["id"]])


def test_it_follows_a_rename_and_ends_with_the_days_links_when_replaced(client, office, link, lasting):
    office.store.save_settings(Settings(trucks=TRUCKS), 1)
    office.store.save_settings(Settings(trucks=[TRUCKS[0].changed(name="Big Red"), TRUCKS[1]]), 2)
    renamed = Holder("truck", "Big Red")
    assert office.lasting_path(renamed) == lasting
    start = start_in(client.get(lasting).text)
    assert start["calendar"]["name"] == "Big Red"
    assert "Alpha" in json.dumps(start["day"])
    office.replace_link(renamed)
    assert client.get(lasting).status_code == client.get(link).status_code == 404
    assert day_in(client.get(office.lasting_path(renamed)).text)["key"] == start["day"]["key"]


@pytest.mark.parametrize("since", ["given to another", "moved"])
def test_days_later_he_says_that_he_collected_a_car_that_was_taken_from_him(client, office, day, lasting, since):
    key, charlie = post(client, lasting)["day"]["key"], day.car_ids[2]
    send(office, {"T1": [(0, 1)], "T2": [(3, 2)]})
    if since == "moved":
        office.move([charlie], TUESDAY)
    office.clock.set("09:00", THURSDAY)
    (step,) = post(client, lasting, day=key)["day"]["views"]["en"]["others"]
    assert (step["name"], step["claimable"]) == ("Charlie", True)
    shown = post(client, lasting, loaded := tap("loaded", **step["about"], afterwards=True), day=key)["day"]
    fate = office.car(charlie)
    assert (fate.day, fate.status, fate.truck, fate.loaded) == (MONDAY, "collected", "T1", None)
    view = shown["views"]["en"]
    assert [fact["id"] for step in (*view["steps"], *view["others"]) for fact in step["facts"]] == [loaded["id"]]


def test_his_undo_takes_back_the_offices_tick_but_not_another_trucks(client, office, day, lasting):
    own, others = office.collected(MONDAY, [day.car_ids[0], day.car_ids[3]])
    assert post(client, lasting)["day"]["views"]["en"]["steps"][1]["facts"][0]["id"] == own.id
    post(client, lasting, tap("undo", undoes=own.id), tap("undo", undoes=others.id))
    assert [office.day(MONDAY).cars[car].status for car in (0, 3)] == ["planned", "collected"]


def test_wrong_secrets_are_cut_off_while_right_ones_still_open(client, day, lasting):
    statuses = [client.get(f"/truck/wrong-{number}").status_code for number in range(2 * WRONG_AT_ONCE)]
    assert (statuses[0], statuses[-1]) == (404, 429)
    assert client.post("/truck/wrong/taps").json() == {"gone": False}  # or a phone would forget its day
    assert client.get(lasting).status_code == 200


def test_papers_have_links_only_with_an_address_which_gets_its_scheme(office, day, link, monkeypatch):
    assert not office.edition(day, day.sent).truck_links
    assert office.driver_link(day, "T1") is office.broker_link(day, CARS[4].broker) is None
    monkeypatch.setenv("ELV_PHONE_URL", " trucks.example/ ")
    assert office.edition(day, day.sent).truck_links["T1"] == f"https://trucks.example{link}"
    assert office.driver_link(day, "T1") == f"https://trucks.example{office.lasting_path(T1)}"
