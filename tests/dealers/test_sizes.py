"""The list's own size wins, then the office's correction, then Transport Canada's length, then the table's."""

import pytest

from elv_core import read_list
from elv_core.dealers import transport_canada
from elv_core.dealers.book import DealerBook
from elv_core.errors import InputError
from elv_core.model.cars import Size
from elv_core.model.settings import Settings
from elv_core.storage import Store
from elv_core.storage.codec import from_json
from elv_core.storage.dealer_book import change_book, read_office_list, remember_size
from tests.dealers.stand_in import geocoder_stand_in
from tests.intake.saving import said


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(transport_canada, "SECONDS_APART", 0.05)
    with geocoder_stand_in() as server:
        change_book(Store(), lambda book: book.with_length_service(server.url))
        yield server


@pytest.fixture
def read(tmp_path):
    def read(*rows):
        path = tmp_path / "list.csv"
        path.write_text("\n".join(["dealer,cp,vehicle,size", *(f"A,H7P 5H5,{row}" for row in rows)]), encoding="utf-8")
        return read_office_list(Store(), path, Settings())

    return read


def sized(car_list):
    return [f"{car.size} {car.size_source}" for car in car_list.cars]


def test_each_source_comes_in_its_turn(server, read):
    remember_size(Store(), "HYUND SANTA FE grise", Size.SMALL)
    car_list = read("2009 Mazda 3,large", "2013 Santa Fe,", "2009 Mazda 3,", "2009 Civic,", "Tracteur,")
    assert sized(car_list) == ["large list", "small office", "small transport_canada", "medium table", "large assumed"]
    assert [asked for asked, _ in server.asked] == ["2009 Mazda 3", "2009 Honda Civic"]


def test_each_vehicle_is_asked_for_once_at_a_pace_and_only_while_that_is_on(server, read):
    rows = ("2012 Santa Fe,", "2012 HYUNDAI SANTA FE noir,", "1995 Lada Niva Cossack,", "2013 Kia Rio,", "Mazda 3,")
    for _ in range(2):
        assert sized(read(*rows)) == [*["large transport_canada"] * 2, "small transport_canada", *["medium table"] * 2]
    assert [asked for asked, _ in server.asked] == ["1995 Lada Niva", "2012 Hyundai Santa", "2013 Kia Rio"]
    assert server.asked[1][1] - server.asked[0][1] >= transport_canada.SECONDS_APART
    change_book(Store(), lambda book: book.with_length_service(""))
    assert sized(read("2012 Santa Fe,", "2009 Mazda 3,")) == ["medium table"] * 2
    assert len(server.asked) == 3


def test_a_failure_is_said_leaves_the_table_and_is_tried_again(server, read):
    for _ in range(2):
        car_list = read("2009 Ford Panne,", "2009 Mazda 3,")
    assert sized(car_list) == ["large assumed", "medium table"]
    assert "no usable answer" in said(car_list)
    assert len(server.asked) == 2


def test_unknown_vehicles_are_named_in_one_warning(read):
    (warning,) = (text for text in map(str, read("Lada Niva,", "Echo,", "Ford,", "Ford,").warnings) if "large" in text)
    assert warning.startswith("Rows 2, 4, 5:")
    assert warning.endswith('"Lada Niva", "Ford".')


def test_year_make_and_model_may_have_columns_of_their_own():
    text = (
        "dealer,cp,Année,Marque,Modèle,Couleur\nA,H7E,2004,TOYOT,RAV4,Gris\nA,H7E,2008,TOYOT,RAV4,\nA,H7E,2012,MAZDA,2,"
    )
    assert [car.size for car in read_list(text.encode()).cars] == ["small", "medium", "small"]


def test_a_model_that_is_always_a_4x4_counts_as_one_unless_the_list_says_otherwise():
    rows = ["2008 Forester,", "2008 Forester,no", "2008 Escape,", "2008 Escape AWD,", "Wrangler 2WD,", "Echo,yes"]
    car_list = read_list("\n".join(["dealer,cp,vehicle,4x4", *(f"A,H7E,{row}" for row in rows)]).encode())
    assert [car.four_wheel_drive for car in car_list.cars] == [True, False, False, True, False, True]
    assert "seems to be a 4x4" in said(car_list)


def test_a_correction_for_an_older_shorter_car_does_not_shrink_the_later_ones(read):
    rows = ("2003 RAV4,", "2010 RAV4,", "RAV4,")
    remember_size(Store(), "2004 Toyota RAV4", Size.SMALL)
    assert sized(read(*rows)) == ["small office", "medium table", "medium table"]
    remember_size(Store(), "2005 Toyota RAV4", Size.LARGE)
    assert sized(read(*rows)) == ["large office"] * 3


def test_corrections_stored_as_they_were_typed_still_count_and_the_larger_wins(read):
    stored = {"dealers": [], "sizes": {"Civic grise": "large", "HONDA CIVIC": "small"}, "addresses": {}}
    change_book(Store(), lambda _: from_json(stored, DealerBook))
    assert sized(read("2009 Honda Civic,")) == ["large office"]


def test_two_people_edit_the_corrections_at_once():
    seen = {"Honda Fit": Size.MEDIUM, "Kia Rio": Size.SMALL}
    book = DealerBook(sizes=seen).with_size("Rio", Size.LARGE)
    mine = {"Kia Rio": Size.SMALL, "toyot echo": Size.MEDIUM}
    assert book.with_sizes_edited(seen, mine).sizes == {"Kia Rio": "large", "Toyota Echo": "medium"}
    with pytest.raises(InputError, match="names no model"):
        book.with_sizes_edited({}, {"Ford": Size.SMALL})
