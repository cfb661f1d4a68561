"""From an extract to real roads: fetch, cut, prepare, try, and only then replace the map in use."""

import json
import os
import sys
from collections.abc import Callable
from dataclasses import astuple
from pathlib import Path
from urllib.parse import urlsplit

from elv_core.errors import InputError, RoadError
from elv_core.language import _
from elv_core.model.units import distance
from elv_core.roads.contract import Floats, Progress, quietly
from elv_core.roads.local import programs
from elv_core.roads.local.area import Area
from elv_core.roads.local.download import Download
from elv_core.roads.local.lock import only_one
from elv_core.roads.local.maps import LocalMap, current_map, make_current, remove_other_maps, roads_folder
from elv_core.roads.local.needs import Needs, is_address, needs_of
from elv_core.roads.local.process import Command, KeptProcess
from elv_core.roads.local.serve import check_extract
from elv_core.roads.local.server import LocalServer
from elv_core.roads.osrm.addresses import is_web_address
from elv_core.roads.osrm.client import Osrm
from elv_core.roads.source import OFF_THE_MAP_KM

QUEBEC_URL = "https://download.geofabrik.de/north-america/canada/quebec-latest.osm.pbf"
MONTREAL_TIME_FACTOR = 1.25  # over the whole day, against empty roads

Say = Callable[[str], object]


def fixed_source() -> str:
    """The extract that whoever runs the service has set for everyone; empty if users may choose."""
    return os.environ.get("ELV_ROADS_EXTRACT", "").strip()


def usual_source() -> str:
    """Where a map comes from unless someone says otherwise."""
    in_use = current_map()
    return fixed_source() or (in_use.source if in_use else QUEBEC_URL)


def checked_source(typed: str) -> str:
    """A web address, or the whole path of an extract."""
    source = typed.strip().strip('"')  # Windows copies a path with its quotes
    if not is_address(source):
        check_extract(Path(source))
        return str(Path(source).absolute())
    if not is_web_address(source.partition("?")[0]):
        raise InputError(_('"{address}" is not a web address.', address=source))
    return source


def set_up(source: str, area: Area, progress: Progress = quietly, say: Say = print) -> LocalMap:
    """Make the area's roads the map in use. To stop it, raise from `progress`, which is called often."""
    source = checked_source(source)
    busy = RoadError(_("Real roads are being set up already, in another window or terminal. Wait for that to end."))
    try:
        with only_one(roads_folder() / "setup.lock", busy):
            remove_other_maps()
            try:
                return _set_up(source, area, progress, say)
            finally:
                remove_other_maps()
    except OSError as error:
        reason = error.strerror or str(error)
        raise RoadError(
            _("The roads could not be saved in {folder}: {reason}.", folder=str(roads_folder()), reason=reason)
        ) from error


def _set_up(source: str, area: Area, progress: Progress, say: Say) -> LocalMap:
    programs.install(progress)
    if not is_address(source):
        needs_of(source, area.reach_km).check_disk()
        return _prepare(Path(source), LocalMap.new(source, area), progress, say)
    download = Download(source, roads_folder() / "downloads")
    vouched = download.fetch(
        _part(progress, 0, 0.4), lambda size, left: Needs.of(size, left, area.reach_km).check_disk()
    )
    if not vouched:
        say(_("No checksum is published beside this map, so only its length and its contents were checked."))
    try:
        local_map = _prepare(download.file, LocalMap.new(source, area), _part(progress, 0.4, 1), say)
    except InputError:
        if not vouched:  # it may have come damaged, and would fail again
            download.discard()
        raise
    download.discard()
    return local_map


def _prepare(extract: Path, local_map: LocalMap, progress: Progress, say: Say) -> LocalMap:
    name = Path(urlsplit(local_map.source).path if is_address(local_map.source) else local_map.source).name
    local_map.folder.mkdir()
    roads = _cut(extract, name, local_map, progress)
    programs.build_network(roads, local_map.network, name, _part(progress, 0.5, 0.95))
    progress(_("Trying the new roads"), 0.95)
    off_road_km = _yards_off_road_km(local_map)
    if off_road_km.min() > OFF_THE_MAP_KM and (in_use := current_map()) and in_use.area.yards == local_map.area.yards:
        raise _wrong_region(name)  # which must not replace roads that may work
    if off_road_km.max() > OFF_THE_MAP_KM:
        far = distance(off_road_km.max())
        say(_("A yard is {distance} from the nearest road on this map, so no truck can leave it.", distance=far))
    make_current(local_map)
    return local_map


def _cut(extract: Path, name: str, local_map: LocalMap, progress: Progress) -> Path:
    roads, log = local_map.folder / "scratch-roads.osm.pbf", roads_folder() / "prepare.log"
    arguments: Command = [extract, json.dumps(astuple(local_map.area)), roads, local_map.scenery]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    cutting = KeptProcess([sys.executable, "-P", "-m", "elv_core.roads.local.cutting", *arguments], log, environment)
    if not cutting.succeeds(lambda: progress(_("Cutting out the roads around the yards"), 0)):
        raise programs.unprepared_error(name, cutting)
    if not roads.is_file():
        raise _wrong_region(name)
    return roads


def _yards_off_road_km(local_map: LocalMap) -> Floats:
    server, yards = LocalServer(), local_map.area.yards
    try:
        beside = (yards[0][0] - 0.005, yards[0][1])
        return Osrm(server.url(local_map), ["ferry"]).table(yards, [beside]).starts_off_road_km
    finally:
        server.stop()


def _wrong_region(name: str) -> InputError:
    return InputError(_("{name} has no road near a yard. Check the yards' places, and the map's region.", name=name))


def _part(progress: Progress, start: float, end: float) -> Progress:
    return lambda words, share: progress(words, start + (end - start) * share)
