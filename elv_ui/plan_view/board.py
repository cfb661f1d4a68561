"""The board: map and timeline side by side, with one selection. The scripts in `browser` run it."""

import json
import secrets
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import streamlit as st

from elv_core.exports.itinerary.details import Details, details_of_car, details_of_trip
from elv_core.exports.itinerary.once_a_plan import once_a_plan
from elv_core.exports.itinerary.progress import NOT_STARTED, Progress
from elv_core.exports.itinerary.sentences import UNNAMED_BROKER, cars, trips
from elv_core.exports.itinerary.trucks_and_brokers import brokers_of, car_id, truck_days
from elv_core.exports.map.features import plan_features
from elv_core.exports.map.ground import ground_of
from elv_core.exports.plan.html_parts import live_timeline_part, money_parts
from elv_core.exports.templating import TEMPLATES
from elv_core.language import Language, _, current_language, joined
from elv_core.model.plan import Plan
from elv_core.model.units import distance, dollars

Json = dict[str, Any]

PLAN_HAS_CHANGED = _("The plan has just changed. Look at it again, then make your change.")
_FILES = Path(__file__).with_name("browser")
_SCRIPTS = tuple(_FILES / f"{name}.js" for name in ("board", "map_frame", "card", "moving", "keys", "search"))
_STYLES = (TEMPLATES / "parts.css", TEMPLATES / "timeline.css", _FILES / "board.css")


def show_board(plan: Plan | None, progress: Progress | None = None, *, stamp: str = "", is_stale: bool = False) -> None:
    """It is read-only until `deliver` gives it a "desk". With no plan, it shows only what needs attention.

    What the board sends back carries the `stamp` of what it showed.
    """
    html, css, js = _text_of(_FILES / "board.html"), _text_of(*_STYLES), _text_of(*_SCRIPTS)
    board = st.components.v2.component("elv_board", html=html, css=css, js=js, isolate_styles=False)
    data: Json = {"stamp": stamp, "words": _words(), "cards": {}}
    if plan:
        *line, details = money_parts(plan, is_stale=is_stale)
        data |= _drawing(plan, progress or NOT_STARTED) | {"money": line, "moneyDetails": details}
    board(key="board", data=data)
    deliver("ground", _map_page(plan) if plan else "")


def deliver(topic: str, content: object, hear: Callable[[Any], None] | None = None) -> None:
    """Each topic travels apart, so that a small change does not send the map again. `hear` gets what the board says."""
    relay = st.components.v2.component("elv_relay", js=_text_of(_FILES / "relay.js"), isolate_styles=False)
    key = f"board_{topic}"

    def heard() -> None:
        if hear and (said := st.session_state[key].get("said")):
            hear(said)

    with st.container(key=f"unseen_{topic}"):
        relay(key=key, data={"topic": topic, "content": content, "hears": bool(hear)}, on_said_change=heard)


@cache
def _text_of(*files: Path) -> str:
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


def _drawing(plan: Plan, progress: Progress) -> Json:
    last = _last_drawn(plan)
    if drawing := next((drawing for known, drawing in last if known == progress), None):
        return drawing
    cards = {car_id(car): details_of_car(plan, car, progress) for car in range(len(plan.problem.cars))}
    for day in truck_days(plan):
        work = joined([cars(day.cars), trips(len(day.outings)), distance(day.km)], by="commas")
        cards[f"truck-{day.truck.name}"] = Details(day.truck.name, [work])
        cards |= {outing.id: details_of_trip(plan, outing) for outing in day.outings}
    for broker in brokers_of(plan):
        prices = [offer.price for offer in plan.brokered.values() if offer.broker == broker]
        order = joined([cars(len(prices)), dollars(sum(prices))], by="commas")
        cards[f"broker-{broker or ''}"] = Details(broker or str(UNNAMED_BROKER), [order])
    drawing = {
        "drawing": secrets.token_hex(8),
        "places": [(place.latitude, place.longitude) for place in plan.problem.places if place],
        "features": plan_features(plan, progress=progress),
        "panel": live_timeline_part(plan, progress),
        "cards": {its_id: vars(details) for its_id, details in cards.items()},
    }
    last[:] = [(progress, drawing)]
    return drawing


@once_a_plan
def _last_drawn(plan: Plan) -> list[tuple[Progress, Json]]:
    return []


@once_a_plan
def _map_page(plan: Plan) -> str:
    """The very same text for plans on the same ground, so that the browser keeps its map."""
    return _page_on(json.dumps(ground_of(plan.problem, tiles=True)), current_language())


@lru_cache(maxsize=4)
def _page_on(ground: str, language: Language) -> str:
    # Folium takes a second to import, which a page with no plan should not pay.
    from elv_core.exports.map.folium_map import empty_map_html

    return empty_map_html(json.loads(ground))


def _words() -> dict[str, str]:
    return {
        "map": _("Map of the trips"),
        "attention": _("Needs attention"),
        "money": _("What the day costs"),
        "search": _("Find a car"),
        "searchHelp": _("Dealer, stock number or vehicle"),
        "notFound": _("No car of this day matches."),
        "otherDays": _("Look for this stock number or VIN on other days"),
        "close": _("Close"),
        "back": _("Back"),
        "toLook": _("Click a car or a trip for its details."),
        "toChange": _("Click a car, a trip or a truck, or drag a car elsewhere. By keyboard: the arrows and Enter."),
        "pricing": _("Working out where it fits…"),
        "moving": _("Choose a green place: it shows the change in what is paid. Esc leaves the car where it is."),
        "nowhere": _("It fits nowhere else unless other cars move. Click it, and give it to a truck."),
        "changing": _("Changing the plan…"),
        "changed": str(PLAN_HAS_CHANGED),
    }
