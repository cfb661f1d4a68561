from functools import partial

import pytest

from tests.office.tracking.tiny import Tiny


@pytest.fixture
def tiny(elv_home):
    elv_home.mkdir(exist_ok=True)
    return partial(Tiny, elv_home)
