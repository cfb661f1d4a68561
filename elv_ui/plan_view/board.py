"""The board: map and timeline side by side, with one selection. The scripts in `browser` run it."""

import json
import secrets
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import streamlit as st

from elv_core.exports.itinerary.details import details_of_car, details_of_trip
from elv_core.exports.itinerary.once_a_plan import once_a_plan
from elv_core.exports.itinerary.progress import NOT_STARTED, Progress
from elv_core.exports.itinerary.trucks_and_brokers import car_id, truck_days
from elv_core.exports.map.features import plan_features
from elv_core.exports.map.ground import ground_of
from elv_core.exports.plan.html_parts import figures_part, live_timeline_part, notes_part
from elv_core.exports.templating import TEMPLATES
from elv_core.language import Language, _, current_language
from elv_core.model.plan import Plan

Json = dict[str, Any]

PLAN_HAS_CHANGED = _("The plan has just changed. Look at it again, then make your change.")
BROWSER_FILES = Path(__file__).with_name("browser")
_SCRIPTS = tuple(BROWSER_FILES / name for name in ("board.js", "map_frame.js", "card.js", "moving.js", "keys.js"))
_STYLES = (TEMPLATES / "parts.css", TEMPLATES / "timeline.css", BROWSER_FILES / "board.css")


def show_board(plan: Plan, progress: Progress | None = None, choices: Mapping[str, Json] | None = None) -> None:
    """`choices` says what can be done with each car and trip, by its id. Without it the board is read-only."""
    board = st.components.v2.component(
        "elv_board",
        html=text_of(BROWSER_FILES / "board.html"),
        css=text_of(*_STYLES),
        js=text_of(*_SCRIPTS),
        isolate_styles=False,
    )
    drawing = _drawing(plan, progress or NOT_STARTED)
    board(key="board", data={**drawing, "choices": choices or {}, "words": _words(changeable=choices is not None)})


def action(label: str, name: str, value: object = None, *, stays_open: bool = False) -> Json:
    """A button on a card. A click sends back its name and value."""
    return {"label": str(label), "name": name, "value": value, "staysOpen": stays_open}


def group(heading: str, actions: list[Json]) -> list[Json]:
    """One group of buttons, or none if it would be empty."""
    return [{"heading": heading, "actions": actions}] if actions else []


@once_a_plan
def stamp_of(plan: Plan) -> str:
    """What the board sends back names the plan that it showed."""
    return secrets.token_hex(8)


@cache
def text_of(*files: Path) -> str:
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


def _drawing(plan: Plan, progress: Progress) -> Json:
    last = _last_drawn(plan)
    if drawing := next((drawing for known, drawing in last if known == progress), None):
        return drawing
    cards = {car_id(car): details_of_car(plan, car, progress) for car in range(len(plan.problem.cars))}
    cards |= {outing.id: details_of_trip(plan, outing) for day in truck_days(plan) for outing in day.outings}
    drawing = {
        "stamp": stamp_of(plan),
        "drawing": secrets.token_hex(8),
        "places": [(place.latitude, place.longitude) for place in plan.problem.places if place],
        "page": _map_page(plan),
        "features": plan_features(plan, progress=progress),
        "panel": figures_part(plan) + live_timeline_part(plan, progress) + notes_part(plan),
        "cards": {its_id: vars(details) for its_id, details in cards.items()},
    }
    last[:] = [(progress, drawing)]
    return drawing


@once_a_plan
def _last_drawn(plan: Plan) -> list[tuple[Progress, Json]]:
    return []


def _map_page(plan: Plan) -> str:
    """The very same text for plans on the same ground, so that the browser keeps its map."""
    return _page_on(json.dumps(ground_of(plan.problem, tiles=True)), current_language())


@lru_cache(maxsize=4)
def _page_on(ground: str, language: Language) -> str:
    # Folium takes a second to import, which a page with no plan should not pay.
    from elv_core.exports.map.folium_map import empty_map_html

    return empty_map_html(json.loads(ground))


def _words(*, changeable: bool) -> dict[str, str]:
    return {
        "map": _("Map of the trips"),
        "close": _("Close"),
        "atRest": (
            _("Click a car or a trip to change it, or drag a car elsewhere. By keyboard: the arrows and Enter.")
            if changeable
            else _("Click a car or a trip for its details.")
        ),
        "move": _("Move it…"),
        "pricing": _("Working out where it fits…"),
        "moving": _("Choose a green place: it shows the change in what is paid. Esc leaves the car where it is."),
        "nowhere": _("It fits nowhere else unless other cars move. Click it, and give it to a truck."),
        "changing": _("Changing the plan…"),
        "changed": str(PLAN_HAS_CHANGED),
    }
