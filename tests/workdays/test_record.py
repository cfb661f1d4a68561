import datetime
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from elv_core.errors import InputError
from elv_core.language import _, speaking
from elv_core.model.plan import Plan
from elv_core.workdays import DayConflict, DayKey, Report, Workdays
from elv_core.workdays.links import revoke_truck_secret, truck_of_secret, truck_secrets
from elv_core.workdays.summaries import Search
from elv_core.workdays.versions import Planned
from tests.days import car, tiny_day

MONDAY = DayKey(datetime.date(2026, 3, 2))


def plan_of(*loads, cars=None):
    return Plan.of_routes(tiny_day(cars), {"T1": loads})


@pytest.fixture
def workdays(tmp_path):
    return Workdays(tmp_path)


@pytest.fixture
def planned(workdays):
    return workdays.save_version(workdays.day(MONDAY), plan_of((0, 1, 2)), _("Planned"), who="ann@example.com")


def test_a_version_is_read_back_with_who_and_why_in_the_readers_language(planned, tmp_path):
    version = Workdays(tmp_path).day(MONDAY).current
    assert (version.number, version.who, version.plan.routes) == (1, "ann@example.com", {"T1": [(0, 1, 2)]})
    with speaking("pseudo"):
        assert str(version.why) == "⟦Planned⟧"


def test_looking_at_a_day_writes_nothing(workdays):
    assert (workdays.day(MONDAY).current, workdays.stamp(MONDAY), workdays.find()) == (None, 0, [])


def test_of_changes_made_at_once_one_is_saved_and_the_others_are_shown_it(workdays, planned):
    def change(car):
        try:
            return workdays.save_version(planned, plan_of((car,)), f"Only {car}").current.why
        except DayConflict as refusal:
            return refusal

    with ThreadPoolExecutor(3) as pool:
        outcomes = list(pool.map(change, range(3)))
    (saved,) = [outcome for outcome in outcomes if isinstance(outcome, str)]
    assert all(saved in str(outcome) for outcome in outcomes)
    assert list(workdays.day(MONDAY).versions) == [1, 2]


def test_nobody_sends_a_version_that_they_have_not_seen(workdays, planned):
    workdays.save_version(planned, plan_of((0,)), "Changed")
    with pytest.raises(DayConflict):
        workdays.send(planned)


def test_a_version_sent_twice_is_sent_once(workdays, planned):
    workdays.send(planned)
    assert len(workdays.send(planned).sendings) == 1


def test_undo_returns_to_the_version_sent_and_beyond_it_makes_a_new_one(workdays, planned):
    day = workdays.send(workdays.save_version(planned, plan_of((0, 1)), "Second"))
    day = workdays.save_version(day, plan_of((0,)), "Third")
    assert (day.sent.number, day.is_draft) == (2, True)
    day = workdays.undo(day)
    assert (day.current.number, day.is_draft) == (2, False)
    day = workdays.undo(day)
    assert (day.current.number, day.current.plan.routes, day.can_undo) == (4, {"T1": [(0, 1, 2)]}, False)


def test_a_report_counts_once_and_never_stands_in_a_versions_way(workdays, planned):
    tap = Report(id="tap-1", body={"what": "loaded"}, car_id=1, who="T1")
    assert (workdays.report(MONDAY, [tap, tap]), workdays.report(MONDAY, [tap])) == (1, 0)
    (report,) = workdays.save_version(planned, plan_of((0,)), "Changed").reports
    assert (report.body, report.who) == ({"what": "loaded"}, "T1")


def test_cars_keep_their_ids_through_an_edited_list(workdays):
    cars = [car("A"), car("B", vin="1"), car("Côté Auto", postal_code="H7E 4P2"), car("D"), car("D")]
    day = workdays.save_version(workdays.day(MONDAY), plan_of(cars=cars), "Planned")
    workdays.report(MONDAY, [Report(id="tap", body={}, car_id=5)])
    edited = [car("D"), replace(cars[2], dealer="Cote Autos"), car("B", vin="2"), car("A", opens=600)]
    day = workdays.save_version(day, Planned(plan_of(cars=edited), listed=4), "Planned again")
    assert day.current.car_ids == (5, 3, 6, 1)


def test_a_truck_is_in_one_plan_a_date(workdays, planned):
    other_yard = workdays.day(replace(MONDAY, yard="North"))
    with pytest.raises(InputError, match="T1 already has trips"):
        workdays.save_version(other_yard, plan_of((0,)), "Planned")
    workdays.undo(planned)
    assert workdays.save_version(other_yard, plan_of((0,)), "Planned").booked_trucks == {"T1"}


def test_versions_share_their_table_and_shapes(workdays):
    shapes = {(3, 0): ((45.6, -73.7), (45.55, -73.6))}

    def parts_after(day, load):
        day = workdays.save_version(day, replace(plan_of(load), shapes=shapes), "Planned")
        with closing(sqlite3.connect(workdays.database.path)) as connection:
            return day, connection.execute("SELECT count(*) FROM parts").fetchone()[0]

    day, first = parts_after(workdays.day(MONDAY), (0,))
    day, second = parts_after(day, (0, 1))
    assert (second - first, day.current.plan.shapes) == (1, shapes)


@pytest.mark.parametrize("words", ["cote", "ABC123", "2026-03-03", "civic", "st-77"])
def test_a_day_is_found_by_its_date_or_a_car(workdays, planned, words):
    tuesday = DayKey(datetime.date(2026, 3, 3))
    cars = [car("Garage Côté", plate="ABC 123", vehicle="Honda Civic", reference="ST77")]
    workdays.send(workdays.save_version(workdays.day(tuesday), plan_of((0,), cars=cars), "Planned"))
    assert [summary.key for summary in workdays.find()] == [tuesday, MONDAY]
    (found,) = workdays.find(Search(words))
    assert (found.key, found.sent, found.figures.cash, workdays.count(Search(words))) == (tuesday, 1, 70, 1)


def test_a_trucks_secret_holds_until_it_is_revoked(workdays, planned):
    secret = truck_secrets(workdays, MONDAY, ["T1"])["T1"]
    assert truck_secrets(workdays, MONDAY, ["T1", "T2"])["T1"] == secret
    assert truck_of_secret(workdays, secret) == (MONDAY, "T1")
    revoke_truck_secret(workdays, MONDAY, "T1")
    assert truck_of_secret(workdays, secret) is None
    assert workdays.linked(planned.link).key == MONDAY
