"""Ordinary files that are easy to misread. Their expected.toml says what each means; the names are invented."""

import tomllib
from unittest.mock import ANY

import pytest

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import read_list
from elv_core.intake.rates import read_rate_file
from elv_core.intake.writing import list_rows
from tests.intake.saving import INPUTS

CASES = {
    f"{folder}/{name}": case
    for folder in ("misread", "unseen", "ordinary")
    for name, case in tomllib.loads((INPUTS / folder / "expected.toml").read_text(encoding="utf-8")).items()
}


def assert_mentions(case, remarks):
    said = "\n".join(map(str, remarks))
    assert [word for word in case.get("mentions", ()) if word not in said] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "cars" in case])
def test_a_list_is_read_as_it_was_meant(name):
    car_list, meant = read_list(INPUTS / name), CASES[name]["cars"]
    assert [row[:8] for row in list_rows(car_list.cars)[1:]] == [
        [ANY if cell == "?" else cell for cell in row] for row in meant
    ]
    assert_mentions(CASES[name], car_list.warnings)


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.get("refused")])
def test_a_list_that_has_two_meanings_is_refused(name):
    with pytest.raises(InputError) as refusal:
        read_list(INPUTS / name)
    assert_mentions(CASES[name], refusal.value.faults)


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "prices" in case])
def test_a_rate_card_gives_the_prices_that_were_meant(name):
    found = read_rate_file(INPUTS / name)
    offers = map(found.card.offer, read_list(INPUTS / "misread" / "priced-list.csv").cars)
    assert [offer.price if offer else -1 for offer in offers] == CASES[name]["prices"]
    assert_mentions(CASES[name], found.warnings)
