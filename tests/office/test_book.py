"""Which row is which car, and what a file, an edit and the dealer book may change."""

import pytest

from elv_core.dealers.book import Dealer, DealerBook
from elv_core.errors import InputError
from elv_core.intake.car_list.reading import list_table
from elv_core.model.cars import Size
from elv_core.office import Conflict, Office
from elv_core.storage import SavedList
from elv_core.storage.dealer_book import change_book, remember_size
from tests.office.working import (
    HEADER,
    MONDAY,
    ROWS,
    THURSDAY,
    TUESDAY,
    USUAL,
    WEDNESDAY,
    csv_of,
    fate,
    send,
    statuses,
    upload,
)

PLAIN = "dealer,postal_code,opens,closes"


def test_cars_with_no_papers_keep_their_ids_through_an_edited_list(office):
    rows = ["Alpha,H7P 5H5,08:00,12:00", "Côté Auto,H7E 4P2,08:00,12:00", "Delta,H7L 4S4,08:00,12:00"]
    upload(office, *rows, header=PLAIN)
    edited = ["Cote Autos,H7E 4P2,08:00,12:00", "Echo,H7L 4S4,08:00,12:00", "Alpha,H7P 5H5,10:00,14:00"]
    merge = upload(office, *edited, header=PLAIN)
    assert ([booking.id for booking in merge.rows], [booking.id for booking in merge.missing]) == ([2, 4, 1], [3])


def test_of_two_like_cars_a_shorter_list_keeps_the_one_still_to_collect(office):
    twin = "Twin,H7P 5H5,14:00,19:00"
    upload(office, twin, twin, header=PLAIN)
    send(office)
    office.collected(MONDAY, [1])
    merge = upload(office, twin, header=PLAIN)
    assert ([booking.id for booking in merge.rows], merge.missing) == ([2], [])


def test_a_dealers_second_car_is_a_new_one_and_the_same_file_twice_is_not(office):
    upload(office, "Alpha,H7P 5H5,08:00,12:00", header=PLAIN)
    counts = [len(upload(office, "Alpha,H7P 5H5,13:00,17:00", header=PLAIN, whole=False).new) for _ in range(2)]
    assert (counts, len(office.day(MONDAY).car_ids)) == ([1, 0], 2)


def test_row_numbers_that_start_again_each_day_are_no_stock_numbers(office):
    for key in (MONDAY, TUESDAY):
        upload(office, "1,Alpha,H7P 5H5,08:00,12:00,small,,", key=key)
    assert statuses(office) == statuses(office, TUESDAY) == {"Alpha": "planned"}


def test_a_vin_is_one_car_however_it_is_written_and_a_lot_of_two_is_two(office):
    upload(office, "Alpha,H7P 5H5,08:00,12:00,1HGCM82633A004352", header=f"{PLAIN},vin")
    merge = upload(office, "Bravo,H7L 4S4,08:00,12:00,1hg cm82633a004352", header=f"{PLAIN},vin", key=TUESDAY)
    assert (merge.rows[0].id, merge.rows[0].car.postal_code, statuses(office)) == (1, "H7L 4S4", {"Bravo": "moved"})
    lots = [upload(office, f"{ROWS['New']},2", header=f"{HEADER},cars", key=WEDNESDAY) for _ in range(2)]
    assert [[booking.id for booking in merge.rows] for merge in lots] == [[2, 3], [2, 3]]


def test_a_file_of_several_dates_moves_a_car_and_cancels_none(office):
    dated = f"{HEADER},date"
    upload(office, f"{ROWS['Early']},2027-03-08", f"{ROWS['Late']},2027-03-08", header=dated)
    merges = upload(office, f"{ROWS['Early']},2027-03-08", f"{ROWS['Late']},2027-03-09", header=dated)
    assert ([merge.missing for merge in merges], statuses(office, TUESDAY)) == ([[], []], {"Late": "planned"})


def test_a_car_put_off_by_hand_stays_there_when_an_undated_list_has_it(office):
    upload(office, "Late")
    office.move([1], THURSDAY)
    merge = upload(office, "Late", key=TUESDAY)
    assert (office.car(1).day, "stays there" in str(merge.warnings[-1])) == (THURSDAY, True)


def test_tomorrows_list_takes_no_car_that_is_or_may_be_on_a_truck(sent):
    sent.clock.set("08:40")
    sent.collected(MONDAY, [fate(sent, "Farther").id])
    upload(sent, "Early", "Farther", "Late", key=TUESDAY)
    assert statuses(sent, TUESDAY) == {"Late": "planned"}


def test_a_column_that_the_file_lacks_says_nothing_and_an_empty_cell_clears(office):
    upload(office, "Far", "Farther")
    upload(office, "S-105,Far,J7Z 5T3", header="reference,dealer,postal_code", whole=False)
    assert (fate(office, "Far").car.broker_price, fate(office, "Far").car.closes) == (40, 18 * 60)
    upload(office, ROWS["Far"].replace("40,Nord", ","), "Farther")
    assert fate(office, "Far").car.broker_price is None


def test_a_new_postal_code_moves_a_car_that_was_pinned(office):
    upload(office, "Late")
    assert office.edit(1, {"latitude": "45.5", "longitude": "-73.7"}).car.place.latitude == 45.5
    assert upload(office, ROWS["Late"].replace("19:00", "18:00")).rows[0].car.place.latitude == 45.5
    assert upload(office, ROWS["Late"].replace("H7N 5H9", "J7Z 5T3")).rows[0].car.place.latitude > 45.7


def test_a_file_whose_hours_contradict_those_agreed_wins_whole(office):
    upload(office, "Late")
    office.edit(1, {"opens": "18:00", "notes": "Side gate"})
    car = upload(office, ROWS["Late"].replace("19:00", "17:00")).rows[0].car
    assert (car.opens, car.closes, car.notes) == (16 * 60, 17 * 60, "Side gate")


def test_a_faulty_or_stale_edit_and_a_second_booking_change_nothing(sent):
    before = sent.car(1).booking
    with pytest.raises(InputError, match="opens"):
        sent.edit(1, {"opens": "soonish"}, to=TUESDAY)
    with pytest.raises(Conflict):
        sent.edit(1, {"notes": "Mine"}, revision=before.revision - 1)
    with pytest.raises(InputError, match="already in the book"):
        sent.add_car(TUESDAY, {"dealer": "Early", "postal_code": "H7P 5H5", "reference": "s101"})
    assert (sent.car(1).booking, sent.day(TUESDAY).bookings) == (before, ())


def test_a_collected_car_is_neither_moved_nor_cancelled(sent):
    sent.collected(MONDAY, [1])
    for verb in (lambda: sent.move([2, 1], TUESDAY), lambda: sent.cancel([2, 1])):
        with pytest.raises(InputError, match="Undo that first"):
            verb()
    assert statuses(sent) == dict.fromkeys(USUAL, "planned") | {"Early": "collected"}


def test_the_dealer_book_reaches_the_cars_still_to_collect(office):
    upload(office, "Alpha,H7P 5H5,Zorblat 9000", header="dealer,postal_code,vehicle")
    change_book(office.store, lambda book: DealerBook(dealers=(Dealer("Alpha", opens=600, closes=700),)))
    remember_size(office.store, "Zorblat 9000", Size.SMALL)
    car = fate(office, "Alpha").car
    assert (car.opens, car.closes, car.size) == (600, 700, Size.SMALL)


def test_a_file_with_a_fault_waits_through_a_restart_until_it_is_dropped(office):
    table = list_table(csv_of(ROWS["Late"].replace("16:00", "soonish")))
    with pytest.raises(InputError, match="Row 2"):
        office.read_list(MONDAY, table)
    office.set_aside(MONDAY, SavedList("faulty.csv", table))
    assert Office().day(MONDAY).waiting_list.saved.table == table
    office.set_aside(MONDAY, None)
    assert (office.day(MONDAY).waiting_list, office.day(MONDAY).bookings) == (None, ())
