"""Release 1.0 wrote the file: three lists, each planned, and two changes to the last, of which one was undone."""

import shutil
from pathlib import Path

import pytest

from elv_core.intake.car_list.reading import read_cars
from elv_core.model.checker import check_plan
from elv_core.model.settings import Settings
from elv_core.storage import Store
from elv_core.workdays import DayKey, Workdays
from elv_core.workdays.links import day_path
from elv_core.workdays.older_work import Successor, adopt, successor
from elv_core.workdays.out_of_date import changed_since
from elv_core.workdays.summaries import Search
from tests.storage.first_release import old_lists, old_plans


@pytest.fixture
def workdays(tmp_path):
    shutil.copy(Path(__file__).with_name("saved-by-1.0.sqlite3"), tmp_path / "elv.sqlite3")
    adopt(workdays := Workdays(tmp_path))
    return workdays


@pytest.fixture
def store(workdays, tmp_path):
    return Store(tmp_path)


def test_each_old_plan_and_list_is_found_by_its_name_and_opens(workdays, store, tmp_path):
    adopt(workdays)
    assert (len(old_plans(store)), len(old_lists(store))) == (5, 3)
    for entry in old_plans(store):
        (found,) = workdays.find(Search(entry.name))
        old, versions = store.load_plan(entry.id), workdays.day(found.key).versions.values()
        (version,) = [version for version in versions if version.at == entry.saved_at]
        assert (version.plan.trips, version.plan.problem.choices) == (old.trips, old.problem.choices)
        assert (version.plan.cost.cash, check_plan(version.plan), found.sent) == (entry.cash, [], None)
    for entry in old_lists(store):
        (found,) = workdays.find(Search(entry.name))
        edits = [edit.saved for edit in workdays.day(found.key).entries if edit.kind == "list"]
        assert entry in edits
    assert list(tmp_path.glob("backups/*")), "a backup was made first"


def test_a_dated_plan_goes_to_the_day_that_it_served(workdays):
    (found,) = workdays.find(Search("Côté"))
    assert (str(found.key.date), found.name) == ("2026-03-03", "tuesday.csv")


def test_the_office_comes_back_to_its_plan_and_keeps_its_totals(workdays, store):
    store.start_new_office()
    settings, day = store.load_settings().value, workdays.day(DayKey(old_plans(store)[0].saved_at.date()))
    assert (settings, len(day.current.plan.problem.choices.locked)) == (Settings(), 1)
    assert (
        changed_since(day.current, read_cars(day.list_edit.saved.table).cars, settings, store.load_rates().value) == []
    )
    assert day.list_edit.name == "laval.csv"


def test_an_old_link_knows_of_a_newer_version(workdays, store):
    undone, on_screen, first, other_list, dated = (entry.id for entry in old_plans(store))
    assert [successor(workdays, plan) for plan in (on_screen, other_list, dated)] == [None] * 3
    assert [successor(workdays, plan) for plan in (first, undone)] == [Successor(None)] * 2
    day = workdays.day(DayKey(old_plans(store)[0].saved_at.date()))
    day = workdays.send(workdays.save_version(day, day.current.plan, "Changed"))
    assert successor(workdays, on_screen) == Successor(day_path(day))
