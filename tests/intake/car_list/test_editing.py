"""What the pages' tables do to a list, the fleet and the rate card."""

from dataclasses import replace

import pytest

from elv_core.errors import InputError
from elv_core.intake import setup_rows
from elv_core.intake.car_list.editing import (
    as_shown,
    chosen_sizes,
    with_car,
    with_cells,
    with_new_row,
    with_place,
    with_window,
    without_row,
)
from elv_core.intake.car_list.reading import list_table, read_cars, read_list
from elv_core.intake.car_list.unused_columns import suggested_fields
from elv_core.intake.rates.editing import adjusted_to_the_cent
from elv_core.model.brokers import Rate, RateCard
from elv_core.model.cars import Place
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


def test_rows_keep_their_numbers_as_others_come_and_go():
    table = with_new_row(without_row(list_table(INPUTS / "unreachable.csv"), 0))
    assert [row.number for row in table.rows] == [3, 4, 5]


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


def test_one_car_of_a_row_gets_another_window_and_keeps_its_place_in_the_list():
    table = list_table(one_car(("opens", "closes"), Heures="8h-12h, 13h-17h", Qté="3"))
    before = read_cars(table)
    car = before.cars[0]
    assert read_cars(with_window(table, before, 1, 420, 1140)).cars == (car, replace(car, opens=420, closes=1140), car)


def test_an_added_car_reads_back_and_changes_no_other():
    table = list_table(b"dealer,cp,hours,4x4,towable\nA,H7P 5H5,AM,x,\nB,H7A 0C3,PM,,x")
    car = replace(read_list(one_car()).cars[0], closed=((600, 630),), vin="2HGFA16529H000001")
    assert read_cars(with_car(table, car)).cars == (*read_cars(table).cars, car)


def test_a_moved_pin_moves_only_its_rows():
    table = list_table(INPUTS / "clean.csv")
    cars = read_cars(with_place(table, {2}, Place(45.6, -73.8))).cars
    assert (cars[0].place, cars[1:]) == (Place(45.6, -73.8), read_cars(table).cars[1:])


def test_a_size_that_is_chosen_is_noticed_with_its_vehicle():
    table = list_table(b"dealer,cp,make,model\nA,H7P 5H5,Honda,Fit\nB,H7A 0C3,Ford,F-150")
    assert chosen_sizes(table, with_cells(table, {0: {"size": "small"}})) == {"Honda Fit": "small"}
