import pytest

from elv_core.errors import InputError
from elv_core.intake.car_list.editing import with_cells
from elv_core.intake.car_list.reading import list_table, read_cars
from tests.intake.saving import as_csv


def column(heading, cells):
    rows = [[f"Garage {number}", "H7P 5H5", cell] for number, cell in enumerate(cells.split("|"))]
    return list_table(as_csv([["dealer", "cp", heading], *rows]))


def towable(table):
    return [car.towable for car in read_cars(table).cars]


@pytest.mark.parametrize(
    "cells",
    [
        "x|",
        "X|-",
        "✔️|",
        "✅|❌",
        "✓|✗",
        "✓|x",
        "☑|☐",
        "☒|☐",
        "O|N",
        "x|non",
        "oui|✘",
        "👍🏽|👎",
        "Oui / Yes|Non / No",
        "[x]|[ ]",
        "Checked|Unchecked",
    ],
)
def test_marks_are_judged_by_their_column(cells):
    assert towable(column("Remorquable", cells)) == [True, False]
    assert towable(column("Non remorquable", cells)) == [False, True]


@pytest.mark.parametrize("cells", ["X|O", "o|✗", "oui|X", "✓|O", "✗|", "1|O", "✓|x|non"])
def test_marks_that_may_mean_either_are_refused(cells):
    with pytest.raises(InputError, match="may mean yes or no"):
        towable(column("Remorquable", cells))


def test_beside_an_n_an_o_is_oui():
    assert towable(column("Remorquable", "X|O|N")) == [True, True, False]


def test_choosing_yes_in_a_column_of_ticks_leaves_the_other_cars_as_they_were():
    assert towable(with_cells(column("Towable", "x||"), {1: {"Towable": "yes"}})) == [True, True, False]
