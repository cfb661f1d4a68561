import datetime
import json
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest

from elv_core.errors import ElvError, InputError
from elv_core.intake.car_list.reading import list_table
from elv_core.model.brokers import Rate, RateCard
from elv_core.model.checker import check_plan
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.storage import SaveConflict, SavedList, Store, codec, database
from tests.days import brute_force, car, random_day, tiny_day
from tests.storage.first_release import old_lists, old_plans, save_plan

INPUTS = Path(__file__).parents[1] / "intake" / "inputs"
CARD = RateCard((Rate("Nord", "H7", 60.0), Rate("Sud", "", 85.5)), frozenset({"Sud"}))


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def full_plan():
    cars = [car("Côté", date=datetime.date(2026, 3, 2), notes="=1+1"), car("B", postal_code="H7E 4P2"), car("C")]
    plan = Plan.of_routes(tiny_day(cars), {"T1": [(0,)]})
    choices = Choices({0: "T1"}, {1: "Nord"}, frozenset({0}), frozenset({2}), plan.trips, 600, frozenset({"T1"}))
    problem = replace(plan.problem, rates=CARD, choices=choices, warnings=("Far away",))
    shapes = {(3, 0): ((45.6, -73.7), (45.55, -73.6))}
    return Plan(problem, plan.trips, "best", 129.5, 0.25, shapes, fewest_uncollected=False)


def assert_same(plan, other):
    for field in fields(Plan):
        assert field.name == "problem" or getattr(plan, field.name) == getattr(other, field.name)
    for field in fields(Problem):
        assert field.name == "table" or getattr(plan.problem, field.name) == getattr(other.problem, field.name)
    for name in ("km", "exact_minutes", "source"):
        assert np.array_equal(getattr(plan.problem.table, name), getattr(other.problem.table, name))


def test_a_plan_reopens_the_same_after_prices_change(store, tmp_path):
    plan_id = save_plan(store, full_plan(), "Monday")
    store.save_rates(CARD.adjusted(None, percent=50), 0)
    assert_same(Store(tmp_path).load_plan(plan_id), full_plan())


@pytest.mark.parametrize("seed", range(12))
def test_random_plans_survive_strict_json(seed):
    plan = brute_force(random_day(seed, most_cars=4))
    assert_same(codec.plan_from_json(json.loads(json.dumps(codec.plan_to_json(plan), allow_nan=False))), plan)


def test_a_plan_that_is_not_there_gives_a_message(store):
    with pytest.raises(InputError, match="deleted"):
        store.load_plan("unknown")


def test_of_people_saving_at_once_one_wins_and_the_others_are_told(tmp_path):
    def save(trucks):
        try:
            return Store(tmp_path).save_settings(Settings().with_fleet({3: trucks}), 0) and trucks
        except SaveConflict:
            return None

    with ThreadPoolExecutor(6) as pool:
        (winner,) = filter(None, pool.map(save, range(3, 9)))
    assert Store(tmp_path).load_settings().value == Settings().with_fleet({3: winner})


def test_a_list_with_faults_is_kept_with_the_last_good_one():
    last_good = ("clean.csv", list_table(INPUTS / "clean.csv"))
    faulty = SavedList("today.csv", list_table(INPUTS / "four-faults.csv"), last_good)
    assert codec.from_json(json.loads(json.dumps(codec.to_json(faulty, SavedList))), SavedList) == faulty


def test_documents_are_kept_by_kind_and_name(store):
    for name in ("a%/1", "a%/2", "ab/1"):
        store.put("study", name, {"name": name})
    store.delete("study", "a%/2")
    assert store.names("study", "a%") == ["a%/1"]
    assert store.get("study", "ab/1").value == {"name": "ab/1"}
    assert store.get("other", "ab/1") is None


@pytest.mark.slow
def test_a_kill_in_mid_write_loses_nothing_that_was_saved(store, tmp_path):
    store.save_rates(CARD, 0)
    script = """
import sys, time
from pathlib import Path
from elv_core.storage.database import Database
with Database(Path(sys.argv[1])).writing() as connection:
    connection.execute("COMMIT")
    connection.executescript("PRAGMA cache_spill = ON; PRAGMA cache_size = 1; BEGIN")  # so that it reaches the file
    connection.execute("UPDATE documents SET body = hex(zeroblob(5000000))")
    print("writing", flush=True)
    time.sleep(600)
"""
    path = tmp_path / database.FILE_NAME
    command = [sys.executable, "-c", script, str(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parents[2]) as writer:
        said = writer.stdout.readline()
        size = path.stat().st_size
        writer.kill()
    assert (said, size > 1_000_000) == ("writing\n", True)
    assert Store(tmp_path).load_rates().value == CARD


def test_a_migration_runs_once_and_a_failed_one_changes_nothing(store, tmp_path, monkeypatch):
    store.save_rates(CARD, 0)
    shipped = database.MIGRATIONS
    monkeypatch.setattr(database, "MIGRATIONS", (*shipped, ("DELETE FROM documents", "NOT SQL")))
    with pytest.raises(ElvError):
        Store(tmp_path)
    monkeypatch.setattr(database, "MIGRATIONS", (*shipped, ("UPDATE documents SET version = version + 10",)))
    Store(tmp_path)
    assert Store(tmp_path).load_rates().version == 11
    monkeypatch.undo()
    with pytest.raises(ElvError, match="newer ELV Planner"):
        Store(tmp_path)


def test_a_damaged_file_gives_a_message_and_is_left_alone(tmp_path):
    path = tmp_path / database.FILE_NAME
    path.write_text("not a database" * 100)
    with pytest.raises(ElvError, match="backup"):
        Store(tmp_path)
    assert path.read_text() == "not a database" * 100


def test_a_database_of_schema_version_1_still_opens(tmp_path):
    """Every later release must pass this. Never regenerate the fixture: add one for each new version."""
    with closing(sqlite3.connect(tmp_path / database.FILE_NAME)) as connection:
        connection.executescript(Path(__file__).with_name("version-1.sql").read_text(encoding="utf-8"))
    store = Store(tmp_path)
    (entry,) = old_plans(store)
    plan = store.load_plan(entry.id)
    assert_same(plan, full_plan())
    assert (entry.name, plan.cost.cash, check_plan(plan)) == ("Monday", 130, [])
    assert [truck.capacity for truck in store.load_settings().value.trucks] == [3, 3, 2, 1]
    assert store.load_rates().value == CARD
    assert store.column_answers() == {"Qui": "dealer"}
    (saved,) = old_lists(store)
    assert (saved.table.rows[0].cells[1], saved.last_good[1].rows[0].cells[1]) == ("H7E 9Z", "H7E 9Z9")
