"""A rate card may say where each broker's orders go."""

import pytest

from elv_core.intake.rates import read_rate_file, read_rates
from elv_core.intake.rates.editing import adjusted_to_the_cent, rates_workbook, replaced_by
from elv_core.language import speaking
from elv_core.model.brokers import Contact, RateCard
from elv_core.storage.codec import from_json, to_json
from tests.intake.saving import said

HEADER = "broker,postal_prefix,price,email,phone\n"
NORD = Contact("extra@example.com", "450 555-0101")
CARD = read_rates(f"{HEADER}Nord,H7,70,{NORD.email},\nnord,H1,80,,{NORD.phone}\nSud,H1,75,,\n".encode())


def test_a_contact_may_stand_on_any_row_of_its_broker():
    assert (len(CARD.rates), CARD.contact_of("Nord"), CARD.contact_of("Sud")) == (3, NORD, Contact())


@pytest.mark.parametrize("language", ["en", "fr"])
def test_contacts_are_written_stored_and_kept_through_edits(language):
    with speaking(language):
        assert read_rates(rates_workbook(CARD)) == CARD
    assert from_json(to_json(CARD, RateCard), RateCard) == CARD
    assert adjusted_to_the_cent(CARD, None, 5, 0).contact_of("Nord") == NORD


def test_a_new_card_changes_only_what_it_gives():
    new = read_rates(f"{HEADER}Nord,H7,90,new@example.com,\n".encode())
    assert replaced_by(CARD, new).contact_of("Nord") == Contact("new@example.com", NORD.phone)


def test_a_bad_or_second_address_is_said():
    found = read_rate_file(f"{HEADER}Nord,H7,70,a@example.com,0101\nNord,H1,80,b@example.com,\n".encode())
    assert found.card.contact_of("Nord") == Contact("a@example.com")
    assert '"0101" is left out' in said(found)
    assert "a@example.com, which is kept" in said(found)
