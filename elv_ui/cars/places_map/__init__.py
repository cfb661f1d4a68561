"""The list on a map, before planning. Doubtful places are marked, and dragging a pin corrects its place."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import streamlit as st

from elv_core.language import Language, _, current_language, ngettext
from elv_core.model.cars import Car, Place
from elv_core.model.settings import MapTiles, Settings
from elv_core.roads.contract import Point
from elv_core.roads.local.maps import LocalMap, current_map
from elv_core.roads.postal import yard_place
from elv_core.roads.source import point_of

Json = dict[str, Any]

_FOLDER = Path(__file__).parent
_KEY = "places_map"


def places_map(
    cars: Sequence[Car], doubts: Mapping[int, str], settings: Settings, on_move: Callable[[int, Place], None]
) -> None:
    """`on_move` is told the position in the list of the pin's first car, and where the pin was dropped."""
    local_map = current_map()
    pins = _pins(cars, doubts, local_map if settings.travel.source == "local" else None)
    yards = [{"at": point_of(yard_place(yard)), "title": yard.name, "label": _("Yard")} for yard in settings.yards]

    def moved() -> None:
        move = st.session_state[_KEY].get("moved")
        # The list may have changed under the pin, at another desk.
        if move and any((pin["car"], list(pin["at"])) == (move["car"], move["from"]) for pin in pins):
            on_move(move["car"], Place(round(move["to"][0], 5), round(move["to"][1], 5)))

    doubtful = sum(bool(pin["doubt"]) for pin in pins)
    st.caption(
        ngettext(
            "{count} place is doubtful, and marked “?”. Drag its pin to where the dealer really is.",
            "{count} places are doubtful, and marked “?”. Drag each pin to where the dealer really is.",
            doubtful,
        )
        if doubtful
        else _("Drag a pin to correct its place. The dealer book remembers it.")
    )
    ground = _ground([pin["at"] for pin in pins], [point_of(yard_place(yard)) for yard in settings.yards])
    data = {
        "page": _empty_page(ground, settings.map, current_language(), local_map),
        "title": _("Map of the list"),
        "keys": _("Move it with the arrows, then press Enter."),
        "pins": pins,
        "yards": yards,
    }
    component = st.components.v2.component("elv_places_map", js=_frame_script(), isolate_styles=False)
    component(key=_KEY, data=data, on_moved_change=moved)


def _pins(cars: Sequence[Car], known_doubts: Mapping[int, str], local_map: LocalMap | None) -> list[Json]:
    """One for each dealer and place."""
    groups: dict[tuple[str, Place], list[int]] = {}
    for position, car in enumerate(cars):
        if car.place:
            groups.setdefault((car.dealer, car.place), []).append(position)
    pins = []
    for (_dealer, place), positions in groups.items():
        car = cars[positions[0]]
        doubts = [doubt for position in positions if (doubt := known_doubts.get(position))]
        if place.approximate:
            doubts.append(_("Only the area of its postal code is known."))
        if local_map and not local_map.area.holds(point_of(place)):
            doubts.append(_("It is outside the area of the road map."))
        lines = [car.address, car.postal_code, ngettext("{count} car", "{count} cars", len(positions))]
        pins.append(
            {
                "car": positions[0],
                "at": point_of(place),
                "title": car.dealer_label,
                "lines": list(filter(None, lines)),
                "doubt": str(doubts[0]) if doubts else "",
                "label": "?" if doubts else str(len(positions)) if len(positions) > 1 else "",
            }
        )
    return pins


def _ground(places: list[Point], yards: list[Point]) -> tuple[Point, ...]:
    """The yards and, roughly, the places beyond their backdrop: moving a pin nearby must not change the page."""
    far = (at for at in places if all(abs(at[0] - yard[0]) > 0.25 or abs(at[1] - yard[1]) > 0.75 for yard in yards))
    return (*sorted({(round(2 * at[0]) / 2, round(2 * at[1]) / 2) for at in far}), *yards)


@lru_cache(maxsize=4)
def _empty_page(points: tuple[Point, ...], street_map: MapTiles, language: Language, drawn: LocalMap | None) -> str:
    """The very same text while the ground is the same, so that the browser keeps its map and its view."""
    from elv_core.exports.map.folium_map import add_script, base_map  # Folium takes a second to import

    page = base_map(points, street_map)
    add_script(page, "", None, [_FOLDER / "places.js", _FOLDER / "places.css"])
    return page.get_root().render().replace("<html>", f'<html lang="{language}">', 1)


@cache
def _frame_script() -> str:
    return (_FOLDER / "frame.js").read_text(encoding="utf-8")
