import datetime

import pytest

from elv_core.office.clock import minute_of
from elv_core.web.links.taps import Tap, office_time
from tests.web.links.sent_day import tap

MINUTE = 60_000
HEARD, TAPPED, SENT = (1_800_000_000_000 + minutes * MINUTE for minutes in (0, 10, 50))


@pytest.mark.parametrize("error", [0, 7 * MINUTE, -180 * MINUTE, -1_800_000_000_000])
@pytest.mark.parametrize("has_heard", [True, False])
def test_a_phones_wrong_clock_does_not_move_its_taps(error, has_heard):
    heard = {"phone": HEARD + error, "office": HEARD} if has_heard else None
    assert office_time(Tap(**tap("left", at=TAPPED + error, heard=heard)), SENT + error, SENT) == TAPPED


def test_nor_does_a_clock_that_is_set_right_as_the_signal_returns():
    slow = -25 * MINUTE
    made = Tap(**tap("left", at=TAPPED + slow, heard={"phone": HEARD + slow, "office": HEARD}))
    assert office_time(made, SENT, SENT) == TAPPED


def test_nor_one_that_was_put_back_an_hour_before_the_tap():
    made = Tap(**tap("left", at=TAPPED - 60 * MINUTE, heard={"phone": HEARD, "office": HEARD}))
    assert office_time(made, SENT - 60 * MINUTE, SENT) == TAPPED


def test_no_tap_is_from_the_future():
    assert office_time(Tap(**tap("left", at=SENT + MINUTE)), SENT, SENT) == SENT


def test_a_tap_on_another_day_has_no_time_but_one_just_after_midnight_has():
    date = datetime.date(2026, 3, 9)
    moments = [datetime.datetime(2026, 3, day, hour, 5) for day, hour in ((8, 21), (9, 8), (10, 0), (10, 7))]
    assert [minute_of(date, moment) for moment in moments] == [None, 485, 1445, None]
