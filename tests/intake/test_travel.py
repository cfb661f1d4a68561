"""The company's own travel table, and observed trips."""

import pytest

from elv_core.errors import InputError
from elv_core.intake.matrix import read_matrix
from elv_core.intake.observations import read_observations
from elv_core.model.cars import Place
from elv_core.model.settings import Settings, Yard
from elv_core.roads.postal import locate
from tests.days import car

LEGS = "from,to,km,minutes\nLaval,007,1,10\n007,Laval,2,20\nLaval,NA,3,30\nNA,Laval,4,40\n007,NA,5,50.2\nNA,007,6,60\n"
CARS = [car("007"), car("NA"), car("007")]


def test_legs_keep_their_direction_and_cars_of_one_dealer_share_a_place():
    table = read_matrix(f"{LEGS}Other,NA,9,9".encode(), CARS, Settings())
    assert table.km.tolist() == [[0, 5, 0, 2], [6, 0, 6, 4], [0, 5, 0, 2], [1, 3, 1, 0]]
    assert (table.minutes[0, 1], table.source) == (51, "matrix")


def test_a_french_table_is_read():
    french = LEGS.replace("from,to,km,minutes", "De,À,Distance (km),Durée").replace(",", ";").replace(".", ",")
    assert read_matrix(french.encode("cp1252"), CARS, Settings()).exact_minutes[0, 1] == 50.2


def test_no_leg_is_needed_between_yards():
    settings = Settings(yards=[Yard(), Yard(name="NA")])
    assert read_matrix(LEGS.replace("Laval,NA", "A,B").encode(), CARS[:1], settings).km[0].tolist() == [0, 2, 5]


@pytest.mark.parametrize(
    ("text", "cars", "message"),
    [
        (LEGS.replace("NA,007,6,60", ""), CARS, 'no row from "NA" to "007"'),
        (LEGS + "NA,007,7,60", CARS, "Row 8.*other figures"),
        (LEGS.replace(",6,", ",-6,"), CARS, 'Row 7, column "km"'),
        (LEGS.replace(",60", ","), CARS, 'Row 7, column "minutes"'),
        (LEGS.replace("km", "Distance (mi)"), CARS, 'headed "km"'),
        (LEGS, [car("Laval")], "both named"),
        (LEGS, [car("NA", postal_code="H7E 4P2"), car("NA", postal_code="H7P 5H5")], "two postal codes"),
    ],
)
def test_a_faulty_table_is_refused(text, cars, message):
    with pytest.raises(InputError, match=message):
        read_matrix(text.encode(), cars, Settings())


def test_observed_trips_run_between_codes_addresses_coordinates_and_yards():
    text = "De;Vers;Durée\nh7p5h5;10, rue Principale, H7A 0C3;25 min\n45.58, -73.81;laval;0:32\n"
    assert [(trip.start, trip.end, trip.minutes) for trip in read_observations(text.encode())] == [
        (locate("H7P 5H5"), locate("H7A 0C3"), 25),
        (Place(45.58, -73.81), locate("H7E 4P2"), 32),
    ]


def test_faulty_observed_trips_are_all_named():
    with pytest.raises(InputError) as refusal:
        read_observations(b'from,to,minutes\nH7P 5H5,Mars,10\n"-73.8, 45.5",H7P 5H5,0')
    assert [(fault.row, fault.column) for fault in refusal.value.faults] == [(2, "to"), (3, "from"), (3, "minutes")]
