import datetime
from dataclasses import replace

import pytest

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import list_table
from elv_core.model.brokers import Rate, RateCard
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck, Yard
from elv_core.storage import SavedList, Store
from elv_core.workdays import DayConflict, DayKey, Workdays
from elv_core.workdays.lists import add_to_list, by_date, carried_beside, leave_out, vins_elsewhere
from elv_core.workdays.out_of_date import changed_since
from elv_core.workdays.trucks import set_count, set_working, settings_of, yard_key
from tests.days import car, tiny_day

DATE = datetime.date.today() + datetime.timedelta(days=1)
NEXT_DATE = DATE + datetime.timedelta(days=1)
LAVAL, NORTH, SOUTH = (DayKey(DATE, yard) for yard in ("Laval", "North", "South"))
OFFICE = Settings(
    yards=[Yard(), Yard(name="North"), Yard(name="South")],
    trucks=[Truck(name="T1"), Truck(name="T2", km_cost=9), Truck(name="N1", yard="North")],
)


@pytest.fixture
def workdays():
    return Workdays()


def working(workdays, key):
    return [truck.name for truck in settings_of(workdays.day(key), OFFICE).working_trucks]


def table(*rows):
    lines = (f"{dealer},H7P 5H5,08:00,12:00,no,small,yes,65,{date},{vin}\n" for dealer, date, vin in rows)
    header = "dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price,date,vin\n"
    return list_table("".join([header, *lines]).encode())


def test_an_office_with_one_yard_has_one_day_a_date():
    assert (yard_key(Settings(), "laval"), yard_key(OFFICE, "laval")) == ("", "Laval")
    with pytest.raises(InputError, match="Laval, North or South"):
        yard_key(OFFICE, "West")


def test_a_truck_is_off_for_its_day_alone(workdays):
    set_count(workdays, workdays.day(LAVAL), OFFICE, 3, 1)
    assert working(workdays, LAVAL) == ["T1"]
    assert working(workdays, replace(LAVAL, date=NEXT_DATE)) == ["T1", "T2"]


def test_trucks_that_are_off_come_back_before_any_is_hired_and_no_two_yards_hire_one_name(workdays):
    set_count(workdays, workdays.day(LAVAL), OFFICE, 3, 0)
    set_count(workdays, workdays.day(LAVAL), OFFICE, 3, 3)
    set_count(workdays, workdays.day(NORTH), OFFICE, 3, 2)
    assert (working(workdays, LAVAL), working(workdays, NORTH)) == (["T1", "T2", "T3"], ["N1", "T4"])
    assert settings_of(workdays.day(LAVAL), OFFICE).trucks[-1].km_cost == 9


def test_a_lent_truck_works_in_one_yard_until_it_is_given_back(workdays):
    def lend(key, works):
        set_working(workdays, workdays.day(key), OFFICE, {"T2": works})
        return [key.yard for key in (LAVAL, NORTH, SOUTH) if "T2" in working(workdays, key)]

    assert [lend(NORTH, True), lend(SOUTH, True), lend(SOUTH, False)] == [["North"], ["South"], ["Laval"]]
    assert [lend(NORTH, True), lend(LAVAL, True)] == [["North"], ["Laval"]]


def test_a_truck_with_trips_is_not_lent(workdays):
    workdays.save_version(workdays.day(LAVAL), Plan.of_routes(tiny_day(), {"T1": [(0,)]}), "Planned")
    with pytest.raises(InputError, match="T1 has trips that day in the plan for Laval"):
        set_working(workdays, workdays.day(NORTH), OFFICE, {"T1": True})


def test_the_second_of_two_edits_to_a_list_is_refused(workdays):
    seen = workdays.save_list(workdays.day(LAVAL), SavedList("list", table(("A", "", ""))))
    workdays.save_list(seen, SavedList("list", table(("Theirs", "", ""))), who="ann@example.com")
    with pytest.raises(DayConflict, match="by ann@"):
        workdays.save_list(seen, SavedList("list", table(("Mine", "", ""))))
    assert workdays.day(LAVAL).list_edit.saved.table.column("dealer") == ["Theirs"]


def test_rows_go_to_their_own_dates():
    parts = by_date(table(("A", NEXT_DATE, ""), ("B", "", ""), ("C", DATE, "")), DATE)
    assert {date: part.column("dealer") for date, part in parts.items()} == {DATE: ["B", "C"], NEXT_DATE: ["A"]}


def test_a_car_is_carried_over_once_and_outlives_an_upload(workdays):
    failed = car("Closed", plate="ABC123")
    for _ in range(2):
        add_to_list(workdays, LAVAL, [failed], once="the same click")
    day = workdays.save_list(workdays.day(LAVAL), SavedList("list", table(("A", "", ""))))
    assert carried_beside(day, [car("A")]) == (failed,)
    assert carried_beside(day, [car("Closed", plate="ABC123")]) == ()
    leave_out(workdays, LAVAL, failed)
    assert workdays.day(LAVAL).carried_over == ()


def test_a_vin_on_another_open_day_is_known(workdays):
    workdays.save_list(workdays.day(NORTH), SavedList("list", table(("A", "", "1hg cm82633a004352"))))
    assert vins_elsewhere(workdays, LAVAL) == {"1HGCM82633A004352": NORTH.label}
    assert vins_elsewhere(workdays, NORTH) == {}


def test_each_changed_input_is_named_and_a_car_added_during_the_day_is_none(workdays):
    problem = tiny_day()
    day = workdays.save_version(workdays.day(LAVAL), Plan(problem), "Planned")
    version = workdays.save_version(day, Plan(tiny_day([*problem.cars, car("Late")])), "Added").current
    assert changed_since(version, problem.cars, problem.settings, RateCard()) == []
    assert changed_since(version, problem.cars, problem.settings, RateCard().with_language("Nord", "fr")) == []
    settings = problem.settings.changed(trucks=[])
    changed = changed_since(version, problem.cars[1:], settings, RateCard((Rate("Broker", "H", 50),)))
    assert changed == ["the list", "the trucks", "the broker prices"]


def test_a_new_office_starts_with_the_road_rules():
    Store().start_new_office()
    assert Store().load_settings().value == Settings().with_usual_road_rules()
