"""What the office will not do. It says why, and saves nothing."""

import pytest

from elv_core.errors import InputError
from elv_core.office.book import verbs
from elv_core.office.forgetting.verbs import Seller
from tests.office.working import HEADER, MONDAY, ROWS, TUESDAY, USUAL, fate, upload


def early(office):
    return [fate(office, "Early").id]


@pytest.mark.parametrize(
    ("verb", "why"),
    [
        (lambda office: office.collected(MONDAY, early(office), when=8 * 60), "That time is still to come"),
        (lambda office: office.failed(MONDAY, early(office), when=8 * 60), "That time is still to come"),
        (lambda office: office.collected(MONDAY, early(office), "Luc"), "Choose T1, T2, Nord or Sud, or give the"),
        (lambda office: office.out_of_service(MONDAY, "T9"), "T9 is not one of"),
        (lambda office: office.accepted(MONDAY, "Sud"), "Sud has no order on Monday"),
        (lambda office: office.accepted(TUESDAY, "Nord"), "Nord has no order on Tuesday"),
        (lambda office: upload(office, f"{ROWS['New']},3027-03-08", header=f"{HEADER},date"), "too far off"),
        (lambda office: office.send_a_test("sms", "514 555-0111"), "not set up yet"),
        (lambda office: office.forget(Seller(" ")), "Give the seller’s name"),
        (lambda office: office.forget_after(0), "Give a number of years"),
    ],
)
def test_a_verb_that_is_refused_changes_nothing(sent, verb, why):
    stamp = sent.stamp()
    with pytest.raises(InputError, match=why):
        verb(sent)
    assert sent.stamp() == stamp


def test_a_full_day_takes_no_more_cars_by_a_list_or_a_move(sent, monkeypatch):
    monkeypatch.setattr(verbs, "MAX_CARS_A_DAY", len(USUAL))
    (new,) = upload(sent, "New", key=TUESDAY).new
    for verb in (lambda: upload(sent, "New", whole=False), lambda: sent.move([new.id], MONDAY)):
        with pytest.raises(InputError, match="at most 6 cars"):
            verb()
    assert (len(sent.day(MONDAY).book), sent.car(new.id).day) == (6, TUESDAY)
