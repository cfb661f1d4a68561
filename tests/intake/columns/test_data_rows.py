import pytest

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import read_list
from tests.intake.saving import HEADER, ROW, as_csv, one_car, said

(CAR,) = read_list(one_car()).cars


@pytest.mark.parametrize(
    "foot",
    [
        "||||FAUX||FAUX|",
        "||||☐||☐|0,00 $",
        "|#N/A|#N/A|#N/A|FALSE||FALSE|#N/A",
        "0|0|00:00|00:00|0||0|0",
        "Prepared by:|J. Smith",
        "Approuvé par|Luc|||Date :|2025-04-03",
        "Signature : ________",
        "Printed on 2025-04-03|||||||Page 1 of 1",
        "Nombre de véhicules|1",
        "Merci!",
        "Total de la journée|||||||65",
        "Sous-total Laval|||||||65",
        "1 record found",
        "Run date: 2025-04-03|||||||Page 1",
        "Questions? 514-555-0101",
        "Rapport généré automatiquement",
        "Reçu par|______||Heure|______|Date|______|______",
        "-----|-----|-----|-----|-----|-----|-----|-----",
        "Concessionnaire|Code postal|Début|Fin|4x4|Taille|Remorquable|Prix du courtier",
        "\nRépartiteur|Luc",
        "\nRecyclage Nord inc., 5 rue du Parc, Laval H7E 4P2",
        "|".join(HEADER),
    ],
)
def test_what_is_no_car_is_left_out_and_said(foot):
    car_list = read_list(as_csv([HEADER, ROW, *(line.split("|") for line in foot.split("\n"))]))
    assert car_list.cars == (CAR,)
    assert "left out" in said(car_list)


def test_numbered_lines_of_a_form_are_left_out_together():
    rows = [["No", *HEADER], [1, *ROW], *([number, *[""] * 4, "FALSE"] for number in range(2, 1000))]
    assert "and 990 more: left out" in said(read_list(as_csv(rows)))


@pytest.mark.parametrize(
    "row", ["||||TRUE||FALSE|", "Garage Neuf||||FALSE||FALSE|", "\nGarage Neuf|H7P 5H", "Total Auto|||||||65"]
)
def test_a_row_that_was_begun_is_a_fault(row):
    with pytest.raises(InputError):
        read_list(as_csv([HEADER, ROW, *(line.split("|") for line in row.split("\n"))]))


@pytest.mark.parametrize(
    "mark", ["idem", "IDEM", "id.", "ditto", "Same", '"', "''", "〃", "»", "même", "même client", "(idem)"]
)
def test_a_ditto_is_the_cell_above(mark):
    rows = [HEADER, ROW, [mark] * 2 + ROW[2:], [mark] * 8]
    for content in (as_csv(rows), "\r\n".join(map("\t".join, rows)).encode()):
        car_list = read_list(content)
        assert car_list.cars == (CAR,) * 3
        assert "read as the cell above" in said(car_list)


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, ["idem", *ROW[1:]]],
        [["Dealer", "Billing address", "Pickup address"], ["A", "H2Y 1B5", "H7P 5H5"], ["B", "H1X 2G3", "same"]],
        [HEADER, ROW, ["A", "#REF!", *ROW[2:]]],
    ],
    ids=["nothing above", "may point sideways", "an error is no place"],
)
def test_a_cell_that_borrows_from_nowhere_is_a_fault(rows):
    with pytest.raises(InputError, match=f"Row {len(rows)}"):
        read_list(as_csv(rows))


@pytest.mark.parametrize("error", ["#N/A", "#N/D", "#VALEUR!", "#REF!", "#DIV/0!", "#NOM?", "Err:502"])
def test_the_error_of_a_formula_is_empty_and_said(error):
    car_list = read_list(one_car(broker_price=error))
    assert car_list.cars[0].broker_price is None
    assert error in said(car_list)
