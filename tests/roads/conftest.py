from types import SimpleNamespace

import pytest

from elv_core.roads.osrm import client
from tests.roads.stand_in import stand_in


@pytest.fixture
def pauses(monkeypatch):
    """The seconds that the client would have slept."""
    slept = []
    monkeypatch.setattr(client, "time", SimpleNamespace(sleep=slept.append))
    return slept


@pytest.fixture
def server(pauses, monkeypatch):
    monkeypatch.delenv("ELV_OSRM_URL", raising=False)
    with stand_in() as running:
        yield running
