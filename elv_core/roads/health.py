"""How the roads are, for `elv doctor`."""

from dataclasses import dataclass
from pathlib import Path

from elv_core.errors import ElvError
from elv_core.invocation import command
from elv_core.language import _, joined
from elv_core.model.settings import Settings
from elv_core.roads.local.maps import RULES, LocalMap, current_map
from elv_core.roads.osrm.addresses import DEMO_NOTICE, is_demo, server_url
from elv_core.roads.postal import yard_place
from elv_core.roads.source import point_of, try_server


@dataclass(frozen=True)
class RoadsHealth:
    sound: bool
    finding: str
    remedy: str = ""
    folder: Path | None = None  # of the prepared map


def roads_health(settings: Settings) -> RoadsHealth:
    """Asks the server that the settings name, unless it is the public one."""
    travel, local_map = settings.travel, current_map()
    folder = local_map.folder if local_map else None
    set_up = _("Set up or update the map in Fleet and brokers, or run: {line}", line=command("roads setup"))
    try:
        yards = {yard.name: yard_place(yard) for yard in settings.yards}
    except ElvError as error:
        return RoadsHealth(False, error.text, folder=folder)
    if travel.source == "estimate":
        finding = _("Distances are estimated from straight lines. “Use real roads” is in Fleet and brokers.")
        return RoadsHealth(True, finding, folder=folder)
    if travel.source == "local":
        if local_map is None:
            return RoadsHealth(False, _("Real roads are chosen, but not set up on this computer."), set_up)
        if outside := [name for name, yard in yards.items() if not local_map.area.holds(point_of(yard))]:
            return RoadsHealth(False, _("The road map does not cover {yards}.", yards=outside), set_up, folder)
    try:
        if travel.source == "osrm" and is_demo(server_url(travel)):
            return RoadsHealth(True, DEMO_NOTICE, folder=folder)
        answer = try_server(travel, next(iter(yards.values())))
    except ElvError as error:
        other = _("Start that server, or choose other distances in Fleet and brokers.")
        return RoadsHealth(False, error.text, set_up if travel.source == "local" else other, folder)
    about = [map_in_words(local_map)] if local_map and travel.source == "local" else []
    return RoadsHealth(True, joined([*about, answer], by="spaces"), folder=folder)


def map_in_words(local_map: LocalMap) -> str:
    about = _(
        "Real roads, up to {km:,.0f} km around the yards, prepared on {date:d MMMM y}.",
        date=local_map.prepared,
        km=local_map.area.reach_km,
    )
    if local_map.rules >= RULES:
        return about
    outdated = _("This map can send a truck under a low bridge or through a barrier. Update it.")
    return joined([about, outdated], by="spaces")
