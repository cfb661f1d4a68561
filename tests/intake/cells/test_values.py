"""Each way to write a value, and each that must be refused or pointed out rather than guessed."""

import datetime

import pytest

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import read_list
from elv_core.intake.cells.dates import AmbiguousDates
from elv_core.model.cars import Place
from elv_core.model.settings import Settings, Truck
from elv_core.model.units import clock
from tests.intake.saving import HEADER, ROW, as_csv, cases, one_car


def car(without=(), **cells):
    return read_list(one_car(without, **cells)).cars[0]


def warnings(content, **options):
    return "\n".join(map(str, read_list(content, **options).warnings))


@pytest.mark.parametrize(
    ("text", "time"),
    cases(
        {
            "08:00": "8|8h|8 H|8:00|08:00:00|8am|8 a.m.|0800|800|8.00|0,333333333|8 heures|1899-12-30 08:00:00",
            "08:30": "8 h 30|8h30|8:30 AM|8.30|2025-03-04T08:30:00|3/25/2025 8:30 AM|45720.354166667|8\xa0h\xa030",
            "12:00": "12|12 PM|noon|midi|0.5",
            "14:00": "2 PM|2pm|2:00 p.m.|14h|14:00 PM|2:00:00\u202fPM",
            "00:15": "12:15 AM|0:15",
        }
    ),
)
def test_times(text, time):
    assert clock(car(opens=text, closes="23:00").opens) == time


@pytest.mark.parametrize(
    ("text", "window"),
    cases(
        {
            "08:00-12:00": "AM|a.m.|Avant-midi|matin|8-12|8h à 12h|de 8 h à midi|8:00 – 12:00|8-12 PM|entre 8h et 12h",
            "12:00-16:00": "PM|après-midi|apres midi|12-4 PM|noon to 4pm|1200-1600",
            "16:00-20:00": "EV|Soirée|4-8pm|4 PM - 8 PM",
            "10:00-14:00": "10-2 PM|10am-2pm",
            "08:00-16:00": "AM/PM|AM-PM|AM et PM",
            "13:00-20:00": "après 13h|after 1 PM",
            "08:00-10:00": "avant 10h|before 10",
            "20:00-24:00": "20h-minuit|20:00-00:00|20:00-24:00",
            "08:00-20:00": "toute la journée|all day",
        }
    ),
)
def test_windows(text, window):
    for found in (car(("opens", "closes"), window=text), car(opens=text, closes="")):
        assert f"{clock(found.opens)}-{clock(found.closes)}" == window


@pytest.mark.parametrize(
    ("column", "field", "text", "value"),
    [
        (column, field, text, value)
        for (column, field), spellings in {
            ("broker_price", "broker_price"): {
                80.5: "80.5|80,50|$80.50|80,50 $|80,50\xa0$ CA|CA$80.50|80.50 CAD|$ 80.5|80,50$+tx|80.50 plus taxes|"
                "80,50 $ (+ TPS/TVQ)|$80.50 + tax|80,50 avant taxes|80,50 $ taxes en sus|80,50 $/auto|$80.50 each",
                1250: "1250|$1,250|1,250.00|1 250,00 $|1\u202f250|1.250,00",
                None: "|n/a|-|S/O|à confirmer|- $",
            },
            ("towable", "towable"): {True: "Oui|O|y|VRAI|1|x", False: "Non|N|FALSE|faux|0"},
            ("Driveline", "four_wheel_drive"): {True: "4x4|4 X 4|AWD|4RM|Intégrale|oui", False: "4x2|FWD|Propulsion"},
            ("size", "size"): {"small": "S|P|Petite|4.32|4,2 m", "medium": "M|Moyen|4.33", "large": "G|L|Grosse|4.72"},
            ("Length", "size"): {"small": "4320|432 cm|170 in|Small", "medium": "4,71|15 ft", "large": "4 720 mm"},
            ("Longueur (po)", "size"): {"medium": "180", "large": "4.8 m"},
            ("Condition", "towable"): {
                True: "with wheels|New, with wheels|Avec roues|non accidenté|Bon état",
                False: "Body|BRÛLÉ|Damaged, with wheels|Have only front wheels|sans roues|3 roues|rusty, no wheels",
            },
            ("postal_code", "postal_code"): {"H7P 5H5": "h7p5h5|H7P-5H5|H 7 P 5 H 5|Laval QC H7P 5H5", "H7P": "h7p"},
            ("loading_minutes", "loading_minutes"): {25: "25|25 min|0:25|00:25:00", 90: "1h30", 0: "0"},
        }.items()
        for text, value in cases(spellings)
    ],
)
def test_values(column, field, text, value):
    assert getattr(car((field,), **{column: text}), field) == value


@pytest.mark.parametrize(
    "text", ["45.5823, -73.8139", "45,5823; -73,8139", "45.5823° N 73.8139° O", "45.5823,-73.8139"]
)
def test_coordinates_win_over_the_postal_code(text):
    assert car(GPS=text).place == Place(45.5823, -73.8139)


@pytest.mark.parametrize(
    ("column", "text"),
    [
        (column, text)
        for column, texts in {
            "opens": "8.5|8,50|25:00|8:75|13 AM|08:00Z|2025-03-04T08:00:00-08:00|tôt",
            "closes": "4|7:59",
            "broker_price": "1,250|1.250|-5|(65)|65 €|65 USD|60-70|1e999|inf|65 $ tx incl.|2000000|6 5",
            "size": "45|178|M/L",
            "towable": "maybe|2|oui?non",
            "four_wheel_drive": "2|4",
            "postal_code": "H7P 5H|H7P OH5|90210|Z9Z 9Z9|H0H 0H0|H7P 5H5 ou H7A 0C3|",
            "cars": "0|1.5|-1|deux|99999999999",
            "loading_minutes": "-5|0.0174|long",
        }.items()
        for text in texts.split("|")
    ],
)
def test_a_doubtful_value_is_a_fault_in_its_cell(column, text):
    with pytest.raises(InputError) as refusal:
        car(**{column: text})
    assert [(fault.row, fault.column) for fault in refusal.value.faults] == [(2, column)]


@pytest.mark.parametrize(
    ("without", "cells", "message"),
    [
        (("opens", "closes"), {"window": "08:00-04:00"}, "Did you mean 16:00"),
        (("towable",), {"condition": "with wheels, flooded"}, "whether the car can be towed"),
        (("postal_code",), {"address": "10 rue Principale"}, "no place"),
        ((), {"opens": "2025-03-04 08:00", "closes": "2025-03-03 12:00"}, "is before the date"),
        ((), {"latitude": "45.58", "longitude": "73.81"}, "wrong sign"),
        ((), {"latitude": "45.58", "longitude": ""}, "no value"),
        ((), {"latitude": "0", "longitude": "0"}, "both 0"),
        ((), {"postal_code": "H7A OC3"}, "Is it H7A 0C3"),
    ],
)
def test_the_cause_of_a_fault_is_named(without, cells, message):
    with pytest.raises(InputError, match=message):
        car(without, **cells)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"opens": "", "closes": ""}, "whole day is assumed, 08:00 to 20:00"),
        ({"closes": ""}, "08:00 to 20:00 is assumed"),
        ({"size": ""}, "large is assumed"),
        ({"towable": ""}, "assumed that it can"),
        ({"four_wheel_drive": ""}, "assumed not to be a 4x4"),
        ({"broker_price": ""}, "no broker price"),
        ({"broker_price": "0"}, "free"),
        ({"cars": ""}, "one is assumed"),
        ({"cars": "2"}, "that of each"),
        ({"opens": "1", "closes": "4"}, "For the afternoon, write 13:00"),
        ({"closes": "12:00 AM"}, "For noon"),
        ({"length_m": "4.0"}, "the length makes the car small"),
        ({"condition": "burnt"}, "condition says otherwise"),
        ({"postal_code": "M5V 3L9"}, "km from the nearest yard"),
        ({"address": "1 rue X, H7A 0C3"}, "the address says H7A 0C3"),
        ({"latitude": "46.2", "longitude": "-73.8"}, "km from the postal code"),
        ({"opens": "1:00", "closes": "4:00 PM"}, "For the afternoon, write 13:00"),
        ({"Statut": "ANNULÉ"}, 'says "ANNULÉ", but is planned'),
        ({"Voitures": "rouillées"}, 'is taken as "Vehicle"'),
        ({"date": "03/04/2025"}, "day first and month first"),
    ],
)
def test_what_is_assumed_or_odd_is_said(cells, message):
    assert message in warnings(one_car(**cells))


def test_a_missing_window_is_the_fleets_day():
    settings = Settings(trucks=[Truck(name="A", shift_start="06:00", shift_end="14:00")])
    (found,) = read_list(one_car(("opens", "closes")), settings=settings).cars
    assert (found.opens, found.closes) == (6 * 60, 14 * 60)


def test_an_empty_cell_among_ticks_means_no():
    rows = [["dealer", "cp", "remorquable"], ["A", "H7P 5H5", "x"], ["B", "H7P 5H5", ""]]
    assert [found.towable for found in read_list(as_csv(rows)).cars] == [True, False]


def test_a_row_may_hold_several_cars():
    assert read_list(one_car(Qté="3")).cars == (car(),) * 3


def test_a_repeated_row_is_kept_and_pointed_out():
    content = as_csv([HEADER, ROW, ROW])
    assert len(read_list(content).cars) == 2
    assert warnings(content).startswith("Row 3: repeats row 2")


def test_with_a_travel_table_a_list_needs_no_place():
    assert read_list(one_car(("postal_code",)), needs_places=False).cars[0].place is None


def dated(*dates):
    return as_csv([[*HEADER, "date"], *([*ROW, date] for date in dates)])


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-25",
        "2025/3/25",
        "25/03/2025",
        "3/25/2025",
        "25.03.25",
        "25 mars 2025",
        "mardi 25 mars 2025",
        "mar. 25 mars 2025",
        "Mar 25, 2025",
        "Tuesday, March 25th, 2025",
        "25-Mar-25",
        "20250325",
        "45741",
        "2025-03-25 00:00:00",
        "25/03/2025 08:00",
    ],
)
def test_dates(text):
    assert read_list(dated(text), many_days=True).cars[0].date == datetime.date(2025, 3, 25)


def test_ambiguous_dates_are_asked_about_unless_another_row_settles_them():
    with pytest.raises(AmbiguousDates, match="3 April 2025 or 4 March 2025"):
        read_list(dated("03/04/2025"), many_days=True)
    assert read_list(dated("03/04/2025"), many_days=True, day_first=False).cars[0].date.month == 3
    assert read_list(dated("03/04/2025", "13/04/2025"), many_days=True).cars[0].date.month == 4


@pytest.mark.parametrize("second", ["04/13/2025", "", "31/04/2025", "25-03-04", "lundi"])
def test_a_replay_refuses_a_row_without_a_sure_date(second):
    with pytest.raises(InputError, match='Row 3, column "date"'):
        read_list(dated("13/04/2025", second), many_days=True)


def test_dates_that_excel_may_have_turned_round_are_pointed_out():
    assert "turned" in warnings(dated("2025-12-04", "13/04/2025"), many_days=True)


def test_the_date_may_come_with_the_opening_time():
    content = one_car(opens="2025-03-25 08:00", closes="2025-03-25 12:00")
    assert read_list(content, many_days=True).cars[0].date == datetime.date(2025, 3, 25)


def test_several_dates_are_pointed_out_only_in_a_days_list():
    content = dated("2025-03-04", "2025-03-05")
    assert "spans 2 dates" in warnings(content)
    assert not warnings(content, many_days=True)
