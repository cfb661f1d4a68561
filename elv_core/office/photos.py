"""Photos and the seller's signature, which show that a car was there. Each goes with a Loaded or a Problem."""

import base64
import io
import json
import re
import threading
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from PIL import Image, ImageOps

from elv_core.errors import InputError
from elv_core.language import _, joined
from elv_core.model.units import clock
from elv_core.office.days.day import Day
from elv_core.office.days.links import Holder, holder_of
from elv_core.office.entries import DayKey
from elv_core.office.ledger import Ledger
from elv_core.office.records import Records
from elv_core.office.tracking.reports import Kind, Report
from elv_core.storage.failures import explained
from elv_core.storage.photo_files import NAME, PhotoFolder

PhotoKind = Literal["photo", "signature"]

MOST_A_REPORT: dict[PhotoKind, int] = {"photo": 3, "signature": 1}
MOST_BYTES, MOST_PIXELS = 4_000_000, 16_000_000
LONGEST_SIDE = 1280  # enough to read a plate or a VIN
_MOST_A_CAR = 24  # from one truck or broker in a day, however often a tap is undone and made again
_ILLUSTRATED = (Kind.LOADED, Kind.FAILED, Kind.NOTE)
_ONE_AT_A_TIME = threading.Lock()  # an open picture can take 64 MB


@dataclass(frozen=True)
class Photo:
    name: str
    kind: PhotoKind
    report: Report
    folder: PhotoFolder = field(compare=False, repr=False)

    @property
    def label(self) -> str:
        holder, minute = holder_of(self.report), self.report.minute
        kind = _("Photo") if self.kind == "photo" else _("Seller’s signature")
        known = [holder.name if holder else "", "" if minute is None else clock(minute)]
        return joined([kind, *filter(None, known)], by="commas")

    def jpeg(self) -> bytes | None:
        """None if its file is gone, as when a database was moved without its folder."""
        return self.folder.read(self.name)

    def thumbnail(self, side: int = 240) -> str | None:
        """As a data: address."""
        try:
            return "data:image/jpeg;base64," + base64.b64encode(encoded_again(self.jpeg() or b"", side)).decode()
        except InputError:
            return None


class PhotoVerbs(Records):
    def photos_of(self, day: Day) -> dict[int, list[Photo]]:
        """By car, but for those of a tap that was undone. No file is read."""
        query = """SELECT name, kind, report, car FROM photos WHERE day = (SELECT id FROM days WHERE link = ?)
            ORDER BY kind, rowid"""
        with self.reading() as ledger:
            rows = ledger.connection.execute(query, (day.link,)).fetchall()
        reports, photos = _not_undone(day), defaultdict(list)
        for name, kind, report, car in rows:
            if report in reports:
                photos[car].append(Photo(name, kind, reports[report], self._photo_folder))
        return dict(photos)

    def add_photo(self, key: DayKey, by: Holder, report_id: str, name: str, kind: PhotoKind, sent: bytes) -> None:
        """On return it is on the disk. Its sender chooses its name, so that one sent twice counts once."""
        with _ONE_AT_A_TIME:
            content = encoded_again(sent)
        with self.writing() as ledger, explained(ledger.file):
            day = ledger.day(key)
            own = {report.id: report for report in day.all_of(Report) if holder_of(report) == by}
            if (report := own.get(report_id)) is None or report.kind not in _ILLUSTRATED:
                raise InputError(_("A photo goes with a car that its sender reported on."))
            if report_id in _not_undone(day) and _is_wanted(ledger, report, own, name, kind):
                self._photo_folder.write(name, content)
                row = (name, ledger.day_id(key), report.car, report_id, kind)
                ledger.connection.execute("INSERT INTO photos VALUES (?, ?, ?, ?, ?)", row)

    def delete_photos(self, car_ids: Iterable[int]) -> int:
        """Of these cars, on every day, with their signatures. Gives how many there were."""
        delete = "DELETE FROM photos WHERE car IN (SELECT value FROM json_each(?)) RETURNING name"
        with self.writing() as ledger, explained(ledger.file):
            names = [name for (name,) in ledger.connection.execute(delete, (json.dumps(list(car_ids)),))]
            self._photo_folder.delete(names)
        return len(names)

    @property
    def _photo_folder(self) -> PhotoFolder:
        return PhotoFolder(self.store.database.path)


def encoded_again(sent: bytes, side: int = LONGEST_SIDE) -> bytes:
    """As a JPEG of its pixels alone: nothing of where or when it was taken, and nothing that rode along."""
    too_large = InputError(_("This picture is too large."))
    if len(sent) > MOST_BYTES:
        raise too_large
    try:
        with Image.open(io.BytesIO(sent), formats=["JPEG", "PNG", "WEBP"]) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise too_large
            opened.thumbnail((side, side))
            upright = ImageOps.exif_transpose(opened).convert("RGBA")
    except InputError:
        raise
    except Image.DecompressionBombError as error:
        raise too_large from error
    except Exception as error:  # Pillow's decoders raise errors of many kinds
        raise InputError(_("This is not a picture that can be read.")) from error
    bare, encoded = Image.new("RGB", upright.size, "white"), io.BytesIO()
    bare.paste(upright, mask=upright)
    bare.save(encoded, "JPEG", quality=72, optimize=True)
    return encoded.getvalue()


def _not_undone(day: Day) -> dict[str, Report]:
    """One that the office has corrected is among them: its photos may be what settles the matter."""
    reports = day.all_of(Report)
    undone = {(report.truck, report.undoes) for report in reports if report.kind is Kind.UNDO}
    return {report.id: report for report in reports if (report.truck, report.id) not in undone}


def _is_wanted(ledger: Ledger, report: Report, own: dict[str, Report], name: str, kind: PhotoKind) -> bool:
    """False for one that the report has already. Raises where there is no room for it."""
    query = "SELECT name, report, kind FROM photos WHERE name = ? OR (car = ? AND day = ?)"
    rows = ledger.connection.execute(query, (name, report.car, ledger.day_id(report.day))).fetchall()
    if (name, report.id, kind) in rows:
        return False
    is_full = (
        sum(row[1:] == (report.id, kind) for row in rows) >= MOST_A_REPORT[kind]
        or sum(row[1] in own for row in rows) >= _MOST_A_CAR
    )
    if is_full or not re.fullmatch(NAME, name) or any(row[0] == name for row in rows):
        raise InputError(_("This car has no room for another photo."))
    return True
