"""Hours are understood whole, or refused."""

import datetime

import pytest

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import list_table, read_cars, read_list
from elv_core.intake.writing import closed_text
from elv_core.model.units import hh_mm
from tests.intake.saving import as_csv, cases, one_car, said

FRIDAY = datetime.date(2025, 3, 28)


def hours(day=None, **cells):
    (car,) = read_cars(list_table(one_car(("opens", "closes"), **cells)), day=day).cars
    return f"{hh_mm(car.opens)}-{hh_mm(car.closes)} {closed_text(car.closed)}".strip()


@pytest.mark.parametrize(
    ("text", "meant"),
    cases(
        {
            "08:00-17:00": "Lun-Ven 8h-17h|Mon-Fri 8am-5pm|du lundi au vendredi, de 8 h à 17 h|8h-17h (lun. au ven.)|"
            "L-V 8-17|M-F: 8-5pm|Weekdays 8:00-17:00|8h à 17h en semaine|Lun-Sam 8h-17h|8,00-17,00|8.00 à 17.00|"
            "Monday to Friday 8 AM to 5 PM|Lun-Ven 8h-17h, Sam 9h-12h|8h-17h, fermé le dimanche|tous les jours 8h-17h|"
            "Mon-Fri 8-17; Sat-Sun closed|8h-17h lun-ven / 9h-12h sam|8hà17h|Ouvert de 8h à 17h|lun, mar, mer 8h-17h",
            "08:00-20:00": "8am-8|7/7 8h-20h|Lu-Ve 8h-20h|8-8pm|8 to 8 p.m.|8h-8pm|8am-8pm|Lun-Ven",
            "08:30-20:30": "8:30-8:30pm|8,30-20,30",
            "00:00-24:00": "24/7|24h/24|24 h sur 24|Open 24 hours|24h|24/24, 7/7|24x7|7/24|Lun-Dim 24h",
            "08:00-17:00 12:00-13:00": "8h-12h, 13h-17h|8-12,13-17|8h-12h et 13h-17h|8:00-12:00 / 13:00-17:00|"
            "8 h-12 h 13 h-17 h|8-12 & 1-5pm|8h-17h, fermé 12h-13h|8h-17h (fermé de midi à 13h)|8am-5pm closed 12-1|"
            "8h-17h sauf 12h-13h|8-17, closed for lunch 12-1pm|Lun-Ven 8h-12h, 13h-17h|de 8h à 12h et de 13h à 17h|"
            "8h-17h lun-ven, fermé 12h-13h|8h-17h fermé entre 12h et 13h|8,00-12,00; 13,00-17,00|8h-17h dîner 12h-13h",
            "08:00-20:00 12:00-16:00": "AM + EV|matin ou soir",
            "08:00-20:00 12:00-13:00": "fermé 12h-13h|avant 12h ou après 13h",
            "10:00-20:00": "pas avant 10h|10h+|>10h",
            "09:00-17:00": "9-5|9 to 5 Mon-Fri|9h à 5h|9h 17h|9:00/17:00|9 h 00 / 17 h|9 AM - 5 PM EST|Mo-Fr 9h-17h.",
            "09:00-17:00 12:00-13:00": "9-12 / 1-5|9h-12h, 1h-5h|9-5 except 12-1|9h-17h, pas entre 12h et 13h",
            "13:00-16:00": "1-4|1h à 4h|PM (13h-16h)|après-midi 1-4",
            "01:00-04:00": "01:00-04:00|1am-4am",
            "13:00-20:00": "after 1|après 1h",
            "08:00-15:00": "before 3|<15h",
            "08:00-12:00": "matin seulement|AM only|8:00 AM to 12:00 noon",
            "10:00-10:00": "10:00-10:00",
        }
    ),
)
def test_hours_in_one_cell(text, meant):
    assert hours(window=text) == meant


@pytest.mark.parametrize(
    "text",
    [
        "8-8",
        "8/12",
        "12/14",
        "8,12",
        "8h, 14h",
        "8-12-17",
        "9-12, 5-8",
        "soir 7-9",
        "fermé 12h-13h, 8h-17h",
        "8h-17h fermé le midi",
        "2025-08-12",
        "8h-17h sur rendez-vous",
        "Lun-Jeu 8h-17h, Ven 8h-12h",
        "8h-12h, sam 13h-17h",
        "fermé",
        "8h-17h fermé 7h-18h",
        "12-août",
        "9h",
    ],
)
def test_hours_that_are_doubtful_or_partly_understood_are_refused(text):
    with pytest.raises(InputError, match="Row 2"):
        hours(window=text)


@pytest.mark.parametrize(
    ("cells", "meant"),
    [
        ({"Heures": "8h-17h", "Fermé": "12h-13h"}, "08:00-17:00 12:00-13:00"),
        ({"Heures": "8h-17h", "Fermeture": "12h à 13h"}, "08:00-17:00 12:00-13:00"),
        ({"Ouverture": "8h", "Fermeture": "17h", "Dîner": "12h30-1h30"}, "08:00-17:00 12:30-13:30"),
        ({"Hours": "8-17", "Lunch start": "12:00", "Lunch end": "1:00"}, "08:00-17:00 12:00-13:00"),
        ({"Hours": "8-17", "closed": "15:00-15:15, 12:00-13:00"}, "08:00-17:00 12:00-13:00, 15:00-15:15"),
        ({"Heures": "8h-17h", "Remarques": "Clés au comptoir. Fermé 12h-13h"}, "08:00-17:00 12:00-13:00"),
        ({"Heures": "8h-17h", "Remarques": "Barrière fermée, code 1234"}, "08:00-17:00"),
        ({"Heures": "8h-17h (12h-13h fermé)"}, "08:00-17:00 12:00-13:00"),
        ({"Open": "8:00", "Closed": "17:00"}, "08:00-17:00"),
        ({"Entre": "8:00", "Et": "17:00"}, "08:00-17:00"),
        ({"Heures": "9h-17h", "Ready": "7:00"}, "09:00-17:00"),
        ({"Heures (samedi)": "9h-12h"}, "08:00-20:00"),
        ({"Heures": "8h-17h", "Non disponible": "12h-13h"}, "08:00-17:00 12:00-13:00"),
        ({"Heures": "8h-17h", "Notes": "pas entre 12h et 13h"}, "08:00-17:00 12:00-13:00"),
        ({"opens": "2025-03-04T08:00:00-05:00", "closes": "17 h 00 min 00 s"}, "08:00-17:00"),
        ({"Du": "12/14 8:00", "Au": "12/14 17:00"}, "08:00-17:00"),
        ({"Ouvre": "8h", "Ferme": "17h"}, "08:00-17:00"),
        ({"opens": "8h-12h", "closes": "13h-17h"}, "08:00-17:00 12:00-13:00"),
        ({"opens": "24/7", "closes": ""}, "00:00-24:00"),
        ({"opens": "20h", "closes": "24h"}, "20:00-24:00"),
        *(
            ({"Date début": date, "Date fin": date}, "08:00-20:00")
            for date in ("14/12", "10/11", "2025-12-14", "14 déc.", "Dec 14", "46005", "2025-12-14 00:00:00")
        ),
    ],
)
def test_hours_in_several_cells(cells, meant):
    assert hours(**cells) == meant


@pytest.mark.parametrize("cells", [{"opens": "8-12", "closes": "17:00"}, {"Start date": "12-14", "End date": "12-14"}])
def test_two_ends_that_leave_a_doubt_are_refused(cells):
    with pytest.raises(InputError, match="Row 2"):
        hours(**cells)


def column_of_hours(heading, cells):
    rows = [[f"Garage {number}", "H7P 5H5", cell] for number, cell in enumerate(cells.split("|"))]
    return read_list(as_csv([["dealer", "cp", heading], *rows]))


@pytest.mark.parametrize(
    ("heading", "cells", "meant"),
    [
        ("Slot", "5-6pm|7-8pm", "19:00-20:00"),
        ("Window", "AM|7:30 - 9 pm", "19:30-21:00"),
        ("Heures d'ouverture", "8/12", "08:00-12:00"),
    ],
)
def test_a_column_settles_a_window_that_means_two_things_alone(heading, cells, meant):
    car_list = column_of_hours(heading, cells)
    assert f"{hh_mm(car_list.cars[-1].opens)}-{hh_mm(car_list.cars[-1].closes)}" == meant
    assert "is read as" in said(car_list)


@pytest.mark.parametrize(
    ("heading", "cells"), [("Hours", "9-4pm|8-9pm"), ("Opening hours", "8-9pm"), ("Disponibilité", "12/14")]
)
def test_a_window_that_its_column_does_not_settle_is_refused(heading, cells):
    with pytest.raises(InputError, match="Row"):
        column_of_hours(heading, cells)


def test_an_hour_in_the_notes_is_pointed_out_where_the_window_is_assumed():
    assert '"avant 11h" is not planned for' in said(column_of_hours("Notes", "ramasser avant 11h"))


def test_the_day_of_collection_picks_among_weekdays():
    assert hours(FRIDAY, window="Lun-Jeu 8h-17h, Ven 8h-12h") == "08:00-12:00"
    assert hours(window="Lun-Jeu 8h-17h, Ven 8h-12h", date=FRIDAY) == "08:00-12:00"
    with pytest.raises(InputError, match="no hours for Friday 28 March"):
        hours(FRIDAY, window="8h-17h sauf le vendredi")


def test_hours_of_some_days_only_are_pointed_out():
    assert "not hold on every day" in said(read_list(one_car(("opens", "closes"), window="Sam 9h-12h")))
