from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck
from elv_core.model.warnings import driving_warnings, shift_warnings
from tests.days import car, tiny_day


def warnings(cars, loads, **day):
    return list(driving_warnings(Plan.of_routes(tiny_day(cars, **day), {"T1": loads})))


def test_over_five_hours_of_work_is_warned_of_with_the_breaks_to_add():
    (warning,) = warnings([car(loading_minutes=125)] * 2, [(0,), (1,)])
    assert warning.startswith("The driver of T1 works over five hours without a break.")
    assert "from 11:00 to 13:00 and from 14:30 to 16:30" in warning
    assert warnings([car(loading_minutes=120)] * 2, [(0,), (1,)]) == []


def test_half_an_hour_at_the_yard_is_a_break():
    assert warnings([car(loading_minutes=125), car(opens=675, loading_minutes=125)], [(0,), (1,)]) == []


def test_a_shift_that_its_breaks_do_not_cover_is_warned_of():
    usual = Settings().with_usual_road_rules()
    assert list(shift_warnings(usual)) == []
    (warning,) = shift_warnings(usual.changed(trucks=[Truck(name="Early", shift_start="06:00", shift_end="14:00")]))
    assert warning.startswith("The shift of Early can leave over five hours")


def test_a_wait_over_an_hour_is_warned_of():
    assert warnings([car("A", closes=490), car("B", opens=581)], [(0, 1)]) == ["T1 waits 1 h 01 at B, from 08:40."]
    assert warnings([car("A", closes=490), car("B", opens=580)], [(0, 1)]) == []
