"""What an office does on an ordinary messy day, story by story."""

import datetime

import pytest

from elv_core.dispatch import decisions
from elv_core.dispatch.placings import places_for
from elv_core.errors import InputError
from elv_core.intake.cells.dates import AmbiguousDates
from elv_core.model.checker import check_plan
from elv_core.office import Conflict
from elv_core.office.book.merging import WholeOrMore
from elv_core.office.days.doubts import out_of_date
from elv_core.office.days.verbs import InThePast, OutOfDate
from elv_core.office.history.charges import charges_of
from elv_core.office.history.sent_days import History
from elv_core.office.history.statements import statements_of
from elv_core.office.tracking.reports import Kind
from tests.office.working import (
    HEADER,
    MONDAY,
    QUICK,
    ROWS,
    THURSDAY,
    TUESDAY,
    USUAL,
    alerts,
    carriers,
    fate,
    plan,
    send,
    statuses,
    tap,
    upload,
)


def owed(office):
    days = History(office).sent_between(MONDAY.date, THURSDAY.date)
    return {statement.broker: statement.total for statement in statements_of(days, datetime.date(2027, 3, 1))}


def test_more_cars_join_those_that_the_day_has(office):
    upload(office, *USUAL, key=TUESDAY)
    merge = upload(office, "New", key=TUESDAY, whole=False)
    assert (len(merge.new), merge.missing, merge.had_cars) == (1, [], True)
    assert statuses(office, TUESDAY) == dict.fromkeys([*USUAL, "New"], "planned")


def test_the_sample_overwrites_nothing_and_gives_way_to_a_real_list(sent):
    with pytest.raises(InputError, match="no cars"):
        sent.try_the_sample(MONDAY)
    sent.try_the_sample(TUESDAY)
    assert not upload(sent, "New", key=TUESDAY, whole=False).had_cars
    assert len(sent.day(TUESDAY).car_ids) == 1


def test_a_list_exported_again_keeps_bookings_agreed_windows_and_numbers(sent):
    sent.clock.set("11:00")
    sent.add_car(MONDAY, {"dealer": "Walk-in", "postal_code": "H7M 3L9", "opens": "14:00", "closes": "18:00"})
    sent.edit(fate(sent, "Late").id, {"opens": "15:00"})
    printed = send(sent).sent.car_ids
    merge = upload(sent, "New", *reversed(USUAL))
    assert (len(merge.new), merge.changed, merge.missing) == (1, [], [])
    assert (fate(sent, "Walk-in").status, fate(sent, "Late").car.opens) == ("planned", 15 * 60)
    assert send(sent).sent.car_ids[: len(printed)] == printed


def test_a_cell_that_the_file_changes_wins_and_no_other(sent):
    sent.edit(fate(sent, "Late").id, {"opens": "15:00", "notes": "Side gate"})
    (change,) = upload(sent, ROWS["Late"].replace("16:00", "17:00"), whole=False).changed
    assert change.cells == {"opens": ("15:00", "17:00")}
    assert (fate(sent, "Late").car.opens, fate(sent, "Late").car.notes) == (17 * 60, "Side gate")


def test_an_export_of_the_open_cars_cancels_none_that_may_be_collected(sent):
    before = owed(sent)
    sent.clock.set("12:00")
    merge = upload(sent, "Noon", "Farther")
    assert [booking.car.dealer for booking in merge.missing] == ["Late"]
    assert {booking.car.dealer for booking in merge.spared} == {"Early", "Morning", "Far"}
    send(sent)
    assert owed(sent) == before == {"Nord": 85}


def test_a_new_car_of_a_dealer_is_not_taken_for_his_collected_one(office):
    header = "dealer,postal_code,opens,closes"
    upload(office, "Acme,H7P 5H5,08:00,09:00", "Other,H7L 4S4,16:00,18:00", header=header)
    send(office)
    office.clock.set("12:00")
    assert len(upload(office, "Acme,H7P 5H5,15:00,17:00", "Other,H7L 4S4,16:00,18:00", header=header).new) == 1


def test_a_strange_file_on_a_day_under_way_and_a_date_that_reads_both_ways_are_refused(sent):
    sent.clock.set("11:00")
    with pytest.raises(WholeOrMore):
        upload(sent, "New", whole=None)
    with pytest.raises(AmbiguousDates):
        upload(sent, f"{ROWS['New']},10/03/2027", header=f"{HEADER},date")
    assert statuses(sent) == dict.fromkeys(USUAL, "planned")


def test_one_stock_number_is_one_car_whatever_its_day(sent):
    late = fate(sent, "Late").id
    upload(sent, "Late", "Late", key=TUESDAY)
    assert (sent.day(TUESDAY).car_ids, statuses(sent)["Late"]) == ((late,), "moved")


def test_undoing_a_problem_after_a_replan_brings_the_car_back(sent):
    sent.clock.set("08:20")
    problem = tap(sent, Kind.FAILED, "Early")
    assert "Early" not in carriers(send(sent).sent)
    sent.undo_reports(MONDAY, [problem.id])
    assert (statuses(sent)["Early"], ("out_of_date", None) in alerts(sent)) == ("planned", True)
    assert "Early" in carriers(plan(sent).current)


def test_a_car_carried_over_and_then_loaded_is_not_fetched_again(sent):
    sent.clock.set("08:20")
    problem = tap(sent, Kind.FAILED, "Early")
    sent.move([problem.car], TUESDAY)
    assert (statuses(sent)["Early"], statuses(sent, TUESDAY)) == ("failed", {"Early": "planned"})
    sent.undo_reports(MONDAY, [problem.id])
    assert (statuses(sent)["Early"], sent.day(TUESDAY).car_ids) == ("planned", ())
    tap(sent, Kind.LOADED, "Early")
    assert (statuses(sent)["Early"], sent.day(TUESDAY).car_ids) == ("collected", ())


def test_renamed_trucks_are_the_same_trucks(sent):
    links, broken = sent.truck_links(sent.day(MONDAY)), fate(sent, "Early").truck
    sent.clock.set("10:00")
    sent.out_of_service(MONDAY, broken)
    saved = sent.store.load_settings()
    renamed = [truck.changed(name=f"Big {truck.name}") for truck in saved.value.trucks]
    sent.store.save_settings(saved.value.changed(trucks=renamed), saved.version)
    day = send(sent)
    assert list(day.sent.plan.problem.trucks) == ["Big T1", "Big T2"]
    assert [trip.depart for trip in day.sent.plan.trips_of(f"Big {broken}") if trip.depart >= 600] == []
    assert sent.truck_links(day) == {f"Big {truck}": link for truck, link in links.items()}


def test_a_first_plan_at_eleven_starts_from_then(office):
    upload(office, *USUAL)
    office.clock.set("11:00")
    made = send(office).sent.plan
    assert min(trip.depart for trip in made.trips) >= 11 * 60
    assert ("uncollected", fate(office, "Early").id) in alerts(office)


def test_a_plan_is_not_sent_late_without_the_dispatchers_word(office):
    upload(office, *USUAL)
    plan(office)
    office.clock.set("11:00")
    with pytest.raises(InThePast):
        office.send(office.day(MONDAY))
    office.send(office.day(MONDAY), already_left=True)
    assert plan(office).current.plan.problem.choices.now == 11 * 60


def test_an_evening_plan_shows_the_whole_day_and_says_that_it_is_past(office):
    office.clock.set("21:00")
    upload(office, *USUAL)
    assert (len(carriers(plan(office).current)), alerts(office)) == (6, [("in_the_past", None)])


def test_choices_last_through_a_colleagues_edit(office):
    upload(office, *USUAL)
    day = plan(office)
    day = office.decide(day, lambda now: decisions.give_to_broker(now, 2, "Sud"), "Gave", QUICK).result()

    def drag(now):
        return next(one for one in places_for(now, 4) if one.truck == "T2" and one.plan).made()

    office.arrange(day, drag, "Dragged").result()
    office.as_person("colleague").edit(fate(office, "Late").id, {"closes": "18:00"})
    with pytest.raises(OutOfDate):
        office.send(office.day(MONDAY))
    upload(office, "New", *USUAL)
    assert {"Noon": "Sud", "Far": "T2"}.items() <= carriers(send(office).sent).items()


def test_a_second_writer_is_refused(sent):
    seen = sent.day(MONDAY)
    plan(sent)
    with pytest.raises(Conflict, match="Version 2"):
        sent.plan(seen, QUICK)


def test_a_car_is_moved_cancelled_and_put_back_with_no_failure(sent):
    late, farther = fate(sent, "Late").id, fate(sent, "Farther").id
    sent.move([late], THURSDAY)
    sent.cancel([farther])
    upload(sent, *USUAL)
    assert (statuses(sent)["Late"], statuses(sent)["Farther"], owed(sent)) == ("moved", "cancelled", {"Nord": 40})
    assert set(carriers(send(sent).sent)) == {"Early", "Morning", "Noon", "Far"}
    sent.put_back([farther])
    sent.move([late], MONDAY)
    assert (set(carriers(send(sent).sent)), sent.day(THURSDAY).car_ids) == (set(USUAL), ())


def test_yesterdays_unsettled_cars_are_shown_until_they_are_settled(sent):
    ids = {dealer: fate(sent, dealer).id for dealer in USUAL}
    sent.clock.set("07:00", TUESDAY)
    sent.collected(MONDAY, [ids[dealer] for dealer in USUAL[2:]])
    sent.failed(MONDAY, [ids["Early"]])
    assert alerts(sent, TUESDAY) == [("failed", ids["Early"]), ("uncollected", ids["Morning"])]
    sent.move([ids["Early"]], TUESDAY)
    sent.cancel([ids["Morning"]])
    assert alerts(sent, TUESDAY) == []


def test_who_really_collected_a_car_can_be_said_days_later(sent):
    sent.clock.set("08:40")
    tap(sent, Kind.LOADED, "Early")
    sent.clock.set("09:00", THURSDAY)
    (correction,) = sent.collected(MONDAY, [fate(sent, "Early").id], "sud")
    sent.collected(MONDAY, [fate(sent, "Far").id], "T2")
    assert owed(sent) == {"Nord": 45, "Sud": 320}
    assert any(charge.truck == "T2" and charge.reported for charge in charges_of(sent.day(MONDAY).outcome))
    sent.undo_reports(MONDAY, [correction.id])
    assert (owed(sent), fate(sent, "Early").loaded) == ({"Nord": 45}, 8 * 60 + 40)


def test_an_abandoned_trip_has_its_cost(sent):
    trip = sent.day(MONDAY).sent.plan.carried[3]
    sent.clock.moment += datetime.timedelta(minutes=trip.depart - 7 * 60)
    tap(sent, Kind.LEFT, "Late")
    sent.clock.moment += datetime.timedelta(minutes=2)
    sent.out_of_service(MONDAY, trip.truck)
    day = send(sent)
    assert (carriers(day.sent)["Late"] != trip.truck, check_plan(day.sent.plan)) == (True, [])
    paid = [charge.amount for charge in charges_of(day.outcome) if charge.truck == trip.truck and charge.reported]
    assert len(paid) == 1
    assert 75 < paid[0] <= trip.cost, "the departure, and the way to its first car"


def test_a_refused_car_never_goes_back_to_that_broker(sent):
    sent.clock.set("09:00")
    sent.refused(MONDAY, [fate(sent, "Far").id])
    assert ("refused", fate(sent, "Far").id) in alerts(sent)
    assert carriers(send(sent).sent)["Far"] != "Nord"
    assert (alerts(sent), out_of_date(sent.day(MONDAY)), owed(sent)["Nord"]) == ([], [], 45)


def test_neither_undo_nor_insisting_gives_work_to_a_broken_truck_or_a_broker_who_refused(sent):
    sent.clock.set("10:00")
    plan(sent)
    sent.out_of_service(MONDAY, fate(sent, "Late").truck)
    with pytest.raises(Conflict, match="out of service"):
        sent.send(sent.day(MONDAY), out_of_date_too=True)
    assert not send(sent).can_undo
    plan(sent)
    sent.refused(MONDAY, [fate(sent, "Farther").id])
    with pytest.raises(Conflict, match="will not take it"):
        sent.send(sent.day(MONDAY), out_of_date_too=True)


def test_another_collector_calls_for_a_plan_only_while_someone_would_go_in_vain(sent):
    sent.clock.set("13:00")
    sent.collected(MONDAY, [fate(sent, "Early").id], "Sud")
    assert out_of_date(sent.day(MONDAY)) == []
    sent.collected(MONDAY, [fate(sent, "Late").id], "Sud")
    assert out_of_date(sent.day(MONDAY)) != []


def test_an_upload_can_be_undone(sent):
    upload(sent, "New", ROWS["Late"].replace("16:00", "17:00"))
    sent.undo_book_change(sent.day(MONDAY))
    assert statuses(sent) == dict.fromkeys(USUAL, "planned") | {"New": "cancelled"}
    assert out_of_date(sent.day(MONDAY)) == []
