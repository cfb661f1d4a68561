"""The one way to ask for distances, whichever source the settings name."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from elv_core.errors import RoadError
from elv_core.language import _
from elv_core.model.cars import Place
from elv_core.model.settings import Travel
from elv_core.model.units import distance
from elv_core.roads.contract import Measured, Point, Progress, quietly
from elv_core.roads.estimate import estimate
from elv_core.roads.local.server import own_server, required_map
from elv_core.roads.osrm.addresses import DEMO_NOTICE, is_demo, server_url
from elv_core.roads.osrm.client import CannotAvoidError, Osrm
from elv_core.roads.osrm.tables import road_table

# OSRM moves a place to the nearest road on its map, however far that is, and answers "Ok".
FAR_FROM_ROAD_KM = 0.5  # worth a warning
OFF_THE_MAP_KM = 5.0  # the figures are those of some other place, so its legs count as having no road

T = TypeVar("T")


def measure(places: Sequence[Place], travel: Travel, progress: Progress = quietly) -> Measured:
    """The table between places, which may repeat."""
    if travel.source == "estimate":
        return estimate([(place.latitude, place.longitude) for place in places], travel)
    points = [point_of(place) for place in places]
    numbers = {point: number for number, point in enumerate(dict.fromkeys(points))}
    server, table = ask(travel, lambda server: (server, road_table(server, list(numbers), progress)))
    rows = np.array([numbers[point] for point in points])
    off_road_km = np.nan_to_num(table.off_road_km[rows])  # a day at one single place asks nothing
    if travel.source == "local":
        area = required_map().area
        off_road_km[[not area.holds(point) for point in points]] = np.inf
    off_the_map = off_road_km > OFF_THE_MAP_KM
    no_road = (off_the_map[:, None] | off_the_map) & (rows[:, None] != rows)
    km, minutes = (np.where(no_road, np.inf, figures[np.ix_(rows, rows)]) for figures in (table.km, table.minutes))
    return Measured(km, minutes, off_road_km, _caveats(server, travel))


def ask(travel: Travel, question: Callable[[Osrm], T]) -> T:
    """Put a question to the settings' server, avoiding as many of the unwanted kinds of road as it can."""
    wanted = ("ferry", "toll") if travel.avoid_tolls else ("ferry",)
    for kept in range(len(wanted), 0, -1):
        server = _server(travel, wanted[:kept])
        if not server.cache.is_refused():
            try:
                return question(server)
            except CannotAvoidError:
                server.cache.note_refusal()
    return question(_server(travel, ()))


def point_of(place: Place) -> Point:
    """The place as OSRM is told it, to a millionth of a degree."""
    return round(place.latitude, 6), round(place.longitude, 6)


def try_server(travel: Travel, yard: Place) -> str:
    """Ask the server, past the cache, for a table and a route beside the yard. Says what it found, or raises."""
    server = _server(travel, ())
    points = [point_of(yard), point_of(Place(yard.latitude - 0.005, yard.longitude))]
    off_road_km = float(server.table(points, points).starts_off_road_km[0])
    if off_road_km > OFF_THE_MAP_KM:
        raise off_the_map_error(off_road_km)
    server.route([points[0], points[0]])
    return _(
        "The road server answers, and its map has a road {distance} from the yard.", distance=distance(off_road_km)
    )


def forget_roads(travel: Travel) -> None:
    _server(travel, ()).cache.forget()


def off_the_map_error(off_road_km: float) -> RoadError:
    if np.isinf(off_road_km):
        return RoadError(_("The road map does not cover the yard. Update the map, in Fleet and brokers."))
    return RoadError(
        _(
            "The road map does not cover the yard: its nearest road is {distance} away. "
            "Check the yard's place, and the region that the map holds.",
            distance=distance(off_road_km),
        )
    )


def _server(travel: Travel, avoided: Sequence[str]) -> Osrm:
    if travel.source != "local":
        return Osrm(server_url(travel), avoided)
    local_map = required_map()
    return Osrm(local_map.edition, avoided, partial(own_server.url, local_map))


def _caveats(server: Osrm, travel: Travel) -> tuple[str, ...]:
    caveats = []
    if travel.source == "osrm" and is_demo(server_url(travel)):
        caveats.append(DEMO_NOTICE)
    if "ferry" not in server.avoided:
        caveats.append(_("This road server cannot keep trucks off ferries. Check each trip that crosses water."))
    if travel.avoid_tolls and "toll" not in server.avoided:
        caveats.append(_("This road server cannot avoid tolls. The trips that use a toll road are marked."))
    return tuple(caveats)
