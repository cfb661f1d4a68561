import datetime
import json

import pytest

from elv_core.model.settings import Settings, Truck
from elv_core.office.days.links import Holder
from elv_core.web.links import visits
from elv_core.web.links.routes import MOST_BYTES
from elv_core.web.rate_limit import BURST, RateLimit
from tests.days import car
from tests.web.links.sent_day import call, day_in, draft, send, tap


def statuses(office, day):
    return [fate.status for fate in office.day(day.key).cars][:5]


def test_the_page_shows_its_own_truck_with_each_cars_identity_and_no_price(client, link):
    reply = client.get(link)
    shown = json.dumps(day_in(reply.text)["views"], ensure_ascii=False)
    for own in ("Alpha", "Charlie", "S-204", "2009 Civic", "2HGFA16509H012345", "K47 XBT", "tel:5145550101", "13:00"):
        assert own in shown
    for other in ("Delta", "Echo", "Nord", "T2", "87.65", "53.17", "$"):
        assert other not in shown
    assert reply.headers["Referrer-Policy"] == "no-referrer"
    assert link.rpartition("/")[2] not in reply.text


def test_a_very_long_day_is_still_a_small_page(client, office):
    cars = [
        car(f"Garage du boulevard {n}", 0, 1440, address="1234 boulevard des Laurentides, Laval") for n in range(36)
    ]
    day = send(office, {"T1": [(n, n + 1, n + 2) for n in range(0, 36, 3)]}, cars=cars)
    assert len(client.get(office.truck_links(day)["T1"]).content) < 100_000


def test_the_language_is_the_trucks_or_else_the_phones(client, office, day):
    links = office.truck_links(day)
    for truck, phone, spoken in (("T2", "en-CA", "fr"), ("T1", "es,fr-CA;q=0.9", "fr"), ("T1", "en-CA", "en")):
        assert f'<html lang="{spoken}">' in client.get(links[truck], headers={"Accept-Language": phone}).text


def test_a_language_chosen_after_sending_reaches_the_phone(client, office, link):
    office.store.save_settings(Settings(trucks=[Truck(name="T1", language="fr")]), 1)
    assert '<html lang="fr">' in client.get(link).text


def test_a_wrong_revoked_or_expired_link_gets_404(client, office, day, link):
    def link_of(days_ago):
        return office.truck_links(send(office, date=day.key.date - datetime.timedelta(days_ago)))["T1"]

    assert client.get(link).status_code == client.get(link_of(7)).status_code == 200
    office.replace_link(Holder("truck", "T1"))
    for wrong in (link, link_of(8), link[:-1], f"/truck/{day.link}", "/truck/", f"{link}/other"):
        assert client.get(wrong).status_code == 404
        assert client.post(f"{wrong}/taps", json=call(tap("loaded", 0))).status_code == 404
    assert client.get(office.truck_links(day)["T1"]).status_code == 200
    assert not office.day(day.key).reports


def test_a_tap_sent_twice_counts_once_and_can_be_undone(client, office, day, link):
    loaded = tap("loaded", 0)
    for _again in range(2):
        assert client.post(f"{link}/taps", json=call(loaded)).json()["saved"] == [loaded["id"]]
    assert len(office.day(day.key).reports) == 1
    assert statuses(office, day)[0] == "collected"
    client.post(f"{link}/taps", json=call(tap("undo", undoes=loaded["id"]), loaded))
    assert statuses(office, day)[0] == "planned"


def test_bad_taps_are_refused_without_holding_up_a_good_one(client, office, day, link):
    draft(office, day)
    bad = [tap("loaded", 3), tap("loaded", 4), tap("loaded"), tap("left", trip=9), tap("loaded", 0, version=2)]
    bad += [tap("carried_over", 0), tap("note", 0, note="x" * 501), tap("note", 0, note="\ud800"), tap("left", at=1e99)]
    good = tap("loaded", 1)
    reply = client.post(f"{link}/taps", content=json.dumps(call(*bad, good))).json()
    assert (reply["saved"], reply["refused"]) == ([good["id"]], [one["id"] for one in bad])
    assert statuses(office, day) == ["planned", "collected", "planned", "planned", "planned"]


@pytest.mark.parametrize(
    "body", [b"", b"[]", b"\xff", b"[" * 50_000, b'{"now": NaN}', b'{"now": 1, "taps": [1]}'], ids=len
)
def test_what_is_not_a_call_gets_400(client, link, body):
    assert client.post(f"{link}/taps", content=body).status_code == 400


def test_size_and_count_are_limited(client, link, monkeypatch):
    assert client.post(f"{link}/taps", content=iter([b" " * MOST_BYTES, b"{}"])).status_code == 413
    monkeypatch.setattr(visits, "MOST_TAPS_A_DAY", 2)
    reply = client.post(f"{link}/taps", json=call(*(tap("arrived", 0) for _each in range(3)))).json()
    assert (len(reply["saved"]), len(reply["refused"])) == (2, 1)


def test_one_links_haste_slows_no_other_and_is_forgiven():
    now = [0.0]
    limit = RateLimit(lambda: now[0])
    assert [limit.allows("a") for _each in range(BURST + 1)] == [True] * BURST + [False]
    assert limit.allows("b")
    now[0] += 1
    assert limit.allows("a")


def test_a_hasty_link_gets_429(client, link, monkeypatch):
    monkeypatch.setattr(RateLimit, "allows", lambda limit, caller: False)
    assert client.post(f"{link}/taps", json=call()).status_code == 429


def test_a_note_stays_text(client, link):
    note = "</script><img src=x onerror=alert(1)> {{ 7*7 }}"
    client.post(f"{link}/taps", json=call(tap("note", 0, note=f"{note}\x00\n")))
    page = client.get(link).text
    assert "<img" not in page
    assert day_in(page)["views"]["en"]["steps"][1]["facts"][0]["note"] == note


def test_a_new_version_comes_with_what_changed_and_a_draft_does_not(client, office, day, link):
    stamp = day_in(client.get(link).text)["stamp"]
    draft(office, day)
    assert client.post(f"{link}/taps", json=call(have=stamp)).json()["day"] is None
    send(office, {"T1": [(0, 3)], "T2": [(1, 2)]})
    shown = client.post(f"{link}/taps", json=call(have=stamp, seen=1)).json()["day"]
    assert shown["version"] == 3
    assert [line.partition(",")[0] for line in shown["views"]["en"]["news"]] == [
        "Removed: Bravo",
        "Removed: Charlie",
        "Added: Delta",
    ]
