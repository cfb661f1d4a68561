import random

import pytest

from elv_core.errors import InputError, RoadError
from elv_core.roads.contract import quietly
from elv_core.roads.local import download
from elv_core.roads.local.download import Download
from tests.roads.file_server import file_server

CONTENT = random.Random(0).randbytes(600_000)


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setattr(download, "RETRY_PAUSES", (0, 0))
    with file_server(CONTENT) as server:
        yield server


def fetched(site, folder, progress=quietly):
    fetching = Download(site.url, folder / "downloads")
    vouched = fetching.fetch(progress, lambda size, left: None)
    assert fetching.file.read_bytes() == site.content
    return vouched


def stopped_half_way(site, folder):
    def stop(words, share):
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fetched(site, folder, stop)


def test_progress_is_shown_and_the_checksum_checked(site, tmp_path):
    shares = []
    assert fetched(site, tmp_path, lambda words, share: shares.append(share))
    assert shares == sorted(shares)
    assert len(set(shares)) > 5


def test_a_dropped_connection_is_carried_on_for_as_long_as_it_gets_further(site, tmp_path):
    site.faults = ["cut", 503, "cut", 503, "cut"]
    assert fetched(site, tmp_path)
    assert site.starts[0] == 0 < site.starts[1] < site.starts[2]


def test_a_stopped_download_is_carried_on_and_a_whole_one_is_not_fetched_again(site, tmp_path):
    stopped_half_way(site, tmp_path)
    assert fetched(site, tmp_path)
    assert fetched(site, tmp_path)
    assert 300_000 < site.starts[1] < site.starts[2] == len(CONTENT) - 1


@pytest.mark.parametrize("change", [{"content": CONTENT[:1000]}, {"has_ranges": False}])
def test_it_starts_again_if_the_map_has_changed_or_the_site_cannot_resume(site, tmp_path, change):
    stopped_half_way(site, tmp_path)
    vars(site).update(change, has_checksum=False)
    assert not fetched(site, tmp_path)
    assert site.starts == [0, 0]


def test_a_damaged_download_is_fetched_once_more_and_never_kept(site, tmp_path):
    site.faults = ["damaged"] * 3
    with pytest.raises(RoadError, match="checksum is wrong"):
        fetched(site, tmp_path)
    assert not list((tmp_path / "downloads").iterdir())
    assert fetched(site, tmp_path)


@pytest.mark.parametrize(
    ("faults", "kind", "message"),
    [([404], RoadError, "error 404"), ([503] * 3, RoadError, "cannot be reached"), ([200], InputError, "a web page")],
)
def test_an_address_with_no_map_is_refused_in_words(site, tmp_path, faults, kind, message):
    site.faults = list(faults)
    with pytest.raises(kind, match=message):
        fetched(site, tmp_path)
