import datetime

import pytest

from elv_core.dispatch.decisions import give_to_truck
from elv_core.dispatch.placings import places_for
from elv_core.errors import InputError
from elv_core.intake.car_list.reading import list_table
from elv_core.office.days.doubts import out_of_date
from elv_core.office.days.standing import on_the_board
from elv_core.office.days.waiting import strip_of
from tests.office.working import (
    HEADER,
    MONDAY,
    QUICK,
    SETTINGS,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    alerts,
    carriers,
    csv_of,
    fate,
    new_office,
    plan,
    send,
    statuses,
    upload,
)

WITH_LAST_DATE = f"{HEADER},last_date"
NEAR = "S-1,Near,H7P 5H5,08:00,18:00,small,,,"
# It is dear to fetch, but for a trip to its neighbour.
FAR = "S-2,Far,J7Z 5T3,08:00,18:00,small,120,Nord,2027-03-10"
NEIGHBOUR = "S-3,Neighbour,J7Z 5T4,08:00,18:00,small,,,"


def load(office, *rows, key=MONDAY):
    return upload(office, *rows, key=key, header=WITH_LAST_DATE)


def waiting(plan):
    return {plan.problem.cars[car].dealer: wait for car, wait in plan.problem.choices.waiting.items()}


@pytest.fixture
def far_waits(office):
    load(office, NEIGHBOUR, key=TUESDAY)
    load(office, NEAR, FAR)
    send(office)
    return office


def test_a_car_waits_for_tomorrows_trip_and_joins_that_day_as_it_is_planned(far_waits):
    office, far = far_waits, fate(far_waits, "Far").id
    wait = waiting(office.day(MONDAY).sent.plan)["Far"]
    assert wait.last_day == WEDNESDAY.date
    assert wait.cost_later + 50 < wait.cost_today <= 120
    assert [(day.key, day.due, day.forecast.booked) for day in strip_of(office.day(MONDAY))] == [
        (TUESDAY, (), 1),
        (WEDNESDAY, (far,), 0),
    ]
    assert (alerts(office), [each.id for each in office.arriving(TUESDAY)]) == ([], [far])
    assert set(carriers(plan(office, TUESDAY).current)) == {"Neighbour", "Far"}
    assert (statuses(office)["Far"], out_of_date(office.day(MONDAY)), strip_of(office.day(TUESDAY))) == (
        "moved",
        [],
        [],
    )
    board = on_the_board(office.day(MONDAY))
    assert (waiting(board)["Far"].gone_to, board.problem.choices.cancelled) == (TUESDAY.date, frozenset())
    assert set(waiting(plan(office).current.plan)) == {"Far"}
    assert out_of_date(office.day(MONDAY)) == []


def test_it_comes_back_by_itself_past_days_off_and_a_whole_list_that_lacks_it_leaves_it_alone(elv_home):
    elv_home.mkdir(exist_ok=True)
    office = new_office(elv_home, SETTINGS.changed(days_off=["Tuesday"]))
    load(office, NEAR, FAR)
    office.send(office.let_wait(plan(office), fate(office, "Far").id, QUICK).result())
    assert office.next_working_day(MONDAY) == WEDNESDAY
    office.clock.set("07:00", TUESDAY)
    assert (statuses(office, TUESDAY), statuses(office, WEDNESDAY)) == ({}, {"Far": "planned"})
    load(office, NEIGHBOUR, key=WEDNESDAY)
    assert set(carriers(plan(office, WEDNESDAY).current)) == {"Neighbour", "Far"}


@pytest.mark.parametrize("later_rows", [[], [f"{NEAR.replace('S-1', 'S-9')},{WEDNESDAY.date}"]])
def test_a_list_that_names_a_waiting_car_again_does_not_book_it_twice_and_its_preview_says_so(office, later_rows):
    unreferenced = FAR.removeprefix("S-2")
    load(office, NEAR, unreferenced)
    office.let_wait(plan(office), fate(office, "Far").id, QUICK).result()
    file = csv_of(f"{NEIGHBOUR},", f"{unreferenced},", *later_rows, header=f"{WITH_LAST_DATE},date")
    lists, stamp = office.read_list(TUESDAY, list_table(file)), office.stamp()
    foreseen = office.preview(lists)[0]
    assert (len(foreseen.new), foreseen.had_cars, office.stamp()) == (1, False, stamp)
    assert office.take_in(lists, whole=True)[0].summary == foreseen.summary
    assert len(plan(office, TUESDAY).current.car_ids) == 2


def test_a_day_in_between_that_is_yet_to_be_sent_has_its_turn_first(far_waits):
    assert far_waits.arriving(WEDNESDAY) == []
    far_waits.move([fate(far_waits, "Neighbour", TUESDAY).id], WEDNESDAY)
    assert [own.car.dealer for own in far_waits.arriving(WEDNESDAY)] == ["Far"]


def test_a_car_that_was_sent_out_for_a_later_day_is_not_taken_back_from_its_driver(far_waits):
    send(far_waits, TUESDAY)
    with pytest.raises(InputError, match="was sent out for Tuesday"):
        far_waits.take_today(far_waits.day(MONDAY), fate(far_waits, "Far").id, QUICK)


def test_an_urgent_car_cannot_be_told_to_wait_and_nor_can_one_that_is_in_no_plan(far_waits):
    far_waits.edit(far := fate(far_waits, "Far").id, {"urgent": "yes"})
    (new,) = far_waits.add_car(MONDAY, {"dealer": "New", "postal_code": "H7P 5H5"})
    for car, why in ((far, "is urgent"), (new.id, "not in this day’s plan")):
        with pytest.raises(InputError, match=why):
            far_waits.let_wait(far_waits.day(MONDAY), car, QUICK)


def test_a_car_that_passes_its_last_day_is_flagged(far_waits):
    far_waits.clock.set("07:00", THURSDAY)
    assert ("uncollected", fate(far_waits, "Far").id) in alerts(far_waits, THURSDAY)


def test_a_car_that_is_moved_past_its_last_date_is_flagged_until_that_is_changed(far_waits):
    far_waits.move([far := fate(far_waits, "Far").id], THURSDAY)
    assert alerts(far_waits, THURSDAY) == [("past_last_date", far)]
    far_waits.edit(far, {"last_date": str(THURSDAY.date)})
    assert alerts(far_waits, THURSDAY) == []


@pytest.mark.parametrize("has_gone_on", [False, True])
def test_a_car_that_is_taken_in_stays_through_later_plans(far_waits, has_gone_on):
    office, far = far_waits, fate(far_waits, "Far").id
    if has_gone_on:
        plan(office, TUESDAY)
    assert "Far" in carriers(office.take_today(office.day(MONDAY), far, QUICK).result().current)
    assert "Far" in carriers(plan(office).current)
    assert "Far" not in carriers(plan(office, TUESDAY).current)


def test_a_waiting_car_can_be_given_to_a_truck_and_undo_lets_it_wait_again(far_waits):
    office, day = far_waits, far_waits.day(MONDAY)
    number = day.current.number_of(fate(office, "Far").id)
    day = office.decide(day, lambda plan: give_to_truck(plan, number, "T2"), "Pinned", QUICK).result()
    assert (carriers(day.current)["Far"], office.arriving(TUESDAY)) == ("T2", [])
    assert set(waiting(office.undo(day).current.plan)) == {"Far"}


def test_a_car_that_was_sent_or_moved_to_a_day_stays_on_it(office):
    load(office, NEAR, FAR.replace(",120,", ",300,"), NEIGHBOUR)
    assert "Far" in carriers(send(office).sent)
    office.move([fate(office, "Neighbour").id], WEDNESDAY)
    assert "Far" in carriers(plan(office).current)
    office.move([fate(office, "Far").id], TUESDAY)
    assert "Far" in carriers(plan(office, TUESDAY).current)


def test_only_a_car_with_a_later_day_can_be_told_to_wait(far_waits):
    office, near = far_waits, fate(far_waits, "Near").id
    with pytest.raises(InputError, match="no later day"):
        office.let_wait(office.day(MONDAY), near, QUICK)
    day = office.let_wait(office.day(MONDAY), near, QUICK, until=TUESDAY.date).result()
    assert waiting(day.current.plan)["Near"].by_dispatcher
    assert on_the_board(day).problem.choices.waiting == day.current.plan.problem.choices.waiting
    assert "Near" not in {each.car.dealer for each in office.arriving(TUESDAY)}  # its driver has not been told
    office.send(day)
    assert "Near" in carriers(plan(office, TUESDAY).current)


def test_the_forecast_knows_each_past_day_by_the_cars_that_came_in_on_it(office):
    for key, rows in ((MONDAY, [NEAR]), (TUESDAY, [FAR]), (THURSDAY, [NEIGHBOUR])):
        load(office, *rows, key=key)
    office.move([fate(office, "Near").id], TUESDAY)
    ahead = office.ahead(TUESDAY)
    assert [[(car.dealer, car.date) for car in cars] for cars in ahead.typical] == [[("Far", TUESDAY.date)]]
    assert [(car.dealer, car.date - TUESDAY.date) for car in ahead.booked] == [("Neighbour", datetime.timedelta(2))]


def test_a_waiting_car_can_be_dragged_onto_a_trip(far_waits):
    office, day = far_waits, far_waits.day(MONDAY)
    number = day.current.number_of(fate(office, "Far").id)

    def dropped(plan):
        return next(place for place in places_for(plan, number) if place.trip and place.plan).made()

    assert "Far" in carriers(office.arrange(day, dropped, "Dragged").result().current)
    assert "Far" in carriers(plan(office).current)
