"""Folium maps that need no network.

Folium would write a script for each line and marker, which is slow at 600 cars and runs people's text through
Jinja and the browser. So data travels as one inert string, and the scripts of `templates/map` draw it.
"""

import base64
import json
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from importlib.resources import files as package_files
from pathlib import Path

import folium
from folium.elements import JSCSSMixin
from folium.template import Template

from elv_core.exports.map.features import plan_features
from elv_core.exports.map.ground import Credit, ground, ground_of
from elv_core.exports.templating import TEMPLATES
from elv_core.language import _, language_tag
from elv_core.model.plan import Plan
from elv_core.model.settings import MapTiles
from elv_core.roads.contract import Point

_LEAFLET = Path(str(package_files("js_lib_leaflet"))) / "static" / "js_lib_leaflet"
_GROUND_FILES = [TEMPLATES / "map" / name for name in ("map.css", "backdrop.js", "ground.js")]
_PLAN_FILES = [TEMPLATES / "map" / name for name in ("legs.js", "pins.js", "legend.js", "plan.js")]


def base_map(
    points: Sequence[Point], street_map: MapTiles, credits: Iterable[Credit] = (), *, tiles: bool = True
) -> folium.Map:
    """The land around the points, with nothing on it. Without `tiles` it makes no request at all."""
    return _map_on(ground(points, street_map, credits, tiles=tiles))


def plan_map(plan: Plan, *, highlight: Collection[int] = (), tiles: bool = True) -> folium.Map:
    """The plan's map, with a ring around each car in `highlight`."""
    drawn = _map_on(ground_of(plan.problem, tiles=tiles))
    add_script(drawn, "drawPlan", plan_features(plan, highlight=highlight), _PLAN_FILES)
    return drawn


def map_html(plan: Plan, *, highlight: Collection[int] = (), tiles: bool = False) -> str:
    """The map as a page of its own. Tiles are off by default, as OpenStreetMap refuses them to a saved file."""
    return _page(plan_map(plan, highlight=highlight, tiles=tiles))


def empty_map_html(its_ground: object) -> str:
    """A page on which one plan after another can be drawn, by its `drawPlan(groundMap, features)`."""
    drawn = _map_on(its_ground)
    drawn.add_child(_Script("", None, _PLAN_FILES))
    return _page(drawn)


def add_script(drawn: folium.Map, function: str, data: object, files: Sequence[Path]) -> None:
    """Load these scripts and styles of ours, and call `function(leafletMap, data)`."""
    drawn.add_child(_Script(function, data, files))


def _map_on(its_ground: object) -> folium.Map:
    # A tile that is still fading in would print blank.
    drawn = folium.Map(
        tiles=None, font_size="13px", fade_animation=False, zoom_snap=0.25, scroll_wheel_zoom=False, zoom_control=False
    )
    drawn.default_js = [("leaflet", _data_uri(_LEAFLET / "leaflet.js"))]
    drawn.default_css = [("leaflet_css", _data_uri(_LEAFLET / "leaflet.css"))]
    drawn.glyphicons_css = ""  # it would fetch a font
    add_script(drawn, "drawGround", its_ground, _GROUND_FILES)
    return drawn


def _page(drawn: folium.Map) -> str:
    figure = drawn.get_root()
    figure.title = _("Map of the trips")  # type: ignore[attr-defined]
    page = figure.render().replace("<html>", f'<html lang="{language_tag()}">', 1)
    return page.replace(", maximum-scale=1.0, user-scalable=no", "", 1)  # Folium would forbid enlarging the text


class _Script(JSCSSMixin):
    _template = Template(
        "{% macro script(this, kwargs) %}{% if this.function %}"
        '{{ this.function }}({{ this._parent.get_name() }}, JSON.parse(atob("{{ this.packed }}")));'
        "{% endif %}{% endmacro %}"
    )

    def __init__(self, function: str, data: object, files: Sequence[Path]) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.function = function
        # In base64, neither Jinja, HTML nor JavaScript can read anything into it.
        self.packed = base64.b64encode(json.dumps(data, separators=(",", ":")).encode()).decode()
        self.default_js = [(file.name, _data_uri(file)) for file in files if file.suffix == ".js"]
        self.default_css = [(file.name, _data_uri(file)) for file in files if file.suffix == ".css"]


@cache
def _data_uri(file: Path) -> str:
    kind = "text/css" if file.suffix == ".css" else "text/javascript"
    return f"data:{kind};charset=utf-8;base64,{base64.b64encode(file.read_bytes()).decode()}"
