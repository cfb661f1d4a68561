"""What lies under the routes, as plain data for `templates/map/ground.js`: backdrop, street tiles and credits."""

from collections.abc import Iterable, Sequence
from typing import Any

from elv_core.exports.map.backdrop import backdrop
from elv_core.language import _
from elv_core.model.problem import Problem
from elv_core.model.settings import MapTiles
from elv_core.model.travel import MAP_CREDIT, MAP_LICENCE_URL
from elv_core.roads import postal
from elv_core.roads.contract import Point

Credit = tuple[str, str]  # its words, and the address of its licence if it has one

_MONTREAL = (45.55, -73.7)  # for a map with nothing to show
_GEONAMES_LICENCE = "https://creativecommons.org/licenses/by/4.0/"


def ground(points: Sequence[Point], street_map: MapTiles, credits: Iterable[Credit], *, tiles: bool) -> dict[str, Any]:
    points = points or [_MONTREAL]
    tiles_credit = street_map.tiles_credit
    all_credits = [*credits, (postal.CREDIT, _GEONAMES_LICENCE)]
    return {
        "centre": points[-1],
        "backdrop": backdrop(points),
        "tiles": {
            "url": street_map.tiles_url if tiles else "",
            "credit": (tiles_credit, MAP_LICENCE_URL if "OpenStreetMap" in tiles_credit else ""),
        },
        "credits": [(str(words), licence) for words, licence in all_credits],
        "zoom": {"zoomInTitle": _("Zoom in"), "zoomOutTitle": _("Zoom out")},
    }


def ground_of(problem: Problem, *, tiles: bool) -> dict[str, Any]:
    points = [(place.latitude, place.longitude) for place in problem.places if place]
    return ground(points, problem.settings.map, [_source_credit(problem)], tiles=tiles)


def _source_credit(problem: Problem) -> Credit:
    if problem.table.source == "estimate":
        return _("Straight lines, estimated distances"), ""
    if problem.table.source == "matrix":
        return _("Straight lines, distances from your table"), ""
    return MAP_CREDIT, MAP_LICENCE_URL
