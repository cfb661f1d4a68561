"""What the pages' tables do to a list, the fleet and the rate card."""

from dataclasses import replace

import pytest

from elv_core.errors import InputError
from elv_core.intake import setup_rows
from elv_core.intake.car_list.editing import (
    as_shown,
    with_cells,
    without_row,
)
from elv_core.intake.car_list.reading import list_table, read_cars, read_list
from elv_core.intake.car_list.unused_columns import suggested_fields
from elv_core.intake.rates.editing import adjusted_to_the_cent
from elv_core.model.brokers import Rate, RateCard
from elv_core.model.settings import Settings, Truck, Yard
from tests.intake.saving import INPUTS, one_car

TWO_YARDS = Settings(yards=[Yard(), Yard(name="Sud")], trucks=[Truck(name="A"), Truck(name="B", yard="Sud")])


def test_cells_are_shown_as_understood_and_faults_as_typed():
    french, clean = (as_shown(list_table(INPUTS / name)) for name in ("excel-french.csv", "clean.csv"))
    assert french.rows == clean.rows
    assert as_shown(list_table(INPUTS / "four-faults.csv")).column("size")[5] == "huge"


def test_mending_the_four_faults_gives_the_clean_list():
    mends = {
        1: {"postal_code": "h7a0c3"},
        3: {"opens": "12h", "closes": "4 PM"},
        5: {"size": "G"},
        7: {"broker_price": "65"},
    }
    mended = with_cells(list_table(INPUTS / "four-faults.csv"), mends)
    assert read_cars(mended).cars == read_list(INPUTS / "clean.csv").cars


def test_a_column_that_the_file_lacks_can_be_filled_in():
    table = list_table(one_car(("size", "towable")))
    assert as_shown(table).column("size") == [""]
    assert read_cars(with_cells(table, {0: {"size": "small"}})).cars[0].size == "small"


def test_a_column_of_sizes_is_suggested_whatever_its_heading():
    table = list_table(b"Client,CP,Quoi,Gravite\nA,h7p5h5,petit,moyenne\nB,H7A 0C3,moyen,moyenne")
    assert suggested_fields(table) == {2: "size"}


def test_rows_keep_their_numbers_as_others_go():
    table = without_row(list_table(INPUTS / "unreachable.csv"), 0)
    assert [row.number for row in table.rows] == [3, 4]


def test_rows_that_are_not_edited_change_no_setting():
    assert setup_rows.with_trucks(TWO_YARDS, setup_rows.truck_rows(TWO_YARDS)) == TWO_YARDS
    assert setup_rows.with_yards(TWO_YARDS, setup_rows.yard_rows(TWO_YARDS)) == TWO_YARDS


def test_a_new_truck_has_the_usual_costs_and_a_shift_in_any_spelling():
    (truck,) = setup_rows.with_trucks(Settings(), [{"name": "N", "capacity": 2, "shift_start": "7h30"}]).trucks
    assert (truck.trip_cost, truck.shift_start) == (60, 450)


def test_trucks_follow_a_renamed_yard_and_are_never_moved_by_a_deletion():
    first, second = setup_rows.yard_rows(TWO_YARDS)
    assert setup_rows.with_yards(TWO_YARDS, [first, second | {"name": "Brossard"}]).trucks[1].yard == "Brossard"
    with pytest.raises(InputError, match='truck "A"'):
        setup_rows.with_yards(TWO_YARDS, [second])


def test_prices_move_to_the_cent_and_a_broker_stays_off():
    card = RateCard((Rate("A", "", 65.55), Rate("B", "H7", 60)), frozenset({"B"}))
    assert adjusted_to_the_cent(card, "A", 1, 3) == replace(card, rates=(Rate("A", "", 68.52), card.rates[1]))
