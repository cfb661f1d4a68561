from functools import partial
from urllib.parse import parse_qs, urlsplit

import pytest

from elv_core.dealers import geocoder
from elv_core.dealers.book import Geocoder
from elv_core.errors import InputError, RoadError
from elv_core.exports.plan.hand_outs import directions_to, directions_to_yard
from elv_core.intake.settings import dump_settings, load_settings
from elv_core.intake.setup_rows import with_yards, yard_rows
from elv_core.intake.writing import write_list
from elv_core.model.cars import Place
from elv_core.model.settings import Settings
from elv_core.roads.postal import locate, yard_place
from elv_core.storage import Store
from elv_core.storage.dealer_book import change_book, find_address, load_book, read_office_list, read_office_settings
from tests.dealers.stand_in import geocoder_stand_in
from tests.intake.saving import said


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(geocoder, "SECONDS_APART", 0.05)
    with geocoder_stand_in() as server:
        yield server


@pytest.fixture
def read(tmp_path):
    def read(*addresses):
        path = tmp_path / "list.csv"
        path.write_text("\n".join(["dealer,address", *(f'A,"{address}"' for address in addresses)]), encoding="utf-8")
        return read_office_list(Store(), path, Settings())

    return read


def choose(service, server):
    change_book(Store(), lambda book: book.with_geocoder(Geocoder(service, server.url)))


def test_with_no_geocoder_the_place_is_asked_for(read):
    with pytest.raises(InputError, match="Give its postal code"):
        read("12 rue des Pins")


@pytest.mark.parametrize("service", ["nominatim", "photon"])
def test_each_address_is_looked_up_once_at_a_pace_and_said(service, server, read):
    choose(service, server)
    for _ in range(2):
        car_list = read("12 rue des Pins", "12 RUE DES PINS", "14 rue des Pins", "5 rue Haute H1X 2G3")
    assert (car_list.cars[0].place, car_list.cars[0].postal_code) == (Place(45.59, -73.8), "H7P 5H5")
    assert "looked up" in said(car_list)
    assert list(car_list.doubtful_places) == [0, 1, 2]
    (_, first), (_, second) = server.asked
    assert second - first >= geocoder.SECONDS_APART


@pytest.mark.parametrize(
    ("service", "street"),
    [("nominatim", "Inconnue"), ("photon", "Inconnue"), ("nominatim", "Principale"), ("photon", "Nulle")],
)
def test_a_whole_town_or_several_places_are_no_answer(service, street, server, read):
    choose(service, server)
    for _ in range(2):
        with pytest.raises(InputError, match="no place"):
            read(f"1 rue {street}")
    assert len(server.asked) == 1


def test_a_failure_is_named_and_loses_no_earlier_answer(server, read):
    choose("nominatim", server)
    with pytest.raises(RoadError, match="no usable answer"):
        read("12 rue des Pins", "1 rue de la Panne")
    assert read("12 rue des Pins").cars
    assert len(server.asked) == 2


def destination(link):
    return parse_qs(urlsplit(link).query)["destination"][0]


@pytest.mark.parametrize("service", ["nominatim", "photon"])
def test_a_street_without_its_door_is_navigated_to_by_the_typed_address(service, server, read, tmp_path):
    choose(service, server)
    car_list = read("9000 montée Longue, Laval", "12 rue des Pins, Laval")
    (tmp_path / "again.csv").write_text(write_list(car_list.cars), encoding="utf-8")
    for cars in (car_list.cars, read_office_list(Store(), tmp_path / "again.csv", Settings()).cars):
        assert [destination(directions_to(car)) for car in cars] == [
            "9000 montée Longue, Laval",
            "45.590000,-73.800000",
        ]
    assert "only its street" in car_list.doubtful_places[0]
    assert [dealer.postal_code for dealer in load_book(Store()).strangers(car_list.cars)] == ["", "H7P 5H5"]


@pytest.mark.parametrize("service", ["nominatim", "photon"])
@pytest.mark.parametrize("address", ["Mirabel", "Mirabel, QC", "4 rang Perdu, Mirabel", "12 rue des Pins, Granby"])
def test_a_town_never_becomes_a_street_elsewhere(service, address, server, read):
    choose(service, server)
    with pytest.raises(InputError, match="no place"):
        read(address)
    assert len(server.asked) == address[0].isdigit()


def test_photons_streets_after_a_town_do_not_count_but_a_street_may_be_named_after_one(server, read):
    choose("photon", server)
    with pytest.raises(InputError, match="no place"):
        read("4 rang Perdu Lachute")
    assert read("4, Mirabel", "4 rue Mirabel, Mirabel").cars[1].place.latitude == 45.63


def yard_file(address, more=""):
    return f'[[yards]]\nname = "A"\naddress = "{address}"\n{more}'.encode()


def test_a_yard_is_placed_by_the_postal_code_in_its_address_and_navigated_to_by_that_address():
    settings = load_settings(yard_file("5 rue Haute, Longueuil j4k3p7"))
    (yard,) = settings.yards
    assert yard_place(yard) == locate("J4K 3P7")
    assert destination(directions_to_yard(yard, yard_place(yard))).startswith("5 rue Haute, Longueuil")
    assert load_settings(dump_settings(settings).encode()) == settings


@pytest.mark.parametrize(
    ("address", "more", "fault"),
    [
        ("5 rue Haute, Laval", "", "could not be placed"),
        ("9000 montée Longue, Laval", "", "could not be placed"),
        ("5 rue Haute J4K 3P7", 'postal_code = "H7E 4P2"', "does not agree"),
        ("5 rue Haute, Granby", 'postal_code = "H7E 4P2"', "does not agree"),
    ],
)
def test_a_yard_with_an_address_never_stays_at_another_place(address, more, fault, server):
    choose("photon", server)
    with pytest.raises(InputError, match=fault):
        read_office_settings(Store(), yard_file(address, more))


def test_a_yard_follows_the_address_that_is_typed_for_it(server):
    def typed(settings, address):
        return with_yards(settings, [yard_rows(settings)[0] | {"address": address}], partial(find_address, Store()))

    assert typed(Settings(), "12 rue des Pins, Laval").yards[0].postal_code == "H7E 4P2"
    choose("nominatim", server)
    found = typed(Settings(), "12 rue des Pins, Laval")
    assert yard_place(found.yards[0]) == Place(45.59, -73.8)
    assert yard_place(read_office_settings(Store(), yard_file("12 rue des Pins, Laval")).yards[0]) == Place(
        45.59, -73.8
    )
    assert yard_place(typed(found, "5 rue Haute, Longueuil J4K 3P7").yards[0]) == locate("J4K 3P7")
    assert len(server.asked) == 1
