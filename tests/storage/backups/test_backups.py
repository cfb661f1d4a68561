"""Backing up and restoring, with kills, damage and a full disk."""

import datetime
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from elv_core.errors import InputError
from elv_core.folders import APP_FOLDER, DATABASE_NAME, home
from elv_core.storage.backups.copying import back_up
from elv_core.storage.backups.daily import BackupWatch, keep_daily_backup
from elv_core.storage.backups.places import choose_backup_folder, daily_backup, daily_backups, last_good_backup
from elv_core.storage.backups.restoring import restore
from elv_core.storage.database import Database, schema_version
from elv_core.storage.documents import Documents
from elv_core.storage.failures import StorageError
from elv_core.storage.migrations import MIGRATIONS

TODAY = datetime.date(2026, 12, 20)


@pytest.fixture
def database():
    Documents().put("note", "only", "first")
    return home() / DATABASE_NAME


@pytest.fixture
def backup(database, tmp_path):
    back_up(database, tmp_path / "copy.sqlite3")
    Documents().put("note", "only", "second")
    return tmp_path / "copy.sqlite3"


def note_in(file):
    with closing(sqlite3.connect(file)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        return connection.execute("SELECT body FROM documents WHERE kind = 'note'").fetchone()[0].strip('"')


def first_release(file):
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript((APP_FOLDER / "tests/storage/version-1.sql").read_text(encoding="utf-8"))
    return file


def dump(file):
    with closing(sqlite3.connect(file)) as connection:
        return schema_version(connection), list(connection.iterdump())


def test_a_restore_brings_the_backup_and_keeps_what_it_replaces(database, backup):
    kept = restore(backup, home())
    assert (note_in(database), note_in(kept), note_in(backup)) == ("first", "second", "first")


def test_a_backup_restores_on_a_new_machine(backup, tmp_path):
    (new := tmp_path / "new").mkdir()
    assert restore(backup, new) is None
    assert Documents(new).get("note", "only").value == "first"


@pytest.mark.parametrize("opened", [False, True])
def test_with_nothing_saved_no_file_is_written(tmp_path, opened):
    if opened:
        Documents()
    with pytest.raises(InputError, match="no saved work"):
        back_up(home() / DATABASE_NAME, tmp_path / "copy.sqlite3")
    assert [file.name for file in tmp_path.iterdir()] == ["home"]


def test_a_backup_overwrites_neither_the_work_nor_a_stranger(database, tmp_path):
    (letter := tmp_path / "letter.txt").write_text("Dear broker")
    for target in (database, letter, tmp_path, tmp_path / "missing" / "copy"):
        with pytest.raises(InputError):
            back_up(database, target)
    assert (letter.read_text(), note_in(database)) == ("Dear broker", "first")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda file: file.unlink(), "no file"),
        (lambda file: file.write_bytes(b""), "not a backup"),
        (lambda file: file.write_text("dealer,postal_code"), "not a backup"),
        (lambda file: sqlite3.connect(file).executescript("DROP TABLE documents").connection.close(), "not a backup"),
        (lambda file: sqlite3.connect(file).executescript("PRAGMA user_version = 99").connection.close(), "newer"),
        (lambda file: file.write_bytes(file.read_bytes()[:5000]), "damaged"),
    ],
)
def test_what_is_not_a_sound_backup_is_refused(database, backup, spoil, words):
    spoil(backup)
    with pytest.raises(InputError, match=words):
        restore(backup, home())
    assert note_in(database) == "second"


def test_a_backup_of_the_first_release_is_brought_up_to_date_and_left_as_it_was(database, tmp_path):
    before = dump(old := first_release(tmp_path / "old.sqlite3"))
    restore(old, home())
    assert (dump(database)[0], dump(old)) == (len(MIGRATIONS), before)
    assert Documents().get("column answer", "Qui").value == "dealer"


@pytest.mark.parametrize("remains", [b"", b"not a database" * 100])
def test_damage_names_the_last_good_backup_which_mends_it(database, backup, remains):
    database.write_bytes(remains)
    with pytest.raises(StorageError, match=r"damaged.*copy\.sqlite3.*restore"):
        Documents()
    kept = restore(backup, home())
    assert (note_in(database), kept.read_bytes() if kept else b"") == ("first", remains)


def test_damaged_work_never_replaces_a_good_backup(database, backup):
    Documents().put("filler", "only", "x" * 100_000)
    database.write_bytes(database.read_bytes()[:-20_000] + bytes(20_000))
    with pytest.raises(StorageError, match="damaged"):
        back_up(database, backup)
    assert note_in(backup) == "first"


def test_a_full_disk_says_so_and_names_the_last_good_backup(database, backup):
    with pytest.raises(StorageError, match=r"disk is full.*copy\.sqlite3"), Database(database).writing() as connection:
        connection.execute("PRAGMA max_page_count = 1")
        connection.execute("UPDATE documents SET body = hex(zeroblob(1000000))")
    assert note_in(database) == "second"


@pytest.mark.slow
def test_daily_backups_go_to_the_chosen_folder_and_are_thinned_with_age(database, tmp_path):
    (drive := tmp_path / "drive").mkdir()
    choose_backup_folder(home(), f'"{drive}"')
    (drive / "elv-notes.sqlite3").touch()
    for age in range(1, 800):
        (old := daily_backup(drive, TODAY - datetime.timedelta(age))).touch()
        os.utime(old, (0, 0))
    keep_daily_backup(home(), TODAY)
    ages = sorted((TODAY - date).days for date in daily_backups(drive).values())
    assert ages[:15] == list(range(15))
    assert (len(ages) < 40, ages[-1] > 700, (drive / "elv-notes.sqlite3").exists()) == (True, True, True)
    assert note_in(last_good_backup(home())) == "first"


def test_work_that_has_not_changed_is_not_backed_up_again(database):
    os.utime(database, (1, 1))
    keep_daily_backup(home(), TODAY)
    keep_daily_backup(home(), TODAY + datetime.timedelta(1))
    assert list(daily_backups(home() / "backups").values()) == [TODAY]


def killed_during(script, copy_number):
    """Run the script, and end its process with no clean-up once that copy has written part of its pages."""
    dying = f"""
import os, sqlite3, sys
from pathlib import Path
from elv_core.folders import home
class Dying(sqlite3.Connection):
    copies = 0
    def backup(self, target):
        Dying.copies += 1
        target.execute("PRAGMA cache_size = 1")
        super().backup(target, pages=200, progress=lambda *left: Dying.copies == {copy_number} and os._exit(9))
connect = sqlite3.connect
sqlite3.connect = lambda *args, **options: connect(*args, factory=Dying, **options)
{script}"""
    assert subprocess.call([sys.executable, "-c", dying], cwd=APP_FOLDER) == 9


@pytest.mark.slow
def test_a_kill_during_a_backup_leaves_the_earlier_one(database, backup):
    Documents().put("filler", "only", "x" * 3_000_000)
    script = (
        f"from elv_core.storage.backups.copying import back_up; back_up(Path({str(database)!r}), Path({str(backup)!r}))"
    )
    killed_during(script, 1)
    assert (note_in(backup), note_in(database)) == ("first", "second")


@pytest.mark.slow
@pytest.mark.parametrize("copy_number", [1, 2])
def test_a_kill_during_a_restore_leaves_the_work_as_it_was(database, tmp_path, copy_number):
    Documents().put("filler", "only", "x" * 3_000_000)
    back_up(database, backup := tmp_path / "copy.sqlite3")
    Documents().put("note", "only", "second")
    script = f"from elv_core.storage.backups.restoring import restore; restore(Path({str(backup)!r}), home())"
    killed_during(script, copy_number)
    assert note_in(database) == "second"


@pytest.mark.slow
def test_a_kill_during_a_migration_leaves_the_old_work_and_its_backup():
    before = dump(database := first_release(home() / DATABASE_NAME))
    script = """
from elv_core.storage import database
spilling = ("PRAGMA cache_size = 1", "UPDATE documents SET body = hex(zeroblob(1000000))", lambda _: os._exit(9))
database.MIGRATIONS += (spilling,)
database.Database(home() / "elv.sqlite3")"""
    killed_during(script, 0)
    assert dump(database) == dump(last_good_backup(home())) == before
    assert Documents().get("column answer", "Qui").value == "dealer"


def test_a_daily_backup_that_fails_is_told_with_the_last_good_one_until_one_works(database, backup, tmp_path):
    (drive := tmp_path / "drive").mkdir()
    choose_backup_folder(home(), str(drive))
    drive.rmdir()
    watch = BackupWatch(home())
    watch.try_now()
    assert str(drive) in watch.trouble()
    assert str(backup) in watch.trouble()
    drive.mkdir()
    watch.try_now()
    assert (watch.trouble(), len(daily_backups(drive))) == (None, 1)
