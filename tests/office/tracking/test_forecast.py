"""With the trips "AB C", T1 leaves at 08:00, reaches A at 08:10 and B at 08:40, and leaves again at 09:30 for C."""

import random
from dataclasses import replace

import pytest

from elv_core.model.checker import check_plan
from elv_core.model.settings import Break
from elv_core.model.units import clock
from elv_core.office import DayKey
from elv_core.office.days.standing import on_the_board
from elv_core.office.tracking.answers import answers
from elv_core.office.tracking.reports import Kind, Reason
from tests.office.working import MONDAY, QUICK, send

TWO_TRIPS = {"T1": "AB C"}


def test_with_no_report_the_day_goes_as_planned_and_nothing_is_a_fact(tiny):
    day = tiny("ABC", TWO_TRIPS).at("08:45").day
    assert [run.trip for run in day.outcome.runs] == list(day.sent.plan.trips)
    assert [(fate.status, fate.loaded) for fate in day.cars] == [("planned", None)] * 3
    assert day.outcome.progress(day.car_ids, day.minute).cars == {}


def test_loaded_alone_is_enough_and_invents_no_other_fact(tiny):
    today = tiny("ABC", TWO_TRIPS)
    today.taps("08:50 loaded A")
    assert today.arrivals() == {"B": "09:00", "C": "10:00"}
    assert (today.fate("A").loaded, today.fate("A").arrived, today.day.outcome.runs[0].leaving) == (530, None, None)


def test_silence_is_not_a_stop(tiny):
    today = tiny(["A", "B", "C,08:00,10:00,100"], TWO_TRIPS)
    today.taps("08:00 left A", "08:10 arrived A")
    assert today.at("09:55").arrivals() == {"B": "08:40", "C": "09:40"}
    assert today.alerts() == [("not_heard_from", "call_driver")]
    assert today.routes(send(today.office).sent.plan) == TWO_TRIPS


def test_taps_made_in_a_batch_say_that_it_happened_and_not_when(tiny):
    today = tiny(["A", "B", "C,08:00,10:00,100"], TWO_TRIPS)
    today.taps("09:30 left A", "09:30 loaded A", "09:30 loaded B")
    assert (today.arrivals(), today.alerts()) == ({"C": "09:40"}, [])


def test_arrived_and_loaded_tapped_together_give_the_time_of_leaving(tiny):
    today = tiny("ABC", TWO_TRIPS)
    today.taps("08:50 arrived A", "08:50 loaded A")
    assert today.arrivals()["B"] == "09:00"


def test_a_tick_with_no_time_had_happened_by_the_time_of_the_tick(tiny):
    today = tiny("ABC", TWO_TRIPS).at("08:20")
    today.office.collected(MONDAY, [today.fate("A").id])
    assert today.arrivals()["B"] == today.at("08:25").arrivals()["B"] == "08:30"


def test_a_driver_who_swaps_two_stops_is_followed(tiny):
    today = tiny("ABC", TWO_TRIPS)
    today.taps("08:30 loaded B", "09:00 loaded A")
    assert (today.day.outcome.runs[0].trip.load, today.arrivals()) == ((1, 0), {"C": "09:40"})


@pytest.mark.parametrize(("time", "arrival"), [("08:10", "08:40"), ("08:40", "08:10")])
def test_a_stop_with_no_tap_was_made_unless_there_was_no_time_for_it(tiny, time, arrival):
    today = tiny("ABC", TWO_TRIPS)
    today.taps("08:00 left A", f"{time} arrived B")
    assert today.arrivals()["A"] == arrival


def test_a_car_that_failed_keeps_its_reason_and_its_km(tiny):
    today = tiny("ABC", TWO_TRIPS).at("08:15")
    today.office.failed(MONDAY, [today.fate("A").id], Reason.CLOSED, "Gate locked", when="now")
    trip = send(today.office).sent.plan.trips[0]
    assert (trip.load, trip.path, trip.km) == ((1,), (0, 1), 30)
    assert (today.fate("A").reason, today.fate("A").notes) == (Reason.CLOSED, ("Gate locked",))


def test_a_car_that_failed_can_be_tried_again(tiny):
    today = tiny("ABC", TWO_TRIPS)
    today.taps("08:30 loaded A", "08:45 failed B", "08:55 back A")
    today.office.put_back([today.fate("B").id])
    assert 1 in send(today.office).sent.plan.carried
    today.taps("10:30 loaded B", truck=today.fate("B").truck)
    visited = [len(run.visits) for run in today.day.outcome.runs if run.reports]
    assert (today.fate("B").loaded, visited) == (630, [2, 1])


@pytest.mark.parametrize(("time", "path", "cash"), [("08:05", (0, 1), 80), ("07:50", (1,), 70)])
def test_a_car_cancelled_on_the_way_still_costs_its_km(tiny, time, path, cash):
    today = tiny("AB", {"T1": "AB"}).at(time)
    today.office.cancel([today.fate("A").id])
    plan = send(today.office).sent.plan
    assert ([trip.path for trip in plan.trips], plan.cost.cash) == ([path], cash)


def test_a_trip_whose_only_car_is_cancelled_comes_home_empty_and_is_paid_for(tiny):
    today = tiny(["A", "B,10:00,20:00,100"], {"T1": "A B"}).at("08:05")
    today.office.cancel([today.fate("A").id])
    plan = send(today.office).sent.plan
    assert (today.routes(plan), plan.cost.cash) == ({"T1": "- B"}, 140)


def test_an_undo_counts_even_if_it_comes_first_but_not_from_another_truck(tiny):
    today = tiny("ABC", TWO_TRIPS)
    (slip,) = today.taps("08:30 loaded A")
    today.office.report(MONDAY, [replace(slip.undoing(), truck="T2", id="from another")])
    assert today.fate("A").status == "collected"
    late = replace(slip, id="delayed", car=today.fate("B").id)
    today.office.report(MONDAY, [late.undoing(), late])
    assert today.fate("B").status == "planned"


def test_a_driver_who_undoes_a_wrong_tap_after_a_replan_keeps_the_stop(tiny):
    today = tiny("ABC", TWO_TRIPS)
    (slip,) = today.taps("08:30 loaded B")
    send(today.office)
    today.office.undo_reports(MONDAY, [slip.id])
    assert (today.fate("B").status, today.fate("B").truck) == ("planned", "T1")


def test_a_late_tap_stands_though_the_car_has_since_gone_to_another_truck(tiny):
    today = tiny("ABC", TWO_TRIPS)
    today.send({"T1": "C", "T2": "AB"})
    today.taps("08:30 loaded A", truck="T1")
    assert (today.fate("A").truck, ("out_of_date", "plan") in today.alerts()) == ("T1", True)
    assert today.routes(on_the_board(today.day))["T2"] == "B"


def test_a_break_that_a_delay_overtook_is_still_owed(tiny):
    today = tiny("ABC", TWO_TRIPS, breaks=[Break(earliest="09:00", latest="09:40")])
    today.taps("08:10 arrived A", "09:30 loaded A")
    plan = on_the_board(today.day)
    assert (clock(plan.breaks_of("T1")[0].start), today.arrivals()["C"]) == ("10:30", "11:10")


def test_a_break_that_has_begun_is_finished_and_not_taken_again(tiny):
    today = tiny(["A", "B,08:00,20:00,"], {"T1": "A"}, breaks=[Break(earliest="08:30", latest="09:00")]).at("09:00")
    today.office.set_working(MONDAY, {"T2": False})
    plan = send(today.office).sent.plan
    assert ([rest.start for rest in plan.breaks_of("T1")], plan.carried[1].depart) == ([530], 560)


def test_two_trips_driven_stay_two_though_a_later_version_joins_them(tiny):
    today = tiny("ABC", TWO_TRIPS)
    today.taps("08:30 loaded A", "09:10 back A", "10:00 loaded C")
    today.send({"T1": "ABC"})
    assert [len(run.visits) for run in today.day.outcome.runs] == [1, 1]


def test_the_drivers_time_wins_over_the_offices(tiny):
    today = tiny("ABC", TWO_TRIPS).at("09:20")
    today.office.collected(MONDAY, [today.fate("A").id], when="now")
    today.taps("08:35 loaded A")
    assert today.fate("A").loaded == 515


@pytest.mark.parametrize(("left", "next_arrival", "rest"), [("09:55", "11:00", "09:25"), ("09:30", "11:00", "10:20")])
def test_a_short_break_counts_and_one_that_was_skipped_comes_later(tiny, left, next_arrival, rest):
    today = tiny("ABCD", {"T1": "AB C D"}, breaks=[Break(earliest="09:00", latest="09:40")])
    today.taps("09:10 back A", f"{left} left C")
    assert (today.arrivals()["D"], clock(today.day.outcome.rests["T1"][0].start)) == (next_arrival, rest)


def test_snow_and_a_new_window_reach_the_forecast_before_any_replan(tiny):
    today = tiny(["A", "B", "C,08:00,09:50,100"], TWO_TRIPS).at("08:30")
    today.office.set_slower(MONDAY, 100, from_now=True)
    assert (today.arrivals(), today.alerts()[0]) == ({"A": "08:10", "B": "08:50", "C": "10:10"}, ("late", "plan"))
    today.office.edit(today.fate("C").id, {"closes": "12:00"})
    assert today.alerts() == [("out_of_date", "plan")]


def test_the_clock_has_no_say_before_the_day(tiny):
    today = tiny("ABC", TWO_TRIPS)
    today.office.clock.set("12:00", DayKey(MONDAY.date.replace(day=7)))
    assert (on_the_board(today.day).problem.choices.locked, today.alerts()) == ((), [])


def something_happens(rng, today):
    office, dealer, truck = today.office, rng.choice("ABCDEF"), rng.choice(["T1", "T2"])
    kind = rng.choice(
        [*["left", "arrived", "loaded", "loaded", "failed", "back"], "heard", "broke", "repaired", "undo"]
    )
    if kind == "heard":
        office.heard_from(MONDAY, truck, rng.choice(answers(today.day, truck)))
    elif kind == "broke":
        where = rng.choice(answers(today.day, truck))
        office.out_of_service(MONDAY, truck, can_drive_home=rng.random() < 0.3, where=where)
    elif kind == "repaired":
        office.back_in_service(MONDAY, truck)
    elif kind == "undo":
        office.undo_reports(MONDAY, [report.id for report in today.day.reports if rng.random() < 0.2])
    else:
        today.taps(f"{clock(today.day.minute)} {Kind(kind)} {dealer}")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_whatever_is_reported_a_replan_is_valid_and_keeps_the_facts(tiny, seed):
    rng, now = random.Random(seed), 480
    cars = [f"{dealer},08:00,{rng.choice([11, 12, 16])}:30,{rng.choice(['', 100])}" for dealer in "ABCDEF"]
    today = tiny(cars, {"T1": "AB C", "T2": "D EF"}, breaks=[Break(earliest="09:00", latest="11:00")])
    for _round in range(4):
        for _report in range(rng.randrange(6)):
            something_happens(rng, today.at(clock(now := now + rng.choice([0, 3, 15, 30]))))
        for trip in filter(None, (run.trip for run in today.day.outcome.runs)):
            stops = [minute for stop in trip.visits for minute in (stop.arrive, stop.start, stop.leave)]
            assert (times := [trip.depart, *stops, trip.back, trip.done]) == sorted(times)
        facts = [(fate.status, fate.loaded, fate.ending and fate.truck) for fate in today.day.cars]
        day = today.office.send(today.office.plan(today.day, QUICK).result(), already_left=True)
        assert check_plan(day.sent.plan) == []
        assert [(fate.status, fate.loaded, fate.ending and fate.truck) for fate in day.cars] == facts
        for number, fate in enumerate(day.cars):
            assert fate.status != "collected" or day.sent.plan.truck_of(number) == fate.truck
            assert not fate.is_open or fate.truck or fate.offer or number in day.sent.plan.uncollected
