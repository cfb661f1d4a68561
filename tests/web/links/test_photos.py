import datetime
import io
import secrets
import shutil

import pytest
from PIL import Image

from elv_core.office import Office, photos
from elv_core.office.days.links import Holder
from elv_core.storage.backups.copying import back_up
from elv_core.storage.backups.daily import keep_daily_backup
from elv_core.storage.backups.places import choose_backup_folder, daily_backup
from elv_core.storage.backups.restoring import restore
from tests.office.working import MONDAY
from tests.web.links.sent_day import picture, post, tap


@pytest.fixture
def loaded(client, link):
    return post(client, link, tap("loaded", 0, at=0), now=0)["saved"][0]


@pytest.fixture
def upload(client, link, loaded):
    def send(content=None, by=link, **query):
        query = {"tap": loaded, "kind": "photo", "name": secrets.token_hex(12), **query}
        return client.post(f"{by}/photos", params=query, content=picture() if content is None else content).status_code

    return send


def saved(office):
    return [photo for own in office.photos_of(office.day(MONDAY)).values() for photo in own]


def test_a_photo_is_kept_upright_small_and_bare(office, upload):
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "SecretCamera"  # turned a quarter, and the maker
    stamp = office.stamp()
    assert upload(picture((3000, 2000), exif=exif, comment="SecretNote") + b"SecretTail") == 200
    (photo,) = saved(office)
    assert Image.open(io.BytesIO(photo.jpeg())).size == (853, 1280)
    assert b"Secret" not in photo.jpeg()
    assert photo.label == "Photo, T1, 07:00"
    assert office.stamp() != stamp


def test_three_photos_and_a_signature_and_one_sent_twice_counts_once(office, upload):
    assert [upload(name="a" * 24), upload(name="a" * 24), upload(), upload(), upload()] == [200] * 4 + [400]
    assert [upload(picture(form="PNG"), kind="signature") for _each in range(2)] == [200, 400]
    assert [photo.kind for photo in saved(office)] == ["photo"] * 3 + ["signature"]


def test_what_is_too_large_or_no_picture_is_refused(office, upload, elv_home):
    assert upload(b"x" * (photos.MOST_BYTES + 1)) == 413
    for content in (b"", b"<svg/>", picture()[:400], picture(form="GIF"), picture((4100, 4000), "PNG")):
        assert upload(content) == 400
    assert upload(name="../../elv") == upload(kind="film") == upload(tap="unknown") == upload(day="unknown") == 400
    assert not list(elv_home.rglob("*.jpg"))


def test_no_link_adds_to_anothers_car_or_opens_any_photo(client, office, link, upload):
    upload(name=(name := "b" * 24))
    others = [office.lasting_path(Holder(*who)) for who in (("truck", "T2"), ("broker", "Nord"))]
    for other in others:
        assert upload(by=other) == 400
        assert name not in client.get(other).text
    (own,) = post(client, others[0], tap("loaded", 3))["saved"]
    assert upload(picture((9, 9)), by=others[0], tap=own, name=name) == 400
    for path in (link, *others):
        for address in (f"{path}/photos?name={name}", f"{path}/photos/{name}", f"/truck/{name}"):
            assert client.get(address).status_code == 404
    assert [Image.open(io.BytesIO(photo.jpeg())).size for photo in saved(office)] == [(800, 600)]


def test_an_undone_taps_photos_are_not_shown_and_deleting_leaves_no_file(
    client, office, link, loaded, upload, elv_home
):
    upload()
    post(client, link, tap("undo", undoes=loaded))
    assert not saved(office)
    assert office.delete_photos(office.day(MONDAY).car_ids[:1]) == 1
    assert not list(elv_home.rglob("*.jpg"))


@pytest.mark.parametrize("daily", [True, False])
def test_a_backup_brings_the_photos_to_another_computer(office, upload, elv_home, tmp_path, daily):
    upload()
    content, drive, new_home = saved(office)[0].jpeg(), tmp_path / "drive", tmp_path / "new"
    for folder in (drive, new_home):
        folder.mkdir()
    if daily:
        choose_backup_folder(elv_home, str(drive))
        keep_daily_backup(elv_home, MONDAY.date)
    else:
        back_up(office.store.database.path, daily_backup(drive, MONDAY.date))
        assert len(list(drive.iterdir())) == 1
    shutil.rmtree(elv_home)
    restore(daily_backup(drive, MONDAY.date), new_home)
    assert [photo.jpeg() for photo in saved(Office(new_home, office.clock))] == [content]


def test_a_restore_can_be_taken_back_with_its_later_photos(office, upload, elv_home, tmp_path):
    back_up(office.store.database.path, earlier := tmp_path / "earlier.sqlite3")
    upload()
    replaced = restore(earlier, elv_home)
    assert not list((elv_home / "elv-photos").rglob("*.jpg"))
    restore(replaced, elv_home)
    assert saved(office)[0].jpeg()


def test_a_deleted_photo_leaves_the_backups_with_the_last_that_lists_it(office, day, link, client, upload, elv_home):
    upload()
    keep_daily_backup(elv_home, MONDAY.date)
    office.delete_photos(day.car_ids)
    keep_daily_backup(elv_home, MONDAY.date + datetime.timedelta(1))
    assert len(list(elv_home.rglob("*.jpg"))) == 1
    post(client, link, tap("loaded", 1))
    keep_daily_backup(elv_home, MONDAY.date + datetime.timedelta(100))
    assert not list(elv_home.rglob("*.jpg"))
