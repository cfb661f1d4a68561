import pytest

from tests.office.working import USUAL, new_office, send, upload


@pytest.fixture
def office(elv_home):
    elv_home.mkdir(exist_ok=True)
    return new_office(elv_home)


@pytest.fixture
def sent(office):
    """The office, with Monday's usual cars sent out."""
    upload(office, *USUAL)
    send(office)
    return office
