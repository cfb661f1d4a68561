"""The car's identity, rows that are pointed out, and lists that are written and read back."""

import datetime
from dataclasses import replace

import pytest

from elv_core.intake.car_list.reading import list_table, read_cars, read_list
from elv_core.intake.writing import list_rows, list_workbook, template_csv, write_list
from elv_core.language import speaking
from elv_core.model.brokers import Offer, Rate, RateCard
from elv_core.model.cars import Place
from tests.intake.saving import HEADER, ROW, as_csv, one_car, said

VIN = "2HGFA16529H000001"
(PLAIN,) = read_list(one_car()).cars
FULL = replace(
    PLAIN,
    closes=17 * 60,
    broker_price=80.5,
    place=Place(45.58, -73.81),
    loading_minutes=25,
    address="12 rue des Pins, Laval",
    phone="450 555-0100",
    notes="Clés; au comptoir",
    date=datetime.date(2025, 3, 4),
    actual_cost=70.25,
    collected_by="T1",
    closed=((720, 780), (900, 915)),
    broker="Nord",
    reference="007",
    vehicle="2009 Honda Civic, bleu",
    vin=VIN,
    plate="A12 BCD",
)


@pytest.mark.parametrize(
    "cells",
    [
        {"Stock #": "007", "Year": "2009", "Make": "Honda", "Model": "Civic", "Color": "bleu", "VIN": VIN.lower()},
        {"N° de stock": "007", "Année": "2009", "Marque et modèle": "Honda Civic", "Couleur": "bleu", "NIV": VIN},
        {"Réf.": "007", "Véhicule": "2009 Honda Civic, bleu", "Année": "2009", "Numéro de série": VIN},
    ],
)
def test_the_car_is_known(cells):
    (car,) = read_list(one_car(**cells, Immatriculation="A12 BCD")).cars
    assert (car.reference, car.vehicle, car.vin, car.plate) == (FULL.reference, FULL.vehicle, VIN, FULL.plate)


def test_an_old_answer_to_leave_the_vin_unused_no_longer_holds():
    assert read_list(one_car(VIN=VIN), answers={"VIN": ""}).cars[0].vin == VIN


def test_a_vin_twice_on_a_list_is_pointed_out():
    table = list_table(as_csv([[*HEADER, "vin"], [*ROW, VIN], ["Other", *ROW[1:], VIN]]))
    warnings = said(read_cars(table))
    assert f"Row 3: the VIN {VIN} is also that of a car on row 2" in warnings


def test_a_price_carries_its_broker_unless_that_one_is_switched_off():
    (car,) = read_list(one_car(Courtier="Remorquage\xa0Nord")).cars
    card = RateCard((Rate("Sud", "H", 90),))
    assert card.offer(car) == card.offer(car, "Remorquage Nord") == Offer("Remorquage Nord", 65)
    assert replace(card, switched_off=frozenset({"Remorquage Nord"})).offer(car) == Offer("Sud", 90)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_an_export_in_either_language_reads_back_with_no_warning(language):
    with speaking(language):
        files, for_programs = (list_workbook([FULL, PLAIN]), template_csv([FULL, PLAIN])), write_list([FULL])
    assert for_programs == write_list([FULL])
    assert ("Vendeur;Code postal" in files[1].decode()) == (language == "fr")
    for content in files:
        car_list = read_list(content)
        assert (car_list.cars, car_list.warnings) == ((FULL, PLAIN), ())


def test_the_history_reads_back_without_the_cars_that_were_not_collected():
    header, row = list_rows([replace(FULL, vin="")])
    rows = [[*row, status, "Laval", "T1"] for status in ("collected", "failed", "planned", "cancelled")]
    car_list = read_list(as_csv([[*header, "status", "yard", "assigned_to"], *rows]), many_days=True)
    assert len(car_list.cars) == 2
    assert said(car_list).startswith("2 cars that failed or were cancelled are left out.")


@pytest.mark.parametrize(
    ("cells", "word"),
    [
        ({"notes": "Already picked up"}, "picked up"),
        ({"Statut": "RÉCUPÉRÉ hier"}, "RÉCUPÉRÉ"),
        ({"Status": "Done"}, "Done"),
        ({"Suivi": "déjà fait"}, "déjà fait"),
        ({"Ramassé?": "oui"}, "Ramassé?"),
        ({"Cancelled": "x"}, "Cancelled"),
        ({"address": "12 rue des Pins, St-Hyacinthe, QC"}, "St-Hyacinthe is"),
        ({"Ville": "Trois-Rivières (Québec)"}, "Trois-Rivières"),
        ({"Ville": "Québec"}, "Québec is"),
        ({"Cour arrière": "H2Y 1B5"}, "other postal codes"),
    ],
)
def test_a_doubtful_row_is_planned_and_pointed_out(cells, word):
    car_list = read_list(one_car(**cells))
    assert len(car_list.cars) == 1
    assert word in said(car_list)


@pytest.mark.parametrize(
    "cells",
    [
        {"notes": "Pas encore ramassé"},
        {"notes": "Must be picked up by the side door"},
        {"notes": "À ramasser, fait du bruit"},
        {"address": "12 rue Sherbrooke, Laval, Québec, H7P 5H5"},
        {"Ville": "Montréal"},
    ],
)
def test_an_ordinary_row_is_not(cells):
    assert not read_list(one_car(**cells)).warnings


def test_doubtful_places_are_given_by_car():
    car_list = read_list(as_csv([[*HEADER, "cars"], [*ROW, 2], ["Rang", "J0K 1A0", *ROW[2:], 1]]))
    assert (car_list.rows, list(car_list.doubtful_places)) == ((2, 2, 3), [2])


def test_a_car_keeps_its_last_date_email_and_urgency_through_a_round_trip():
    text = b"dealer,postal_code,date,last_date,email,urgent\nA,H7E 4P2,2027-03-15,2027-03-18,a@example.com,yes\n"
    (car,) = read_list(text).cars
    assert (str(car.last_date), car.email, car.urgent) == ("2027-03-18", "a@example.com", True)
    assert read_list(write_list([car]).encode()).cars == (car,)


def test_what_a_row_states_is_told_from_what_is_assumed():
    text = b"dealer,address,hours,length_m,4x4,latitude,longitude\nA,H7E 4P2,after 9,4.1,x,,\nB,,,,,45.6,-73.7\n"
    assert read_list(text).stated == (
        {"dealer", "address", "postal_code", "opens", "size", "four_wheel_drive"},
        {"dealer", "place", "four_wheel_drive"},
    )
