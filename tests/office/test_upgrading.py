"""The files in saved/ were written by the two releases that they are named after.

957525b: three lists, each planned, and two changes to the last, of which one was undone.
5664ba0: a Friday that is done; a Monday under way, with taps, an undone tap, a failure carried over, a breakdown, a car
added, one cancelled and one given to a broker; and a Tuesday whose list was edited after its draft. Beside it is what
that release printed and handed out.
5664ba0-second-thoughts: failures that were tried again, a car carried over and then left out, one added from a quote,
one added and undone, and one struck off its list after the draft.
"""

import datetime
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from starlette.applications import Starlette
from starlette.testclient import TestClient

from elv_core.model.checker import check_plan
from elv_core.model.settings import Settings
from elv_core.office import DayKey, Office, upgrading
from elv_core.office.days.doubts import out_of_date
from elv_core.office.days.links import day_path
from elv_core.office.days.record import ListReceived
from elv_core.office.days.search import Search
from elv_core.office.history.history_csv import history_csv
from elv_core.office.upgrading import Successor, successor, unreadable_plans
from elv_core.storage.dealer_book import load_book
from elv_core.web.links.routes import phone_routes
from tests.cli.test_commands import elv as elv
from tests.office.working import MONDAY, TUESDAY, WEDNESDAY, SetClock, alerts, carriers, fate, plan, statuses, upload
from tests.storage.first_release import old_lists, old_plans

SAVED = Path(__file__).with_name("saved")
RELEASED = json.loads((SAVED / "5664ba0.json").read_text(encoding="utf-8"))


def copied(release, home):
    home.mkdir(exist_ok=True)
    return shutil.copy(SAVED / f"{release}.sqlite3", home / "elv.sqlite3")


@pytest.fixture
def first(elv_home):
    copied("957525b", elv_home)
    return Office()


@pytest.fixture
def second(elv_home):
    copied("5664ba0", elv_home)
    return Office(clock=SetClock(datetime.datetime(2027, 3, 8, 12, 30)))


def test_each_old_plan_and_list_is_found_by_its_name_and_opens(first, elv_home):
    office, store = Office(), first.store
    assert (len(old_plans(store)), len(old_lists(store))) == (5, 3)
    for entry in old_plans(store):
        (found,) = office.find(Search(entry.name))
        old, versions = store.load_plan(entry.id), office.day(found.key).versions.values()
        (version,) = [version for version in versions if version.at == entry.saved_at]
        assert (version.plan.trips, version.plan.problem.choices) == (old.trips, old.problem.choices)
        assert (version.plan.cost.cash, check_plan(version.plan), found.sent) == (entry.cash, [], None)
    for entry in old_lists(store):
        (found,) = office.find(Search(entry.name))
        assert entry in [received.saved for received in office.day(found.key).all_of(ListReceived)]
    assert list(elv_home.glob("backups/*")), "a backup was made first"


def test_a_dated_plan_goes_to_the_day_that_it_served(first):
    (found,) = first.find(Search("Côté"))
    assert (str(found.key.date), found.name) == ("2026-03-03", "tuesday.csv")


def test_the_office_comes_back_to_its_plan_with_its_choices_and_its_rules(first):
    day = first.day(DayKey(old_plans(first.store)[0].saved_at.date()))
    assert (first.settings, out_of_date(day), day.last_of(ListReceived).name) == (Settings(), [], "laval.csv")
    (locked,) = day.current.plan.problem.choices.locked
    assert plan(first, day.key, whole_day=True).current.plan.problem.choices.locked == (locked,)


def test_an_old_link_knows_of_a_newer_version(first):
    undone, on_screen, earliest, other_list, dated = (entry.id for entry in old_plans(first.store))
    assert [successor(first, own) for own in (on_screen, other_list, dated)] == [None] * 3
    assert [successor(first, own) for own in (earliest, undone)] == [Successor(None)] * 2
    day = first.send(plan(first, DayKey(old_plans(first.store)[0].saved_at.date())), already_left=True)
    assert successor(first, on_screen) == Successor(day_path(day))


def test_a_plan_that_cannot_be_read_is_named_and_holds_up_no_other(elv_home):
    with closing(sqlite3.connect(copied("957525b", elv_home))) as connection, connection:
        (name,) = connection.execute("UPDATE plans SET body = '{' WHERE rowid = 1 RETURNING name").fetchone()
    days = Office().days_between(datetime.date.min, datetime.date.max)
    assert (unreadable_plans(Office()), sum(len(day.versions) for day in days)) == ([name], 4)


@pytest.mark.slow
def test_history_and_statements_are_as_the_release_printed_them(second, elv):
    assert elv("history", "--from", "2027-03-01", "--to", "2027-03-31")[1] == RELEASED["history"]
    assert elv("statement", "--month", "2027-03")[1] == RELEASED["statement"]


def test_a_day_under_way_goes_on_with_its_facts_and_choices(second):
    day, late = second.day(MONDAY), second.day(DayKey(datetime.date(2027, 3, 5))).car_ids[4]
    assert (out_of_date(day), alerts(second)[-1], len(load_book(second.store).sizes)) == ([], ("uncollected", late), 1)
    again = plan(second).current
    assert again.plan.problem.choices.trucks_out == {RELEASED["broken"]}
    assert (carriers(again)["Late"], carriers(again).keys()) == ("Sud", carriers(day.sent).keys())
    merge = upload(second, "Early", "Morning", "Noon", "Late", "Far", "Farther")
    assert (merge.new, merge.changed, statuses(second)["Walk-in"]) == ([], [], "planned")


def test_a_car_that_was_carried_over_is_one_car_and_an_edited_list_is_kept(second):
    assert statuses(second, TUESDAY) == dict.fromkeys(["Tuesday", "Morning", "Unplanned"], "planned")
    assert (fate(second, "Tuesday", TUESDAY).car.opens, out_of_date(second.day(TUESDAY))) == (9 * 60, ["the list"])
    second.undo_reports(MONDAY, [fate(second, "Morning").ending.id])
    assert (statuses(second)["Morning"], statuses(second, TUESDAY)["Morning"]) == ("planned", "moved")


def test_what_the_dispatcher_had_thought_better_of_stays_so(elv_home):
    copied("5664ba0-second-thoughts", elv_home)
    office = Office(clock=SetClock(datetime.datetime(2027, 3, 8, 9, 45)))
    tried_again, dropped = [fate(office, dealer) for dealer in ("Again", "Passed on")], fate(office, "Dropped")
    assert [own.is_open and (own.truck or own.offer.broker) for own in tried_again] == ["T3", "Sud"]
    assert (dropped.status, dropped.is_unsettled, alerts(office)) == ("failed", False, [])
    assert statuses(office, TUESDAY) == {"Quoted": "planned", "Dropped": "cancelled"}
    assert statuses(office, WEDNESDAY) == {"Kept": "planned", "Struck off": "cancelled", "Undone": "cancelled"}
    assert carriers(plan(office).current) == carriers(office.day(MONDAY).sent)


def test_links_still_open_and_a_tap_that_waited_on_a_phone_counts(second):
    day, queued = second.day(MONDAY), RELEASED["queued"]
    assert (day_path(day), second.truck_links(day)) == (RELEASED["day"], RELEASED["trucks"])
    phone = TestClient(Starlette(routes=phone_routes(lambda: second)))
    taps = [queued["tap"] | {"id": "queued-tap", "at": 0}]
    reply = phone.post(RELEASED["trucks"][queued["truck"]] + "/taps", json={"now": 60_000, "taps": taps}).json()
    assert (reply["saved"], reply["day"]["key"]) == (["queued-tap"], queued["phone_key"])
    assert (fate(second, "Noon").truck, fate(second, "Noon").loaded) == (queued["truck"], 12 * 60 + 29)


def test_an_upgrade_that_is_killed_goes_on_where_it_was(elv_home, monkeypatch):
    copied("5664ba0", elv_home)
    take = upgrading._take_last_list

    def until_monday(ledger, key, was_listed):
        if key == MONDAY:
            raise KeyboardInterrupt
        take(ledger, key, was_listed)

    with monkeypatch.context() as killing, pytest.raises(KeyboardInterrupt):
        killing.setattr(upgrading, "_take_last_list", until_monday)
        Office()
    assert history_csv(Office().days_between(datetime.date.min, datetime.date.max)) == RELEASED["history"]
