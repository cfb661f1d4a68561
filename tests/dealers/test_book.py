"""The book fills what a row leaves out, says so, and never overrides the row."""

import datetime
from dataclasses import replace

import pytest

from elv_core.dealers.book import Dealer, DealerBook
from elv_core.errors import InputError
from elv_core.intake.car_list.reading import list_table, read_cars
from elv_core.intake.dealer_list import dealer_rows, dealers_workbook, read_dealer_file, typed_dealers
from elv_core.language import speaking
from elv_core.model.cars import Place, Size
from elv_core.roads.postal import locate
from elv_core.storage import Store
from elv_core.storage.dealer_book import change_book, load_book
from tests.intake.saving import said

PIN = Place(45.59, -73.8)
COTE = Dealer("Garage Côté", "H7P 5H5", "12 rue des Pins", PIN, 540, 1020, ((720, 780),), "555-0100", "Side gate")
NORTH, SOUTH = Dealer("Auto Plus", "J7C 2K1", phone="1"), Dealer("Auto Plus", "J4K 3P7", phone="2")
BOOK = DealerBook((NORTH, SOUTH, COTE))


def read(text, book=BOOK):
    return read_cars(list_table(text.encode()), book=book)


def test_a_name_alone_is_filled_in_and_said():
    car_list = read("dealer,size\nGARAGE COTE,small")
    (car,) = car_list.cars
    assert (
        Dealer(
            COTE.name, car.postal_code, car.address, car.place, car.opens, car.closes, car.closed, car.phone, car.notes
        )
        == COTE
    )
    assert said(car_list).count("dealer book") == 4


def test_the_row_wins():
    (car,) = read("dealer,cp,hours,phone,notes,gps\nGarage Côté,H7P 5H5,12h-13h,9,Ring,45.6 -73.7").cars
    assert (car.opens, car.closes, car.closed, car.phone, car.notes) == (720, 780, (), "9", "Ring")
    assert car.place == Place(45.6, -73.7)


def test_the_books_end_never_closes_a_window_before_it_opens():
    assert [(car.opens, car.closes) for car in read("dealer,opens\nGarage Côté,10h\nGarage Côté,18h").cars] == [
        (600, 1020),
        (1080, 1200),
    ]


@pytest.mark.parametrize("place", ["H1X 2G3,,", "H7P 5H5,400 rue Haute,", ",,45.4 -73.6"])
def test_a_namesake_elsewhere_gets_nothing(place):
    (car,) = read(f"dealer,cp,address,gps\nGarage Côté,{place}").cars
    assert (car.phone, car.closed) == ("", ())
    assert car.place != PIN


def test_two_dealers_of_one_name_are_told_apart_or_asked_about():
    assert [car.phone for car in read("dealer,cp\nAuto Plus,J4K 3P7\nAuto Plus,J7C 2K1").cars] == ["2", "1"]
    with pytest.raises(InputError, match="several dealers of this name"):
        read("dealer,size\nAuto Plus,small")


def test_an_address_with_no_postal_code_is_placed_by_the_book_or_asked_about():
    book = DealerBook((replace(COTE, pin=None),))
    assert read('dealer,address\nGarage Côté,"12, rue des Pins, Laval"', book).cars[0].place == locate("H7P 5H5")
    with pytest.raises(InputError, match="no place"):
        read("dealer,address\nGarage Côté,400 rue Haute", book)


def test_a_pin_is_remembered_for_its_own_dealer():
    text = "dealer,cp\nAuto Plus,J4K 3P7\nAuto Plus,J7C 2K1"
    book = BOOK.with_pin(read(text).cars[0], PIN)
    assert [car.place for car in read(text, book).cars] == [PIN, locate("J7C 2K1")]


def test_a_size_is_remembered_for_a_make_and_model_of_any_year():
    book = BOOK.with_size("2009 Honda Fit, blue", Size.SMALL).with_size("Ford", Size.SMALL)
    cars = read("dealer,cp,vehicle,size\nA,H7E,HONDA FIT 2012,\nA,H7E,Honda Fit,medium\nA,H7E,Ford,", book).cars
    assert [car.size for car in cars] == ["small", "medium", "large"]


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_book_is_exported_imported_and_edited_without_loss(language):
    with speaking(language):
        assert read_dealer_file(dealers_workbook(BOOK.dealers)).dealers == BOOK.dealers
        assert typed_dealers(dealer_rows(BOOK.dealers)) == BOOK.dealers


def test_an_import_brings_up_to_date_and_adds_but_never_merges_namesakes():
    found = read_dealer_file(b"Concessionnaire;CP;Heures\nAuto Plus;J7C 2K1;8h-16h\nAuto Plus;H1X 2G3;")
    assert set(BOOK.with_dealers(found.dealers).dealers) == {
        replace(NORTH, opens=480, closes=960),
        SOUTH,
        COTE,
        Dealer("Auto Plus", "H1X 2G3"),
    }


def test_two_people_keep_their_changes_unless_they_changed_the_same_dealer():
    seen = change_book(Store(), lambda book: BOOK).dealers
    mine, theirs = replace(NORTH, phone="mine"), replace(COTE, phone="theirs")
    change_book(Store(), lambda book: book.edited(seen, (mine, SOUTH, COTE)))
    change_book(Store(), lambda book: book.edited(seen, (NORTH, SOUTH, theirs)))
    with pytest.raises(InputError, match="Someone else"):
        change_book(Store(), lambda book: book.edited(seen, (replace(NORTH, phone="late"), SOUTH, COTE)))
    assert set(load_book(Store()).dealers) == {mine, SOUTH, theirs}


FRIDAY, SATURDAY, SUNDAY = (datetime.date(2026, 3, day) for day in (6, 7, 8))
WEEKS = [
    "Mon-Fri",
    "fermé le lundi",
    "Lun-Ven 8h-12h, 13h-17h, Sam 9h-12h",
    "Mon-Thu after 9:00, Fri before 12:00, Sat all day",
    "Mon, Wed 8:00-24:00",
    "8h-16h",
]


def book_of(**cells):
    return DealerBook(typed_dealers([{"dealer": "A", "postal_code": "H7P 5H5", **cells}]))


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("week", WEEKS)
def test_days_leeway_and_email_survive_the_table_the_file_and_the_store(week, language):
    book = book_of(week=week, leeway_days="3 jours", email="a@example.com")
    assert (len(book.dealers[0].week), book.dealers[0].leeway_days) == (7, 3)
    with speaking(language):
        assert typed_dealers(dealer_rows(book.dealers)) == book.dealers
        assert read_dealer_file(dealers_workbook(book.dealers)).dealers == book.dealers
    change_book(Store(), lambda _: book)
    assert load_book(Store()) == book


@pytest.mark.parametrize("cells", [{"week": "Mon 17:00-08:00"}, {"week": "soon"}, {"leeway_days": "-1"}])
def test_days_that_mean_nothing_are_refused(cells):
    with pytest.raises(InputError):
        book_of(**cells)


def test_imported_hours_may_name_their_days():
    (dealer,) = read_dealer_file(b"Concessionnaire;CP;Heures\nA;J7C 2K1;Lun-Ven 8h-17h, Sam 9h-12h").dealers
    assert (dealer.closed_weekdays, dealer.hours_on(SATURDAY).closes) == ((6,), 720)


def test_a_row_gets_the_hours_of_its_weekday_and_is_told_of_a_closed_one():
    book = book_of(week=WEEKS[2], email="a@example.com")
    car_list = read(f"dealer,date\nA,{FRIDAY}\nA,{SATURDAY}\nA,{SUNDAY}", book)
    assert [(car.opens, car.closes, car.closed) for car in car_list.cars[:2]] == [
        (480, 1020, ((720, 780),)),
        (540, 720, ()),
    ]
    assert (car_list.cars[0].closed_weekdays, car_list.cars[0].email) == ((6,), "a@example.com")
    assert said(car_list).count("is closed on") == 1


def test_a_window_on_another_day_follows_the_dealers_hours():
    book = book_of(week=WEEKS[2])
    usual, morning, late, short = read(
        f"dealer,date,hours\nA,{FRIDAY},\nA,{FRIDAY},10h-15h\nA,{FRIDAY},14h-16h\nA,{SATURDAY},", book
    ).cars
    assert (book.on_date(usual, SATURDAY).opens, book.on_date(usual, SATURDAY).closed) == (540, ())
    assert (book.on_date(morning, SATURDAY).opens, book.on_date(morning, SATURDAY).closes) == (600, 720)
    assert book.on_date(late, SATURDAY) is book.on_date(usual, SUNDAY) is None
    assert replace(book.on_date(short, FRIDAY), date=FRIDAY) == usual
    assert DealerBook().on_date(usual, SUNDAY) == usual


def test_the_usual_leeway_gives_a_last_date_unless_the_row_has_one_or_is_urgent():
    text = f"dealer,date,last_date,urgent\nA,{FRIDAY},,no\nA,{FRIDAY},{SATURDAY},no\nA,{FRIDAY},,yes\nA,,,no"
    book = book_of(leeway_days="2")
    assert [car.last_date for car in read(text, book).cars] == [SUNDAY, SATURDAY, None, None]
    assert read_cars(list_table(b"dealer,size\nA,small"), book=book, day=FRIDAY).cars[0].last_date == SUNDAY
