import pytest

from elv_core.dealers import geocoder
from elv_core.dealers.book import Geocoder
from elv_core.errors import InputError, RoadError
from elv_core.model.cars import Place
from elv_core.model.settings import Settings
from elv_core.storage import Store
from elv_core.storage.dealer_book import change_book, read_office_list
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
        path.write_text("\n".join(["dealer,address", *(f"A,{address}" for address in addresses)]), encoding="utf-8")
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
