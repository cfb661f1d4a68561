import csv

import pytest

from elv_core.errors import InputError
from elv_core.exports.plan.all_files import driver_files
from elv_core.office.days.news import news_between, told_before
from elv_core.office.history.history_csv import history_csv
from elv_core.office.tracking.reports import Kind
from elv_core.web.links.driver import view
from tests.office.working import MONDAY, TUESDAY, alerts, carriers, fate, send, tap, upload

PAIR = ("S-1,First,H7P 5H5,08:00,08:30,small,,", "S-2,Second,H7L 4S4,08:40,09:10,small,,")


def test_a_truck_that_can_drive_home_keeps_the_cars_whose_loading_began(tiny):
    today = tiny("ABC", {"T1": "ABC"}).at("08:45")
    today.office.out_of_service(MONDAY, "T1")
    plan = send(today.office).sent.plan
    assert (today.routes(plan), plan.trips_of("T2")[0].depart) == ({"T1": "AB", "T2": "C"}, 525)


@pytest.mark.parametrize(
    ("words", "routes"), [("On the way to B", ("A", 2)), ("Coming back from the 08:00 trip", ("ABC", 0))]
)
def test_the_drivers_word_says_which_cars_he_has(tiny, words, routes):
    today = tiny("ABC", {"T1": "ABC"}).at("08:45")
    today.office.out_of_service(MONDAY, "T1", where=today.answer(words))
    made = today.routes(send(today.office).sent.plan)
    assert (made["T1"], len(made.get("T2", ""))) == routes


def test_a_car_at_whose_door_the_truck_was_waiting_goes_to_another(tiny):
    today = tiny(["A", "B,09:00,20:00,"], {"T1": "AB"})
    today.taps("08:30 loaded A", "08:40 arrived B")
    today.at("08:50").office.out_of_service(MONDAY, "T1")
    send(today.office)
    assert (today.fate("B").truck, today.arrivals()) == ("T2", {"B": "09:00"})


@pytest.fixture
def stranded(office):
    """First was tapped and Second was not. Gives the truck, and the reports that Undo takes back."""
    upload(office, *PAIR)
    (trip,) = send(office).sent.plan.trips
    office.clock.set("08:50")
    tap(office, Kind.LOADED, "First")
    office.clock.set("09:25")
    return trip.truck, [report.id for report in office.out_of_service(MONDAY, trip.truck, can_drive_home=False)]


def history(office):
    return {row["dealer"]: row for row in csv.DictReader(history_csv([office.day(MONDAY)]).splitlines())}


def test_the_sheet_of_a_stranded_truck_does_not_bring_it_home(office, stranded):
    sheets = {file.title: file.build() for file in driver_files(send(office).sent.plan)}
    own, (other,) = sheets.pop(stranded[0]), sheets.values()
    for words, is_in_own in (("out of service", True), ("Back at", False), (">Navigate<", False)):
        assert (words in own, words in other) == (is_in_own, not is_in_own)


def test_stranded_cars_are_fetched_where_the_truck_stands(office, stranded):
    broken, _reports = stranded
    first = fate(office, "First")
    assert (first.status, first.truck, first.car.place) == ("planned", None, fate(office, "Second").booking.car.place)
    day = send(office)
    (other,) = set(carriers(day.sent).values())
    stops = {
        truck: [step for step in view(day, truck, day.sent, {}).steps if step.type == "stop"]
        for truck in (broken, other)
    }
    assert [step.off for step in stops[broken]] == ["It stays on your truck until it is fetched"] * 2
    assert len({step.navigate for step in stops[other]}) == 1
    assert all("broken down" in step.notes and not step.off for step in stops[other])
    assert [bool(step.off) for step in view(day, broken, day.sent, {}).steps if step.type == "back"] == [True]
    told = news_between(told_before(day), day.sent, day).drivers[other]
    assert "The car from First is on a truck that has broken down, at H7L 4S4." in told
    office.clock.set("10:30")
    for dealer in ("First", "Second"):
        tap(office, Kind.LOADED, dealer)
    rows = history(office)
    assert (rows["First"]["collected_by"], rows["First"]["postal_code"], alerts(office)) == (other, "H7P 5H5", [])
    paid = sum(float(row["actual_cost"]) for row in rows.values())
    assert paid == pytest.approx(day.sent.plan.cost.cash, abs=0.01), "both trips are paid for"


def test_a_tap_that_arrives_late_does_not_collect_a_stranded_car(office, stranded):
    tap(office, Kind.LOADED, "Second", truck=stranded[0])
    assert fate(office, "Second").status == "planned"


def test_an_export_that_takes_a_stranded_car_for_collected_does_not_cancel_it(office, stranded):
    upload(office, PAIR[1])
    assert fate(office, "First").status == "planned"


def test_a_broker_who_fetches_one_is_owed_for_it(office, stranded):
    office.collected(MONDAY, [fate(office, "First").id], "Sud")
    assert (history(office)["First"]["collected_by"], fate(office, "First").offer.price) == ("Sud", 320)


def test_undoing_the_breakdown_after_a_replan_puts_the_cars_back(office, stranded):
    broken, reports = stranded
    send(office)
    office.undo_reports(MONDAY, reports[:1])
    first = fate(office, "First")
    assert (first.status, first.truck, first.loaded, first.car) == ("collected", broken, 530, first.booking.car)
    assert carriers(send(office).sent)["First"] == broken


def test_a_truck_that_is_repaired_or_towed_in_brings_its_cars(office, stranded):
    broken, _reports = stranded
    office.collected(MONDAY, [fate(office, "First").id], broken)
    office.clock.set("11:00")
    office.back_in_service(MONDAY, broken)
    assert [(own.status, own.truck) for own in office.day(MONDAY).cars] == [("collected", broken)] * 2
    assert office.day(MONDAY).outcome.runs[0].trip.back > 11 * 60


def test_one_that_is_left_for_tomorrow_is_still_at_the_roadside(office, stranded):
    office.move([fate(office, "First").id], TUESDAY)
    assert fate(office, "First", TUESDAY).car.postal_code == "H7L 4S4"


def test_the_place_can_be_given_and_a_wrong_one_records_nothing(office):
    upload(office, *PAIR)
    (trip,) = send(office).sent.plan.trips
    office.clock.set("08:45")
    with pytest.raises(InputError, match="No place"):
        office.out_of_service(MONDAY, trip.truck, can_drive_home=False, postal_code="nowhere")
    assert office.day(MONDAY).reports == []
    office.out_of_service(MONDAY, trip.truck, can_drive_home=False, postal_code="h7m3l9")
    assert fate(office, "First").car.postal_code == "H7M 3L9"
