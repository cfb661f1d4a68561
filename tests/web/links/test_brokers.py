import json
from dataclasses import replace

import pytest

from elv_core.exports.plan.hand_outs import broker_sheet
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Yard
from elv_core.office.days.links import Holder
from elv_core.office.days.orders import orders_of
from elv_core.planning import build_problem
from elv_core.roads.postal import locate
from tests.days import car
from tests.office.working import MONDAY, TUESDAY
from tests.web.links.sent_day import CARS, post, send, tap

ECHO, FOXTROT, GOLF = 4, 5, 6


@pytest.fixture
def nord(office, day):
    return office.lasting_path(Holder("broker", "Nord"))


def order(office, key=MONDAY):
    return orders_of(office.day(key))["Nord"].words


def alerts(office, kind, key=MONDAY):
    return [alert for alert in office.alerts(office.day(key)) if alert.kind == kind]


def test_he_sees_his_own_cars_prices_and_yard_alone(client, nord):
    shown = json.dumps(post(client, nord), ensure_ascii=False)
    for own in ("Echo · $87.65", "Foxtrot", "2 cars · $178.65", "Bring it to Laval (H7E 4P2)", "À livrer à Laval"):
        assert own in shown
    for other in ("Alpha", "Delta", "Golf", "Sud", "76.54", "T1", "53.17"):
        assert other not in shown + client.get(nord).text


def test_he_accepts_refuses_collects_and_undoes(client, office, nord):
    assert order(office) == "Not answered yet"
    post(client, nord, accepted := tap("accepted", ECHO), accepted)
    assert order(office) == "1 of 2 cars accepted"
    post(client, nord, refused := tap("refused", FOXTROT))
    assert order(office) == "Accepted"
    assert [alert.text for alert in alerts(office, "refused")] == ["Nord will not take Foxtrot."]
    post(client, nord, tap("undo", undoes=refused["id"]), tap("undo", undoes=accepted["id"]), accepted)
    assert (order(office), alerts(office, "refused")) == ("Not answered yet", [])
    post(client, nord, tap("loaded", ECHO))
    fate = office.day(MONDAY).cars[ECHO]
    assert (fate.status, fate.offer.broker, fate.offer.price) == ("collected", "Nord", 87.65)


def test_he_can_say_nothing_of_anothers_cars(client, office, day, nord):
    sud = office.lasting_path(Holder("broker", "Sud"))
    post(client, sud, *(his := [tap("accepted", GOLF), tap("loaded", GOLF)]))
    (drivers,) = office.collected(MONDAY, [day.car_ids[0]])
    taps = [tap(kind, number) for kind in ("accepted", "refused", "loaded", "failed") for number in (0, GOLF, 99, None)]
    taps += [tap("left"), *(tap("undo", undoes=other) for other in (his[0]["id"], his[1]["id"], drivers.id))]
    before = office.day(MONDAY).entries
    assert post(client, nord, *taps)["saved"] == []
    assert office.day(MONDAY).entries == before


def test_a_new_price_needs_a_new_answer_and_an_unchanged_car_does_not(client, office, nord):
    post(client, nord, tap("accepted", ECHO), tap("accepted", FOXTROT))
    send(office, cars=[*CARS[:FOXTROT], replace(CARS[FOXTROT], broker_price=70.0), CARS[GOLF]])
    reply = post(client, nord, tap("accepted", FOXTROT))  # a late one, about the old price
    assert order(office) == "1 of 2 cars accepted"
    assert reply["day"]["views"]["en"]["news"] == ["The price, place or hours of Foxtrot have changed."]


def test_a_car_called_off_is_his_to_claim_only_until_another_has_it(client, office, day, nord):
    send(office, {"T1": [(0, 1), (2, ECHO)], "T2": [(3,)]})
    view = post(client, nord, tap("failed", ECHO, reason="closed"), tap("refused", ECHO))["day"]["views"]["en"]
    assert (view["news"], [step["name"] for step in view["others"]]) == (["Called off: Echo."], ["Echo"])
    fate = office.day(MONDAY).cars[ECHO]
    assert (fate.status, fate.truck, fate.notes) == ("planned", "T1", ("Dealer closed",))
    (tick,) = office.collected(MONDAY, [fate.id])
    assert post(client, nord, tap("loaded", ECHO))["refused"]
    office.undo_reports(MONDAY, [tick.id])
    assert post(client, nord, tap("loaded", ECHO))["saved"]
    assert office.day(MONDAY).cars[ECHO].offer.broker == "Nord"


def test_his_page_agrees_with_his_statement_after_the_office_corrects_it(client, office, day, nord):
    post(client, nord, tap("loaded", ECHO), tap("refused", FOXTROT))
    office.collected(MONDAY, [day.car_ids[ECHO]], "T1")
    office.collected(MONDAY, day.car_ids[:2], "Nord", price=76.5)
    view = post(client, nord)["day"]["views"]["en"]
    assert view["summary"] == "2 cars · $153.00"
    assert [step["title"] for step in view["steps"]] == ["Alpha · $76.50", "Bravo · $76.50", "Foxtrot · $91.00"]
    assert [step["off"] for step in view["others"]] == ["The office has recorded another collector"]


def test_only_a_broker_who_can_answer_is_chased(client, office, nord, monkeypatch):
    monkeypatch.setenv("ELV_PHONE_URL", "trucks.example")
    client.get(nord)  # as a messenger does, to draw its preview
    office.clock.set("07:30")
    assert not alerts(office, "unanswered")
    post(client, nord)
    assert [alert.text for alert in alerts(office, "unanswered")] == ["Nord has not answered the order for 2 cars."]
    office.clock.set("07:29")
    assert not alerts(office, "unanswered")
    office.clock.set("08:00")
    office.accepted(MONDAY, "Nord")
    assert not alerts(office, "unanswered")


def test_an_order_sent_ahead_has_longer_and_its_acceptance_starts_no_day(client, office, nord, monkeypatch):
    monkeypatch.setenv("ELV_PHONE_URL", "trucks.example")
    send(office, date=TUESDAY.date)
    post(client, nord, tap("accepted", ECHO), day=post(client, nord)["calendar"]["days"][1]["key"])
    assert (order(office, TUESDAY), office.day(TUESDAY).is_under_way) == ("1 of 2 cars accepted", False)
    for time, count in (("08:59", 0), ("09:00", 1)):
        office.clock.set(time)
        assert len(alerts(office, "unanswered", TUESDAY)) == count


def test_a_very_long_order_is_still_a_small_page(client, office):
    send(office, {}, cars=[car(f"Garage {n}", broker="Nord", broker_price=90.0) for n in range(150)])
    nord = office.lasting_path(Holder("broker", "Nord"))
    assert len(client.get(nord).content) < 100_000
    assert len(post(client, nord)["day"]["views"]["en"]["steps"]) == 150


def test_the_printed_order_has_his_link_and_each_cars_nearest_yard(office, day, nord, monkeypatch):
    monkeypatch.setenv("ELV_PHONE_URL", "trucks.example")
    sheet = broker_sheet(day.sent.plan, "Nord", office.edition(day, day.sent))
    assert f"https://trucks.example{nord}" in sheet
    assert "our yard, Laval (H7E 4P2)" in sheet
    codes = ("H7P 5H5", "J2S 2M2")
    cars = [replace(CARS[ECHO], postal_code=code, place=locate(code)) for code in codes]
    settings = Settings(yards=[Yard(), Yard(name="Sud", postal_code="J2S 2M2")])
    sheet = broker_sheet(Plan.of_routes(build_problem(cars, settings), {}), "Nord")
    assert sheet.index("H7P 5H5") < sheet.index("Bring it to Laval") < sheet.index("Bring it to Sud (J2S 2M2)")
