"""Every word of a heading counts, on whichever row it stands, and the cells have the last word."""

import pytest

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import list_table, read_list
from tests.intake.saving import HEADER, ROW, as_csv, as_xlsx, cases, one_car, said

(CAR,) = read_list(one_car()).cars
HERE, ELSEWHERE = "12 rue des Pins, Laval H7P 5H5", "90 rue du Port, Montréal H2Y 1B5"


def lines(*rows):
    return as_csv([row.split("|") for row in rows])


@pytest.mark.parametrize(
    ("heading", "field"),
    cases(
        {
            "dealer": "Nom du concessionnaire|Dealer / Concessionnaire|DEALERNAME|Seller name *|Location name",
            "postal_code": "Code postal (ramassage)|CP de cueillette|Pick-up ZIP|Postal code Code postal|"
            "Zip/Postal Code|Dealer's postal code|C.P.|PostalCode|Code postal du lieu de collecte",
            "opens": "Time Window Start|Heure de début|Disponible à partir de|Plage horaire de|Earliest pickup time|"
            "Start (hh:mm)|From / De|Heure d'ouverture|TW from|Opening time\nHeure d'ouverture",
            "closes": "Open until|No later than|Heure max|"
            "Time window to|Plage horaire à|Disponible jusqu'à|Latest arrival|Heure limite|To / À",
            "towable": "Remorquable (O/N)|Towable? (yes/no)|Véhicule remorquable|Remorquable ou non|"
            "Remorquable / Non remorquable|Towable (1=yes, 0=no)|Can be towed / Peut être remorqué",
            "not_towable": "Non remorquable (cocher)|Impossible à remorquer|Not towable (x)|"
            "Non-remorquable|NOT TOWABLE|Remorquable (non)|Can't be towed|Not towable / Non remorquable",
            "size": "Taille (P/M/G)|Vehicle size|Type de véhicule|Size Taille",
            "broker_price": "Prix du courtier (avant taxes)|Broker price (approx.)|Courtier ($)",
        }
    ),
)
def test_wordings(heading, field):
    column = field.removeprefix("not_")
    table = list_table(one_car((column,), **{heading: ROW[HEADER.index(column)]}))
    assert table.fields[-1] == field


@pytest.mark.parametrize(
    "heading",
    [
        "Billing address",
        "Adresse (facturation)",
        "Adresse de livraison",
        "Address [delivery]",
        "Drop-off address",
        "Ship to",
        "Code postal (siège social)",
        "Delivery ZIP",
        "Bill to address",
        "Destination",
    ],
)
def test_another_place_is_never_the_cars(heading):
    assert read_list(one_car(("postal_code",), **{heading: ELSEWHERE, "Lieu": HERE})).cars[0].place == CAR.place
    with pytest.raises(InputError, match="not recognised"):
        read_list(one_car(("postal_code",), **{heading: ELSEWHERE}))


@pytest.mark.parametrize(
    "rows",
    [
        ("Dealer|Address|Pickup address", f"A|{ELSEWHERE}|{HERE}"),
        ("Dealer|Postal code|Lieu de ramassage", f"A|H2Y 1B5|{HERE}"),
        ("Dealer|Dealer postal code|Pickup postal code", "A|H2Y 1B5|H7P 5H5"),
        ("|Facturation||Ramassage|", "Client|Ville|Code postal|Ville|Code postal", "A|Montréal|H2Y 1B5|Laval|H7P 5H5"),
        ("Dealer|Billing|Pickup", "|address|address", f"A|{ELSEWHERE}|{HERE}"),
        ("Dealer|Address|Address", "|(delivery)|(pickup)", f"A|{ELSEWHERE}|{HERE}"),
        ("Dealer|Delivery||Pickup|", "|Street|Zip|Street|Zip", "A|90 rue du Port|H2Y 1B5|12 rue des Pins|H7P 5H5"),
        ("Dealer|Billing address|City|Zip|Address|City|Zip", "A|9 rue du Port|Montréal|H2Y 1B5|1 rue Z|Laval|H7P 5H5"),
        ("Dealer|Billing address|Postal code", f"A|{ELSEWHERE}|H7P 5H5"),
        ("Client|Adresse 1|Adresse 2", "A|12 rue des Pins|Laval H7P 5H5"),
    ],
)
def test_the_pickup_place_wins(rows):
    assert [car.place for car in read_list(lines(*rows)).cars] == [CAR.place]


@pytest.mark.parametrize(
    "header",
    [
        ("|Code|Heures||||Non|Prix", "Concessionnaire|postal|De|À|4x4|Taille|remorquable|courtier"),
        ("Dealer|Postal|Window||4x4|Size|Not|Broker", "|code|from|to|||towable|price"),
        ("||||||NOT|", "Dealer|Zip|Opens|Closes|4x4|Size|TOWABLE|Broker price"),
        ("Dealer|Zip|Opens|Closes|4x4|Size|Not towable|Broker price", "|A1A 1A1|hh:mm|hh:mm|yes/no|S/M/L|yes/no|$"),
        ("Dealer|Zip|From|To|4x4|Size|Not towable|Price", "Concessionnaire|CP|De|À|4x4|Taille|Non remorquable|Prix"),
        ("Cars not yet collected", "Dealer|Zip|Opens|Closes|4x4|Size|Not towable|Broker price"),
    ],
)
def test_a_header_of_two_rows(header):
    assert read_list(lines(*header, "|".join([*ROW[:6], "no", ROW[7]]))).cars == (CAR,)


def test_the_postal_code_of_a_billing_address_places_no_car():
    with pytest.raises(InputError, match="no place"):
        read_list(
            lines("Client|Adresse de facturation|Ville|CP|Lieu", "A|9 rue du Port|Montréal|H2Y 1B5|12 rue des Pins")
        )


def test_headings_merged_down_beside_a_heading_of_two_rows():
    rows = [["Dealer", "Zip", "Hours", None, "Not"], [None, None, "From", "To", "towable"], [*ROW[:4], "x"]]
    content = as_xlsx(rows, lambda sheet: [sheet.merge_cells(cells) for cells in ("A1:A2", "B1:B2", "C1:D1")])
    (car,) = read_list(content).cars
    assert (car.opens, car.closes, car.towable) == (480, 720, False)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Heure de chargement", ("8h30", "14h")),
        ("Chargement", ("8h30", "14h")),
        ("Drive", ("12 km", "40 km")),
        ("Traction", ("", "")),
        ("Garage", ("x", "")),
        ("Fin", ("oui", "non")),
        ("Véhicule", ("1", "2")),
        ("Dealer price", ("300", "450")),
        ("Courtier", ("oui", "non")),
    ],
)
def test_a_heading_that_its_cells_refute_changes_nothing(heading, cells):
    car_list = read_list(as_csv([[*HEADER, heading], *([*ROW, cell] for cell in cells)]))
    assert car_list.cars == (CAR, CAR)
    assert f'"{heading}"' in said(car_list)


@pytest.mark.parametrize(
    ("missing", "heading", "cell", "label"),
    [
        (("opens", "closes"), "Arrivée prévue", "9:30", "Opens"),
        (("towable",), "Remorquable (x = à charger)", "x", "Towable"),
        (("size",), "Gab.", "petit", "Size"),
    ],
)
def test_an_unused_column_is_named_as_likely_for_what_is_assumed(missing, heading, cell, label):
    assert f'"{heading}" is not used, but is likely to hold "{label}"' in said(
        read_list(one_car(missing, **{heading: cell}))
    )


@pytest.mark.parametrize(
    ("rows", "dealer"),
    [
        (
            (
                "Order ID|Type|Date|Priority|Location ID|Location name|Address|Duration|Time window from|"
                "Time window to|Load|Vehicle features|Skills|Assigned to|Notes",
                f"A-1|P|20/12/2025|M|L7|Auto Lemay|{HERE}|25|08:00|12:00|1|FLAT|||Ring",
            ),
            "Auto Lemay",
        ),
        (
            ("Order ID|Address|Duration|Time window from|Time window to|Notes", f"A-1|{HERE}|25|8:00|12:00|Ring"),
            "12 rue des Pins",
        ),
        (
            (
                "Address Line 1|Address Line 2|City|State|Zip|Country|Earliest Time|Latest Time|Time at stop|Notes|"
                "Recipient Name|Recipient Phone Number|Recipient Email Address|Order ID|Products|Seller name",
                "12 rue des Pins|Local 4|Laval|QC|H7P 5H5|Canada|08:00|12:00|25|Ring|Auto Lemay|555|a@b.ca|A-1||",
            ),
            "Auto Lemay",
        ),
    ],
    ids=["OptimoRoute", "OptimoRoute without names", "Circuit"],
)
def test_the_templates_of_route_planners(rows, dealer):
    (car,) = read_list(lines(*rows)).cars
    assert (car.dealer, car.place, car.opens, car.closes) == (dealer, CAR.place, 480, 720)
    assert (car.size, car.loading_minutes, car.reference, car.notes) == ("large", 25, "A-1", "Ring")
