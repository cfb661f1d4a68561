import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings, strategies
from schemathesis.specs.openapi.checks import positive_data_acceptance
from starlette.applications import Starlette
from starlette.testclient import TestClient

from elv_core.web.api import routes
from elv_core.web.api.description import description
from elv_core.web.api.operations import OPERATIONS
from tests.office.working import MONDAY, TUESDAY, USUAL, new_office, send, statuses, upload

TOKEN = {"Authorization": "Bearer s3cret"}
CAR = {"dealer": "Côté", "postal_code": "H7P 5H5", "opens": "08:00", "closes": "16:00", "date": "2027-03-09"}


@pytest.fixture
def office(tmp_path):
    return new_office(tmp_path)


@pytest.fixture
def app(office, monkeypatch):
    monkeypatch.setenv("ELV_API_TOKEN", "s3cret")
    return Starlette(routes=routes.api_routes(lambda: office))


@pytest.fixture
def api(app):
    return TestClient(app, "http://testserver/api", headers=TOKEN)


def post(api, *cars):
    return api.post("/cars", json={"cars": cars})


def test_it_needs_its_token_and_is_off_without_one(api, monkeypatch):
    for header in ("", "Bearer", "Bearer s3cre", "Basic s3cret"):
        assert api.get("/cars", headers={"Authorization": header}).status_code == 401
    assert api.get("/openapi.json").json() == description()
    monkeypatch.delenv("ELV_API_TOKEN")
    assert api.get("/cars", headers={"Authorization": "Bearer "}).status_code == 404


def test_size_and_rate_are_limited_and_wrong_tokens_lock_nobody_out(office, api, monkeypatch):
    assert api.post("/cars", content=b" " * (routes.MOST_BYTES + 1)).status_code == 413
    monkeypatch.setattr(routes, "BURST", 2)
    monkeypatch.setattr(routes, "A_SECOND", 0.001)
    client = TestClient(Starlette(routes=routes.api_routes(lambda: office)))
    assert [client.get("/api/cars").status_code for _ in range(3)] == [401, 401, 429]
    assert [client.get("/api/cars", headers=TOKEN).status_code for _ in range(3)] == [200, 200, 429]


def test_posting_twice_books_once_and_an_update_needs_only_what_changed(office, api):
    cars = (CAR | {"reference": "17", "towable": False, "notes": "Gate"}, CAR, CAR | {"notes": "A second one"})
    first = post(api, *cars).json()["cars"]
    assert post(api, *cars).json()["cars"] == first
    assert [car["towable"] for car in first] == ["no", "yes", "yes"]
    updates = ({"reference": "17", "closes": "15:00"}, {"id": first[1]["id"], "broker_price": 80.5})
    by_stock, by_id = post(api, *updates).json()["cars"]
    assert by_stock == first[0] | {"closes": "15:00", "revision": 2}
    assert (by_id["id"], by_id["broker_price"], by_id["date"]) == (first[1]["id"], "80.50", "2027-03-09")
    assert len(office.day(TUESDAY).car_ids) == 3


def test_every_fault_is_named_by_car_and_field_and_nothing_is_saved(office, api):
    reply = post(api, CAR, CAR | {"opens": "soonish"}, CAR | {"size": "huge", "date": "2027-03-10"}, {"id": "car-9"})
    assert reply.status_code == 422
    assert [(fault["car"], fault["field"]) for fault in reply.json()["faults"]] == [
        (2, "opens"),
        (3, "size"),
        (4, "id"),
    ]
    assert [(one["car"], one["field"]) for one in post(api, CAR | {"sise": 1}).json()["faults"]] == [(1, "sise")]
    assert office.count() == 0


def test_a_car_is_moved_by_its_stock_number_and_stays_there_when_posted_again(office, api):
    (car,) = post(api, posted := CAR | {"reference": "A/7"}).json()["cars"]
    assert api.patch("/cars/A/7", json={"date": "2027-03-18", "revision": 1}).json()["date"] == "2027-03-18"
    assert api.patch(f"/cars/{car['id']}", json={"notes": "Late", "revision": 1}).status_code == 409
    assert post(api, posted).json()["cars"][0]["date"] == "2027-03-18"
    assert api.get("/cars?date=2027-03-09").json()["cars"] == []
    assert [own["id"] for own in api.get("/cars?date=&status=planned").json()["cars"]] == [car["id"]]
    assert api.patch("/cars/nobody", json={}).status_code == 404


def test_a_day_is_planned_sent_and_reported_on(office, api):
    upload(office, *USUAL)
    assert api.post("/days/2027-03-08/send").status_code == 422
    draft = api.post("/days/2027-03-08/plan", json={"slower": 40}).json()
    assert (draft["version"], draft["sent_version"], office.day(MONDAY).lineup.slower_percent) == (1, None, 40)
    day = api.post("/days/2027-03-08/send", json={}).json()
    assert (day["sent_version"], list(day["links"]["trucks"])) == (1, ["T1", "T2"])
    assert api.post("/days/2027-03-08/send", json={}).json() == day
    events = {"S-101": "collected", "S-102": "failed", "S-104": "cancelled", "S-106": "refused"}
    for stock, kind in [*events.items()] * 2:
        assert api.post(f"/cars/{stock}/events", json={"kind": kind}).status_code == 200
    assert list(statuses(office).values()) == ["collected", "failed", "planned", "cancelled", "planned", "planned"]
    assert {"failed", "refused"} <= {alert["kind"] for alert in api.get("/days/2027-03-08").json()["alerts"]}
    car = api.post("/cars/S-101/events", json={"kind": "collected", "by": "Sud"}).json()
    assert (car["collected_by"], car["actual_cost"]) == ("Sud", "320.00")
    api.post("/days/2027-03-08/plan")
    api.patch("/cars/S-103", json={"closes": "15:00"})
    assert api.post("/days/2027-03-08/send").status_code == 409


def test_a_car_collected_with_no_plan_is_on_record_with_no_made_up_cost(api):
    post(api, CAR | {"reference": "S-1"})
    car = api.post("/cars/S-1/events", json={"kind": "collected", "by": "T2"}).json()
    assert (car["status"], car["collected_by"], car["actual_cost"]) == ("collected", "T2", "")


@pytest.mark.slow
@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.run.__name__)
def test_every_reply_keeps_to_the_description(office, app, operation):
    upload(office, *USUAL)
    send(office)
    schema = schemathesis.openapi.from_asgi("/api/openapi.json", app, headers=TOKEN)
    described = schema[f"/api{operation.path}"][operation.method]
    real = {
        name: value for name, value in (("car", "S-103"), ("date", "2027-03-08")) if f"{{{name}}}" in operation.path
    }
    cases = [described.as_strategy(mode) for mode in schemathesis.GenerationMode]

    @given(strategies.one_of(*cases, described.as_strategy(path_parameters=real)))
    @settings(max_examples=30, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
    def check(case):
        # The description cannot say which cells the reader will understand, so a well-formed request may be refused.
        case.call_and_validate(headers=TOKEN, excluded_checks=[positive_data_acceptance])

    check()
