"""A day's versions, trucks, links and solves."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from itertools import permutations

import pytest

from elv_core.dispatch import decisions
from elv_core.errors import InputError, RoadError, SolverError
from elv_core.jobs import Job
from elv_core.language import speaking
from elv_core.model.brokers import Rate, RateCard
from elv_core.model.checker import check_plan
from elv_core.model.settings import Settings, Truck, Yard
from elv_core.office import Conflict, DayKey, Office, processes
from elv_core.office.days import verbs
from elv_core.office.days.doubts import out_of_date
from elv_core.office.days.lineup import yard_key
from elv_core.office.days.record import described
from elv_core.office.days.search import Search
from tests.office.working import (
    MONDAY,
    QUICK,
    SETTINGS,
    TUESDAY,
    USUAL,
    alerts,
    carriers,
    fate,
    new_office,
    plan,
    send,
    statuses,
    upload,
)
from tests.ports import free_port

LAVAL, NORTH, SOUTH = (DayKey(MONDAY.date, yard) for yard in ("Laval", "North", "South"))
THREE_YARDS = SETTINGS.changed(
    yards=[Yard(), Yard(name="North"), Yard(name="South")],
    trucks=[Truck(name="T1"), Truck(name="T2", km_cost=9), Truck(name="N1", yard="North")],
)


@pytest.fixture
def yards(tmp_path):
    return new_office(tmp_path, THREE_YARDS)


def working(office, key):
    return [truck.name for truck in office.day(key).settings.working_trucks]


def change_settings(office, **changes):
    saved = office.store.load_settings()
    office.store.save_settings(saved.value.changed(**changes), saved.version)


def test_a_version_is_read_back_with_who_and_why_in_the_readers_language(office):
    upload(office, *USUAL)
    plan(office.as_person("ann@example.com"))
    version = Office().day(MONDAY).current
    assert (version.number, version.who, f"{version.at:%H:%M %Z}") == (1, "ann@example.com", "07:00 EST")
    with speaking("pseudo"):
        assert str(version.why) == "⟦Planned⟧"


def test_looking_at_a_day_writes_nothing(office):
    stamp = office.stamp()
    assert (office.day(MONDAY).current, office.alerts(office.day(MONDAY)), office.find()) == (None, [], [])
    assert office.stamp() == stamp


def test_today_is_the_yards_and_not_the_servers(office):
    office.clock.moment = office.now().replace(hour=23)
    change_settings(office, time_zone="Europe/Paris")
    assert (office.today(), office.day(TUESDAY).minute, office.day(MONDAY).is_past) == (TUESDAY.date, 5 * 60, True)


def test_of_changes_made_at_once_by_three_offices_one_is_saved(sent):
    seen = sent.day(MONDAY)

    def change(car):
        try:
            own = Office(clock=sent.clock)
            return (
                own.decide(seen, lambda now: decisions.give_to_broker(now, car), f"Car {car}", QUICK)
                .result()
                .current.why
            )
        except Conflict as refusal:
            return refusal

    with ThreadPoolExecutor(3) as pool:
        outcomes = list(pool.map(change, range(3)))
    (saved,) = [outcome for outcome in outcomes if isinstance(outcome, str)]
    assert all(saved in str(outcome) for outcome in outcomes)
    assert list(sent.day(MONDAY).versions) == [1, 2]


def test_a_day_has_one_solve_at_a_time_and_one_whose_process_died_is_told_of(sent, monkeypatch):
    Office(clock=sent.clock, submit=lambda work, task: Job(work)).plan(sent.day(MONDAY), why="Never ends")
    with pytest.raises(Conflict, match="Never ends"):
        plan(sent)
    monkeypatch.setattr(processes, "_name_of", lambda process: f"{process.pid}@0")
    assert alerts(sent) == [("cut_short", None)]
    sent.dismiss(MONDAY, *sent.day(MONDAY).open_solves)
    assert (alerts(sent), plan(sent).current.number) == ([], 2)


@pytest.mark.parametrize(("raised", "shown"), [(RoadError("No roads."), RoadError), (KeyError(), SolverError)])
def test_a_solve_that_fails_says_so_and_frees_the_day(sent, monkeypatch, raised, shown):
    def failing(channel, request):
        raise raised

    with monkeypatch.context() as broken, pytest.raises(shown):
        broken.setattr(verbs, "plan_the_day", failing)
        plan(sent)
    assert (sent.solves, sent.day(MONDAY).open_solves, plan(sent).current.number) == ({}, [], 2)


def test_nobody_sends_a_version_that_they_have_not_seen_and_one_sent_twice_is_sent_once(sent):
    seen = plan(sent)
    last = plan(sent)
    with pytest.raises(Conflict):
        sent.send(seen)
    sent.send(last)
    assert [version.number for version in sent.send(last).sent_versions] == [1, 3]


def test_undo_returns_to_the_version_sent_and_beyond_it_makes_a_new_one(sent):
    first = sent.day(MONDAY).sent
    sent.send(sent.decide(sent.day(MONDAY), lambda now: decisions.give_to_broker(now, 3), "Gave", QUICK).result())
    day = sent.undo(plan(sent))
    assert (day.current.number, day.is_draft) == (2, False)
    day = sent.undo(day)
    assert (day.current.number, carriers(day.current), day.can_undo) == (4, carriers(first), False)
    assert not day.wishes.choices.on_broker


def test_the_cheapest_plan_beside_a_steady_one_can_be_taken(sent):
    with pytest.raises(InputError, match="No cheaper"):
        sent.take_cheapest(sent.day(MONDAY))
    change_settings(sent, rules=SETTINGS.rules.changed(move_price=5000, broker_surcharge=-290))
    steady = plan(sent).current
    assert sent.take_cheapest(sent.day(MONDAY)).result().current.plan.cost.total < steady.plan.cost.total


def test_versions_share_their_table(sent):
    def parts():
        with closing(sqlite3.connect(sent.store.database.path)) as connection:
            return connection.execute("SELECT count(*) FROM parts").fetchone()[0]

    before = parts()
    sent.arrange(sent.day(MONDAY), lambda now: decisions.lock(now, now.trips[-1]), "Locked").result()
    assert parts() - before == 1


@pytest.mark.parametrize("words", ["cote", "ABC123", "2027-03-09", "civic", "st-77"])
def test_a_day_is_found_by_its_date_or_a_car(sent, words):
    car = {"dealer": "Garage Côté", "postal_code": "H7P 5H5", "plate": "ABC 123", "vehicle": "Honda Civic"}
    sent.add_car(TUESDAY, car | {"reference": "ST77"})
    assert [summary.key for summary in sent.find()] == [TUESDAY, MONDAY]
    assert ([summary.key for summary in sent.find(Search(words))], sent.count(Search(words))) == ([TUESDAY], 1)


def test_each_changed_input_is_named_and_a_language_or_a_contact_is_none(sent):
    change_settings(sent, trucks=[truck.changed(language="fr", phone="5145550101") for truck in SETTINGS.trucks])
    sent.store.save_rates(sent.rates.with_language("Nord", "fr"), 1)
    assert out_of_date(sent.day(MONDAY)) == []
    sent.cancel([fate(sent, "Late").id])
    sent.set_working(MONDAY, {"T1": False})
    sent.store.save_rates(RateCard((Rate("Broker", "H", 50),)), 2)
    assert out_of_date(sent.day(MONDAY)) == ["the list", "the trucks", "the broker prices"]


def test_an_office_with_one_yard_has_one_day_a_date():
    assert (yard_key(Settings(), "laval"), yard_key(THREE_YARDS, "laval")) == ("", "Laval")
    with pytest.raises(InputError, match="Laval, North or South"):
        yard_key(THREE_YARDS, "West")


def test_trucks_that_are_off_come_back_before_any_is_hired_and_no_two_yards_hire_one_name(yards):
    yards.set_count(LAVAL, 3, 1)
    assert (working(yards, LAVAL), working(yards, replace(LAVAL, date=TUESDAY.date))) == (["T1"], ["T1", "T2"])
    yards.set_count(LAVAL, 3, 3)
    yards.set_count(NORTH, 3, 2)
    assert (working(yards, LAVAL), working(yards, NORTH)) == (["T1", "T2", "T3"], ["N1", "T4"])
    assert yards.day(LAVAL).settings.trucks[-1].km_cost == 9


def test_a_lent_truck_works_in_one_yard_until_it_is_given_back(yards):
    def lend(key, works):
        yards.set_working(key, {"T2": works})
        return [key.yard for key in (LAVAL, NORTH, SOUTH) if "T2" in working(yards, key)]

    assert [lend(NORTH, True), lend(SOUTH, True), lend(SOUTH, False)] == [["North"], ["South"], ["Laval"]]
    assert [lend(NORTH, True), lend(LAVAL, True)] == [["North"], ["Laval"]]


def test_a_truck_is_in_one_plan_a_date(yards):
    upload(yards, "Early", key=LAVAL)
    upload(yards, "Late")
    plan(yards, LAVAL)
    with pytest.raises(InputError, match="T1 has trips that day in the plan for Laval"):
        yards.set_working(NORTH, {"T1": True})
    yards.set_working(MONDAY, {"N1": False})
    with pytest.raises(InputError, match="T1 already has trips"):
        plan(yards)


def test_a_car_moved_to_another_yard_outlasts_its_lists_and_the_yards_new_name(yards):
    upload(yards, "Early", "Late", key=LAVAL)
    yards.move([fate(yards, "Late", LAVAL).id], NORTH)
    upload(yards, "Early", "Late", key=LAVAL)
    upload(yards, "New", key=NORTH)
    send(yards, NORTH)
    change_settings(
        yards,
        yards=[Yard(), Yard(name="Nord"), Yard(name="South")],
        trucks=[*THREE_YARDS.trucks[:2], Truck(name="N1", yard="Nord")],
    )
    renamed = yards.day(replace(NORTH, yard="Nord"))
    assert (carriers(renamed.sent), out_of_date(renamed)) == ({"Late": "N1", "New": "N1"}, [])
    assert statuses(yards, LAVAL) == {"Early": "planned", "Late": "moved"}
    with pytest.raises(InputError, match="West"):
        yards.move(renamed.car_ids, replace(NORTH, yard="West"))


def test_a_name_that_is_given_to_another_truck_takes_none_of_the_first_ones_past(sent):
    sent.set_working(MONDAY, {"T2": False})
    send(sent)
    change_settings(sent, trucks=[Truck(name="T2")])
    change_settings(sent, trucks=[Truck(name="T1")])
    assert (sent.day(MONDAY).sent.busy_trucks, working(sent, MONDAY)) == (("T1 (2)",), [])


def test_a_new_office_starts_with_the_road_rules():
    assert Office().settings == Settings().with_usual_road_rules()


def test_a_solve_that_cannot_be_handed_to_a_worker_frees_the_day(sent):
    def no_worker(work, task):
        raise OSError("no more processes")

    with pytest.raises(OSError, match="no more processes"):
        Office(clock=sent.clock, submit=no_worker).plan(sent.day(MONDAY))
    assert (sent.day(MONDAY).open_solves, plan(sent).current.number) == ([], 2)


def test_planning_again_settles_a_solve_that_a_restart_cut_short(sent, monkeypatch):
    Office(clock=sent.clock, submit=lambda work, task: Job(work)).plan(sent.day(MONDAY))
    monkeypatch.setattr(processes, "_name_of", lambda process: f"{process.pid}@0")
    assert (plan(sent).open_solves, alerts(sent)) == ([], [("not_sent", None)])


def test_a_day_is_planned_on_estimates_when_its_road_server_is_down(office):
    change_settings(office, travel=SETTINGS.travel.changed(source="osrm", osrm_url=f"http://127.0.0.1:{free_port()}"))
    upload(office, *USUAL)
    with pytest.raises(RoadError):
        plan(office)
    assert plan(office, on_estimate=True).current.plan.problem.table.source == "estimate"


def test_a_second_travel_table_needs_only_the_cars_still_to_collect(office):
    def table(km, *places):
        return "\n".join(["from,to,km,minutes", *(f"{a},{b},{km},{km}" for a, b in permutations(places, 2))]).encode()

    upload(office, "Early")
    office.send(plan(office, matrix=table(10, "Laval", "Early")))
    office.clock.set("11:00")
    office.collected(MONDAY, [fate(office, "Early").id])
    upload(office, "Late", "New", whole=False)
    made = plan(office, matrix=table(7, "Laval", "Late", "New")).current.plan
    assert [made.problem.table.km[-1, car] for car in range(3)] == [10, 7, 7]
    assert (len(made.carried), check_plan(made)) == (3, [])


def test_the_days_record_says_what_each_entry_did(sent):
    sent.set_working(MONDAY, {"T2": False})
    sent.undo(plan(sent))
    said = {str(described(entry)) for entry in sent.day(MONDAY).entries}
    assert said >= {
        "The list was changed (07:00).",
        "Version 1 was sent (07:00).",
        "The day’s trucks were changed (07:00).",
        "Version 2 was undone (07:00).",
    }


def test_before_anything_is_sent_a_tick_goes_to_the_drafts_carrier(office):
    upload(office, *USUAL)
    draft = carriers(plan(office).current)
    office.collected(MONDAY, [fate(office, dealer).id for dealer in ("Early", "Far")])
    assert (fate(office, "Early").truck, fate(office, "Far").offer.broker) == (draft["Early"], "Nord")
