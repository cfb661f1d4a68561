"""The prepared map on disk. Each has a folder of its own, and one small file says which is in use.

Replacing that file is the last step of a set-up, so one that fails or is killed leaves the old roads as they were.
"""

import datetime
import os
import shutil
import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from elv_core.folders import home
from elv_core.roads.local.area import Area

RULES = 2  # raised whenever the cut or the truck's profile changes which roads are driven
_PREFIX = "roads-"


def roads_folder() -> Path:
    folder = home().absolute() / "osrm"
    folder.mkdir(exist_ok=True)
    return folder


@dataclass(frozen=True)
class LocalMap:
    edition: str
    source: str  # the address or the file that it was cut from
    area: Area
    prepared: datetime.date
    rules: int = 1

    @classmethod
    def new(cls, source: str, area: Area) -> "LocalMap":
        return cls(uuid.uuid4().hex[:12], source, area, datetime.date.today(), RULES)

    @property
    def folder(self) -> Path:
        return roads_folder() / f"{_PREFIX}{self.edition}"

    @property
    def network(self) -> Path:
        return self.folder / "region.osrm"

    @property
    def scenery(self) -> Path:
        return self.folder / "scenery.npz"


_STORED = TypeAdapter(LocalMap)


def current_map() -> LocalMap | None:
    try:
        local_map = _STORED.validate_json((roads_folder() / "current.json").read_bytes())
    except (FileNotFoundError, ValidationError):
        return None
    return local_map if local_map.folder.is_dir() else None


def make_current(local_map: LocalMap) -> None:
    draft = local_map.folder / "current.json"
    draft.write_bytes(_STORED.dump_json(local_map))
    for file in local_map.folder.iterdir():  # or a power cut could leave the new map named, but not written
        with file.open("r+b") as written:
            os.fsync(written.fileno())
    draft.replace(roads_folder() / "current.json")


def remove_other_maps() -> None:
    """Old and unfinished ones. Windows keeps the files that a server still reads, until the next set-up."""
    kept = current_map()
    for folder in roads_folder().glob(f"{_PREFIX}*"):
        if kept is None or folder != kept.folder:
            with suppress(OSError):
                shutil.rmtree(folder)
