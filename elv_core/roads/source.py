"""The one way to ask for distances, whichever source the settings name."""

from collections.abc import Sequence

import numpy as np

from elv_core.errors import RoadError
from elv_core.model.cars import Place
from elv_core.model.settings import Travel
from elv_core.model.units import distance
from elv_core.roads.contract import Measured, Point, Progress, quietly
from elv_core.roads.estimate import estimate
from elv_core.roads.osrm import Osrm
from elv_core.roads.servers import server_url
from elv_core.roads.tables import road_table

# OSRM moves a place to the nearest road on its map, however far that is, and answers "Ok".
FAR_FROM_ROAD_KM = 0.5  # worth a warning
OFF_THE_MAP_KM = 5.0  # the figures are those of some other place, so its legs count as having no road


def measure(places: Sequence[Place], travel: Travel, progress: Progress = quietly) -> Measured:
    """The table between places, which may repeat."""
    if travel.source == "estimate":
        return estimate([(place.latitude, place.longitude) for place in places], travel)
    points = [point_of(place) for place in places]
    numbers = {point: number for number, point in enumerate(dict.fromkeys(points))}
    table = road_table(Osrm(server_url(travel)), list(numbers), progress)
    rows = np.array([numbers[point] for point in points])
    off_road_km = np.nan_to_num(table.off_road_km[rows])  # a day at one single place asks nothing
    off_the_map = off_road_km > OFF_THE_MAP_KM
    no_road = (off_the_map[:, None] | off_the_map) & (rows[:, None] != rows)
    km, minutes = (np.where(no_road, np.inf, figures[np.ix_(rows, rows)]) for figures in (table.km, table.minutes))
    return Measured(km, minutes, off_road_km)


def point_of(place: Place) -> Point:
    """The place as OSRM is told it, to a millionth of a degree."""
    return round(place.latitude, 6), round(place.longitude, 6)


def try_server(travel: Travel, yard: Place) -> str:
    """Ask the server, past the cache, for a table and a route beside the yard. Says what it found, or raises."""
    server = Osrm(server_url(travel))
    points = [point_of(yard), point_of(Place(yard.latitude - 0.005, yard.longitude))]
    off_road_km = float(server.table(points, points).starts_off_road_km[0])
    if off_road_km > OFF_THE_MAP_KM:
        raise off_the_map_error(off_road_km)
    server.route([points[0], points[0]])
    return f"The server answers, and its map has a road {distance(off_road_km)} from the yard."


def forget_roads(travel: Travel) -> None:
    Osrm(server_url(travel)).cache.forget()


def off_the_map_error(off_road_km: float) -> RoadError:
    return RoadError(
        f"The road server's map does not cover the yard: its nearest road is {distance(off_road_km)} away. "
        "Check the yard's place, and the region that the server holds."
    )
