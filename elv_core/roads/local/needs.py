"""What a set-up will take, said before it starts. The rates come from `benchmarks/roads.py`."""

import math
import shutil
from dataclasses import dataclass
from pathlib import Path

from elv_core.errors import InputError
from elv_core.language import Text, _, joined, ngettext
from elv_core.roads.local.area import USUAL_REACH_KM
from elv_core.roads.local.maps import roads_folder

QUEBEC_BYTES = 1_200_000_000  # assumed, since nobody is asked before the user agrees

_PROGRAMS_BYTES = 100e6
_MOST_ROADS_BYTES = 20e6  # assumed for the usual reach, at 600,000 ways: the rest of an extract is not its roads
_DOWNLOAD_BYTES_A_SECOND = 3e6
# For each byte of the extract, and for each byte of the roads cut from it.
_DISK, _ROADS_DISK = 2, 70
_ROADS_MEMORY = 110
_SECONDS, _ROADS_SECONDS = 0.3e-6, 30e-6


@dataclass(frozen=True)
class Needs:
    download_bytes: float
    disk_bytes: float
    memory_bytes: float
    minutes: int

    @classmethod
    def of(cls, extract_bytes: int, to_download: int, reach_km: float) -> "Needs":
        roads = min(extract_bytes, _MOST_ROADS_BYTES * max(1, reach_km / USUAL_REACH_KM))
        seconds = to_download / _DOWNLOAD_BYTES_A_SECOND + _SECONDS * extract_bytes + _ROADS_SECONDS * roads
        disk = _PROGRAMS_BYTES + to_download + _DISK * extract_bytes + _ROADS_DISK * roads
        return cls(to_download, disk, 200e6 + _ROADS_MEMORY * roads, max(1, math.ceil(seconds / 60)))

    @property
    def text(self) -> Text:
        work = ngettext(
            "Allow about {count} minute, {disk} of disk and {memory} of memory.",
            "Allow about {count} minutes, {disk} of disk and {memory} of memory.",
            self.minutes if self.minutes < 10 else 5 * math.ceil(self.minutes / 5),
            disk=size(self.disk_bytes),
            memory=size(self.memory_bytes),
        )
        download = _("The download is about {size}.", size=size(self.download_bytes))
        return joined([download, work], by="spaces") if self.download_bytes else work

    def check_disk(self) -> None:
        folder = roads_folder()
        if (free := shutil.disk_usage(folder).free) < self.disk_bytes:
            raise InputError(
                _(
                    "This needs about {needed} of disk, and {folder} has {free} free. Make room, and try again.",
                    needed=size(self.disk_bytes),
                    folder=str(folder),
                    free=size(free),
                )
            )


def is_address(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


def needs_of(source: str, reach_km: float) -> Needs:
    """Of a file that exists, or of an address, which is taken to hold as much as Quebec."""
    if is_address(source):
        return Needs.of(QUEBEC_BYTES, QUEBEC_BYTES, reach_km)
    return Needs.of(Path(source).stat().st_size, 0, reach_km)


def size(count: float) -> Text:
    if count < 1e9:
        return _("{megabytes:,.0f} MB", megabytes=math.ceil(count / 1e6) if count < 1e8 else round(count / 1e6, -1))
    return _("{gigabytes:,.1f} GB", gigabytes=count / 1e9)
