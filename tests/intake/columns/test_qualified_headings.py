"""Words beside, above or in brackets after a heading, in synthetic lists."""

import pytest

from elv_core.intake.car_list.reading import read_list
from elv_core.intake.matrix import _MATRIX
from tests.intake.saving import said

OFFICE, LOT = "5 rue Peel, Montréal H3B 1A1", "12 rue Roy, Laval H7P 5H5"


def car(text):
    (found,) = read_list(text.encode()).cars
    return found


@pytest.mark.parametrize(
    "headings",
    [
        "Adresse;Emplacement du véhicule",
        "Address;Car is at",
        "Head office;Lot address",
        "Facturer à;Ramasser à",
        "Adresse (comptabilité);Lieu",
        "Address for billing;Address for pickup",
        "To ZIP;From ZIP",
        "Mailing postal code;Physical postal code",
        "Code postal (fact.);Adresse",
        "Code postal;Adresse du véhicule",
    ],
)
def test_the_truck_goes_where_the_car_is(headings):
    assert car(f"Client;{headings}\nRoy;{OFFICE};{LOT}").postal_code == "H7P 5H5"


@pytest.mark.parametrize(
    ("text", "field", "meant"),
    [
        ("Client;CP;Remorquable (si connu)\nRoy;H7P 5H5;non", "towable", False),
        ("Client;CP;4x4 (yes/no/unknown)\nRoy;H7P 5H5;yes", "four_wheel_drive", True),
        ("Client;CP;Remorquage impossible\nRoy;H7P 5H5;x", "towable", False),
        ("Client;CP;Pas remorquable (mettre un X)\nRoy;H7P 5H5;x", "towable", False),
        ("Client;CP;Remorquable;Plateforme\nRoy;H7P 5H5;oui;oui", "towable", True),
        ("Client;CP;Prix (achat)\nRoy;H7P 5H5;350", "broker_price", None),
        (";;Achat\nClient;CP;Prix\nRoy;H7P 5H5;350", "broker_price", None),
        (";;Livraison;\nClient;CP;Début;Fin\nRoy;H7P 5H5;13:00;17:00", "closes", 20 * 60),
        (";;Dîner;\nClient;CP;Début;Fin\nRoy;H7P 5H5;12:00;13:00", "closed", ((720, 780),)),
        ("Liste de ramassage;;;Lundi\nClient;CP;Ville;Heures\nRoy;H7P 5H5;Laval;8h-12h", "postal_code", "H7P 5H5"),
        ("Client;CP;Véhicule;Modèle\nRoy;H7P 5H5;2013 Mazda;3", "vehicle", "2013 Mazda 3"),
        ("Client;CP;Veh Make;Ext. Color\nRoy;H7P 5H5;Kia;red", "vehicle", "Kia, red"),
        ("<table><tr><td>Client<td>CP<td>Towable<tr><td>Roy<td>H7P 5H5<td><input type=checkbox>", "towable", False),
    ],
)
def test_every_word_counts(text, field, meant):
    assert getattr(car(text), field) == meant


@pytest.mark.parametrize(
    ("headings", "cells", "warning"),
    [
        ("Towable (x = no)", "x", "is not used"),
        ("Remorquable (x = à charger)", "x", "is not used"),
        ("Remorquable (X si défectueux)", "x", "is not used"),
        ("Towable (never)", "x", "is not used"),
        ("Notes", "Ramassage effectué", "but is planned"),
        ("Plage;Bureau", "8h-12h;13h-17h", '"Bureau" is not used, but holds hours'),
        ("Prix courtier (taxes incluses)", "114,98", "include taxes"),
        ("Statut", "Reporté", "but is planned"),
    ],
)
def test_what_is_left_in_doubt_is_said(headings, cells, warning):
    assert warning in said(read_list(f"Client;CP;{headings}\nRoy;H7P 5H5;{cells}".encode()))


def test_brackets_may_follow_the_end_of_a_leg_but_not_its_distance():
    assert [bool(_MATRIX.meanings(heading)) for heading in ("From (dealer)", "Distance (miles)")] == [True, False]
