"""Lists as people save them, each with its right outcome."""

import pytest

from elv_core.errors import InputError
from elv_core.folders import DATA_FOLDER
from elv_core.intake.car_list.reading import read_list
from elv_core.intake.writing import list_workbook, write_list
from elv_core.model.cars import Size
from elv_core.roads.postal import locate
from tests.intake.saving import INPUTS

SAME_CARS = ["clean.csv", "excel-french.csv", "excel-unicode.txt", "raw-details.csv", "workbook.xlsx"]


@pytest.mark.parametrize("name", SAME_CARS)
def test_each_spelling_gives_the_cars_of_the_clean_file(name):
    lines = write_list(read_list(INPUTS / name).cars).splitlines()
    clean = (INPUTS / "clean.csv").read_text(encoding="utf-8").splitlines()
    assert [line[: len(wanted)] for line, wanted in zip(lines, clean, strict=True)] == clean


def test_a_clean_file_has_no_warning_but_for_its_rural_code():
    (warning,) = read_list(INPUTS / "clean.csv").warnings
    assert "J0N 1P0 is a rural postal code" in str(warning)


def test_four_faults_are_named_at_once():
    with pytest.raises(InputError) as refusal:
        read_list(INPUTS / "four-faults.csv")
    places = [(fault.row, fault.column) for fault in refusal.value.faults]
    assert places == [(3, "postal_code"), (5, "closes"), (7, "size"), (9, "broker_price")]


def test_an_unknown_code_falls_back_to_its_area():
    car_list = read_list(INPUTS / "unknown-code.csv")
    assert car_list.cars[0].place == locate("H7E")
    assert car_list.cars[0].place.approximate
    assert "approximate" in str(car_list.warnings[0])


def test_swapped_coordinates_are_refused():
    with pytest.raises(InputError, match="latitude and longitude look swapped"):
        read_list(INPUTS / "swapped-coordinates.csv")


def test_names_are_written_as_typed():
    path = INPUTS / "text-stays-text.csv"
    assert write_list(read_list(path).cars) == path.read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("name", [*SAME_CARS, "text-stays-text.csv", "unknown-code.csv", "unreachable.csv"])
def test_what_is_written_reads_back_to_the_same_cars(name):
    cars = read_list(INPUTS / name).cars
    assert read_list(write_list(cars).encode()).cars == cars
    assert read_list(list_workbook(cars)).cars == cars


def test_the_thesis_header_is_read():
    first = read_list(DATA_FOLDER / "days" / "D-10.csv").cars[0]
    assert (first.dealer, first.postal_code, first.opens, first.closes) == ("1", "H4E 3B9", 480, 720)
    assert (first.size, first.four_wheel_drive, first.towable, first.broker_price) == (Size.SMALL, False, True, 80)


def test_the_template_is_what_the_reader_writes():
    path = DATA_FOLDER / "template.csv"
    assert write_list(read_list(path).cars) == path.read_text(encoding="utf-8")
