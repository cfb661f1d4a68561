from elv_core.model.cars import Size
from elv_core.office.book.sizes import answer_size, sizes_to_ask
from tests.office.working import MONDAY, TUESDAY, new_office, upload


def test_an_answer_about_a_size_reaches_every_car_of_that_model_and_is_not_asked_for_again(tmp_path):
    office, header = new_office(tmp_path), "dealer,postal_code,vehicle"
    rows = ("A,H7P 5H5,1995 Lada Niva", "B,H7L 4S4,LADA NIVA bleue", "C,H7G 2T6,Hino 195", "D,H7N 5H9,Ford")
    upload(office, *rows, header=header)
    upload(office, "E,H7P 5H5,Lada Niva", "F,H7L 4S4,Ford", key=TUESDAY, header=header)
    for guess, size in zip(sizes_to_ask(office.day(MONDAY)), (Size.SMALL, Size.LARGE, Size.MEDIUM), strict=True):
        answer_size(office, guess, size)

    def sizes(key):
        return [f"{booking.car.size} {booking.car.size_source}" for booking in office.day(key).bookings]

    assert sizes(MONDAY) == ["small office", "small office", "large office", "medium list"]
    assert sizes(TUESDAY) == ["small office", "large assumed"]
    assert not sizes_to_ask(office.day(MONDAY))
