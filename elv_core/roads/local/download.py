"""Fetching an extract: it carries on where an earlier attempt ended, and is checked before it is used."""

import hashlib
import re
import time
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

import requests

from elv_core.errors import InputError, RoadError
from elv_core.language import _
from elv_core.roads.contract import Progress
from elv_core.roads.local.serve import EXTRACT_ENDINGS
from elv_core.roads.osrm.addresses import server_name
from elv_core.roads.osrm.client import USER_AGENT, web_session

TIMEOUT_SECONDS = 30.0
RETRY_PAUSES = (1.0, 5.0, 15.0)  # seconds, counted afresh whenever an attempt gets further
_CHUNK_BYTES = 1 << 16
_HEADERS = {"User-Agent": USER_AGENT, "Accept-Encoding": "identity"}


class _CutShortError(Exception):
    """The next attempt may get the rest."""


class Download:
    def __init__(self, url: str, folder: Path) -> None:
        self._url, self._host = url, server_name(url)
        ending = next((ending for ending in EXTRACT_ENDINGS if urlsplit(url).path.endswith(ending)), ".pbf")
        self.file = folder / f"{hashlib.sha256(url.encode()).hexdigest()[:12]}{ending}"
        self._version_file = self.file.with_name(f"{self.file.name}.version")  # of which the file holds the start

    def fetch(self, progress: Progress, check_room: Callable[[int, int], None]) -> bool:
        """Whether a published checksum vouches for it. `check_room` is told its size and the bytes still to come."""
        self.file.parent.mkdir(exist_ok=True)
        for other in set(self.file.parent.iterdir()) - {self.file, self._version_file}:
            other.unlink()
        for _attempt in range(2):  # what was here may be damaged, or a new edition may have come out meanwhile
            self._fetch_patiently(progress, check_room)
            progress(_("Checking the download"), 1)
            if (published := self._published_md5()) is None:
                return False
            with self.file.open("rb") as content:
                if hashlib.file_digest(content, lambda: hashlib.md5(usedforsecurity=False)).hexdigest() == published:
                    return True
            self.discard()
        raise RoadError(
            _("The map from {host} came damaged twice: its checksum is wrong. Try again later.", host=self._host)
        )

    def discard(self) -> None:
        self.file.unlink(missing_ok=True)
        self._version_file.unlink(missing_ok=True)

    def _fetch_patiently(self, progress: Progress, check_room: Callable[[int, int], None]) -> None:
        pauses, furthest = list(RETRY_PAUSES), self._bytes_here()
        while True:
            try:
                return self._fetch_the_rest(progress, check_room)
            except (requests.RequestException, _CutShortError) as error:
                if self._bytes_here() > furthest:
                    pauses, furthest = list(RETRY_PAUSES), self._bytes_here()
                if not pauses:
                    raise self._unreachable() from error
                time.sleep(pauses.pop(0))

    def _fetch_the_rest(self, progress: Progress, check_room: Callable[[int, int], None]) -> None:
        version = self._version_file.read_text(encoding="utf-8") if self._version_file.is_file() else ""
        here = self._bytes_here() if version else 0
        # From its last byte, so that a file that is whole is answered like any other.
        rest = {"Range": f"bytes={here - 1}-", "If-Range": version} if here else {}
        progress(_("Asking {host} for the map", host=self._host), 0)
        with web_session(self._url) as session, self._get(session, self._url, rest) as response:
            start = self._start_of(response)
            if start not in (0, here - 1):
                self.discard()
                raise _CutShortError
            length = response.headers.get("Content-Length", "")
            size = start + int(length) if length.isdecimal() else 0
            check_room(size, size - start)
            with self.file.open("r+b" if start else "wb") as file:
                file.seek(start)
                self._version_file.write_text(_version(response), encoding="utf-8")
                for chunk in response.iter_content(_CHUNK_BYTES):
                    file.write(chunk)
                    progress(_downloaded(file.tell(), size), file.tell() / size if size else 0)

    def _start_of(self, response: requests.Response) -> int | None:
        """Where in the file the answer begins."""
        status = response.status_code
        if status == 429 or status >= 500:
            raise _CutShortError
        if status in (206, 416):
            part = re.match(r"bytes (\d+)-", response.headers.get("Content-Range", ""))
            return int(part[1]) if part else None
        if status != 200:
            raise RoadError(
                _("{host} has no map at this address (error {status}). Check it.", host=self._host, status=status)
            )
        if response.headers.get("Content-Type", "").startswith("text/html"):
            raise InputError(_("This address is a web page. Give that of the map itself, which ends in .osm.pbf."))
        return 0

    def _published_md5(self) -> str | None:
        """Geofabrik keeps each extract's checksum beside it."""
        parts = urlsplit(self._url)
        try:
            with web_session(self._url) as session:
                response = self._get(session, parts._replace(path=f"{parts.path}.md5").geturl(), {})
                checksum = re.match(rb"\s*([0-9a-fA-F]{32})\b", next(response.iter_content(200), b""))
        except requests.RequestException as error:
            raise self._unreachable() from error
        if response.status_code == 429 or response.status_code >= 500:
            raise self._unreachable()
        return checksum[1].decode().lower() if response.ok and checksum else None

    def _get(self, session: requests.Session, url: str, headers: dict[str, str]) -> requests.Response:
        return session.get(url, headers=_HEADERS | headers, stream=True, timeout=TIMEOUT_SECONDS)

    def _unreachable(self) -> RoadError:
        return RoadError(
            _(
                "{host} cannot be reached, or stopped answering. Check the internet connection and try again: "
                "the download will carry on from where it was.",
                host=self._host,
            )
        )

    def _bytes_here(self) -> int:
        return self.file.stat().st_size if self.file.is_file() else 0


def _version(response: requests.Response) -> str:
    """What tells this edition of the file from the next. A weak tag cannot be resumed from."""
    tag = response.headers.get("ETag", "")
    return tag if tag.startswith('"') else response.headers.get("Last-Modified", "")


def _downloaded(done: int, size: int) -> str:
    if size:
        return _("Downloading the map: {done:,.0f} of {size:,.0f} MB", done=done / 1e6, size=size / 1e6)
    return _("Downloading the map: {done:,.0f} MB", done=done / 1e6)
