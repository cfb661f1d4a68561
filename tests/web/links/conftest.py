import pytest
from starlette.applications import Starlette
from starlette.testclient import TestClient

from elv_core.office import Office
from elv_core.web.links.routes import phone_routes
from tests.office.working import SetClock
from tests.web.links.sent_day import send


@pytest.fixture
def office(monkeypatch):
    """At 07:00 on Monday."""
    monkeypatch.delenv("ELV_PHONE_URL", raising=False)
    return Office(clock=SetClock())


@pytest.fixture
def day(office):
    return send(office)


@pytest.fixture
def link(office, day):
    return office.truck_links(day)["T1"]


@pytest.fixture
def client(office):
    return TestClient(Starlette(routes=phone_routes(lambda: office)))
