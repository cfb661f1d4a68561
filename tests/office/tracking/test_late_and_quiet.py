"""What the dispatcher is told of trucks that are late, slow or quiet, and what following it does."""

from dataclasses import replace

import pytest

from elv_core.dispatch import decisions
from elv_core.errors import InputError
from elv_core.office.days.standing import on_the_board
from elv_core.office.days.verbs import OutOfDate
from elv_core.office.tracking.answers import answers
from tests.office.working import MONDAY, QUICK, plan, send

LONG_DAY = {"T1": "AB CD EF GH IJ KL"}  # a trip every 90 minutes


def test_a_delay_flags_a_later_window_and_the_replan_sends_another_truck(tiny):
    today = tiny(["A", "B", "C,08:00,09:50,100"], {"T1": "AB C"})
    today.taps("08:10 arrived A", "09:10 loaded A")
    assert today.alerts() == [("late", "plan")]
    assert today.routes(plan(today.office).current.plan) == {"T1": "AB", "T2": "C"}
    assert today.alerts() == [("late", "send"), ("not_sent", "send")]
    today.office.send(today.day)
    assert today.alerts() == []


def test_a_car_that_a_truck_under_way_will_surely_miss_is_rescued(tiny):
    today = tiny(["A", "B", "C,08:00,09:30,"], {"T1": "ABC"})
    today.taps("08:00 left A", "09:10 loaded A")
    assert today.alerts() == [("late", "plan")]
    assert today.routes(send(today.office).sent.plan) == {"T1": "AB", "T2": "C"}


def test_a_truck_that_may_just_make_it_keeps_the_car_and_the_dealer_is_rung(tiny):
    today = tiny(["A", "B", "C,08:00,09:30,"], {"T1": "ABC"})
    today.taps("08:00 left A", "08:58 loaded A")
    assert today.alerts() == [("late", "call_dealer")]
    assert today.routes(send(today.office).sent.plan) == {"T1": "ABC"}


def test_a_car_that_a_quiet_driver_may_have_is_given_away_only_on_his_word(tiny):
    today = tiny(["A", "B", "C", "D", "E", "F,08:00,12:10,"], {"T1": "AB CD EF"})
    today.taps("09:10 loaded A")
    assert ("late", "call_driver") in today.at("11:45").alerts()
    assert today.routes(plan(today.office).current.plan) == {"T1": "AB CD EF"}
    today.office.undo(today.day)
    today.says("Unloading the 09:30 trip")
    assert today.alerts() == [("late", "plan")]
    assert plan(today.office).current.plan.truck_of(5) is not None


def test_a_delay_spends_the_margin_of_a_car_that_no_broker_could_take(tiny):
    today = tiny(["A,08:00,20:00,", "B,08:00,09:40,100"], {"T1": "A B"}, margin_minutes=30)
    today.office.set_working(MONDAY, {"T2": False})
    today.taps("08:55 loaded A")
    assert today.routes(send(today.office).sent.plan) == {"T1": "A B"}


def test_a_long_silence_asks_for_a_call_and_an_answer_ends_it(tiny):
    today = tiny("ABCDEFGHIJKL", LONG_DAY)
    today.taps("08:30 loaded A")
    assert today.at("09:55").alerts() == []
    (alert,) = today.office.alerts(today.at("10:15").day)
    assert (alert.text, alert.action, alert.truck) == ("T1 not heard from since 08:30.", "call_driver", "T1")
    assert "0101" in alert.phone
    assert [answer.words for answer in answers(today.day, "T1") if answer.is_expected] == ["At D"]
    said = today.says("On the way to C")
    assert (today.alerts(), today.arrivals()["C"], today.day.outcome.last_heard) == ([], "10:20", {"T1": 615})
    assert [fate.status for fate in today.day.cars].count("collected") == 1
    today.office.undo_reports(MONDAY, [report.id for report in said])
    assert (today.alerts(), today.arrivals()["C"]) == ([("not_heard_from", "call_driver")], "09:40")


def test_a_driver_who_did_not_answer_is_tried_again_in_an_hour(tiny):
    today = tiny("ABCDEFGHIJKL", LONG_DAY)
    today.taps("08:30 loaded A")
    today.at("10:15").says("No answer")
    assert (today.at("11:10").alerts(), today.day.outcome.last_heard) == ([], {"T1": 510})
    assert today.at("11:15").alerts() == [("not_heard_from", "call_driver")]


def test_an_office_whose_drivers_never_tap_is_not_asked_to_ring_them(tiny):
    assert tiny("ABCDEFGHIJKL", LONG_DAY).at("13:00").alerts() == []


def test_an_answer_frees_a_trip_that_an_earlier_version_took_as_made(tiny):
    today = tiny("ABCD", {"T1": "AB CD"}).at("09:45")
    send(today.office)
    today.says("At B")
    assert [trip.load for trip in on_the_board(today.day).problem.choices.locked] == [(0, 1)]


def test_a_second_answer_at_once_mends_the_first(tiny):
    today = tiny("ABCDEFGHIJKL", LONG_DAY).at("10:15")
    wrong, right = today.answer("Coming back from the 09:30 trip"), today.answer("On the way to C")
    for answer in (wrong, right):
        today.office.heard_from(MONDAY, "T1", answer)
    assert today.arrivals()["C"] == "10:20"


def test_a_draft_is_overtaken_once_a_trip_that_it_changes_is_due(tiny):
    today = tiny(["A", "B,15:00,20:00,100"], {"T1": "A"}).at("12:00")
    today.office.decide(today.day, lambda now: decisions.keep_off_brokers(now, 1), "Took", QUICK).result()
    assert (today.alerts(), today.at("15:05").alerts()) == ([("not_sent", "send")], [("in_the_past", "plan_from_now")])


def test_a_draft_that_waited_is_not_sent_once_the_driver_may_have_a_car_that_it_gives_away(tiny):
    today = tiny(["A", "B,15:00,20:00,100"], {"T1": "A B"}).at("14:49")
    today.office.decide(today.day, lambda now: decisions.give_to_broker(now, 1), "Gave", QUICK).result()
    with pytest.raises(OutOfDate, match="where the trucks are"):
        today.at("14:59").office.send(today.day)


def test_a_car_left_out_of_a_draft_is_planned_again_once_its_trip_has_left(tiny):
    today = tiny(["A,08:00,20:00,", "B,15:00,15:10,"], {"T1": "A B"}).at("14:49")
    today.office.set_working(MONDAY, {"T2": False})
    today.office.set_slower(MONDAY, 200, from_now=True)
    assert plan(today.office).current.plan.uncollected == (1,)
    today.office.set_slower(MONDAY, 0)
    assert ("uncollected", "plan") in today.at("14:52").alerts()


def test_any_tap_is_a_word_from_the_driver_even_one_that_he_takes_back(tiny):
    today = tiny("ABCDEFGHIJKL", LONG_DAY)
    (slip,) = today.taps("08:15 failed A")
    today.at("10:30").office.report(MONDAY, [replace(slip.undoing(), by_phone=True)])
    assert (today.day.outcome.last_heard, today.alerts()) == ({"T1": 630}, [])


SLOW = ("08:00 left {0}", "08:14 arrived {0}", "08:42 loaded {0}", "08:56 arrived {1}", "09:24 loaded {1}")


def test_trucks_that_run_slow_together_set_the_pace_and_the_plan_can_take_it(tiny):
    today = tiny("ABCDEFGH", {"T1": "AB CD", "T2": "EF GH"})
    for line in SLOW:
        today.taps(line.format("A", "B"), line.format("E", "F"))
    pace = today.day.outcome.pace
    assert (round(pace.factor, 2), today.alerts()) == (1.4, [("slow_day", "plan_slower")])
    assert (today.arrivals()["C"], "about 84 minutes" in pace.words) == ("10:20", True)
    today.office.send(today.office.plan_at_pace(today.day, QUICK).result())
    assert (today.day.lineup.slower_percent, today.alerts()) == (pace.slower_percent, [])
    with pytest.raises(InputError, match="no longer running slower"):
        today.office.plan_at_pace(today.day)


def test_one_slow_truck_does_not_slow_the_other(tiny):
    today = tiny("ABCDEFGH", {"T1": "AB CD", "T2": "EF GH"})
    today.taps("08:00 left E", "08:10 arrived E", "08:30 loaded E")
    today.taps(*(line.format("A", "B") for line in SLOW))
    assert (today.day.outcome.pace, today.arrivals()["G"]) == (None, "09:40")
