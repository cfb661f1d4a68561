"""The plan on a Folium map that needs no network.

Folium would write a script for each line and marker, which is slow at 600 cars and runs people's text through
Jinja and the browser. So the plan travels as one inert string, and `templates/map.js` draws it.
"""

import base64
from collections.abc import Collection
from functools import cache
from importlib.resources import files
from pathlib import Path

import folium
from folium.elements import JSCSSMixin
from folium.template import Template

from elv_core.exports.map.features import packed_map
from elv_core.exports.templating import TEMPLATES
from elv_core.model.plan import Plan

_LEAFLET = Path(str(files("js_lib_leaflet"))) / "static" / "js_lib_leaflet"


def plan_map(plan: Plan, *, highlight: Collection[int] = (), tiles: bool = True) -> folium.Map:
    """The map, with a ring around each car in `highlight`. Without `tiles` it makes no request at all."""
    return map_of(packed_map(plan, highlight=highlight, tiles=tiles))


def map_html(plan: Plan, *, highlight: Collection[int] = (), tiles: bool = False) -> str:
    """The map as a page of its own. Tiles are off by default, as OpenStreetMap refuses them to a saved file."""
    return plan_map(plan, highlight=highlight, tiles=tiles).get_root().render()


def map_of(packed: str) -> folium.Map:
    # A tile that is still fading in would print blank.
    drawn = folium.Map(tiles=None, font_size="13px", fade_animation=False, zoom_snap=0.25, scroll_wheel_zoom=False)
    drawn.default_js = [("leaflet", _data_uri(_LEAFLET / "leaflet.js"))]
    drawn.default_css = [("leaflet_css", _data_uri(_LEAFLET / "leaflet.css"))]
    drawn.glyphicons_css = ""  # it would fetch a font
    drawn.add_child(_PlanLayers(packed))
    return drawn


class _PlanLayers(JSCSSMixin):
    _template = Template(
        "{% macro script(this, kwargs) %}"
        'drawPlan({{ this._parent.get_name() }}, JSON.parse(atob("{{ this.packed }}")));'
        "{% endmacro %}"
    )

    def __init__(self, packed: str) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.packed = packed
        self.default_js = [(name, _data_uri(TEMPLATES / name)) for name in ("map/backdrop.js", "map/map.js")]
        self.default_css = [("map/map.css", _data_uri(TEMPLATES / "map/map.css"))]


@cache
def _data_uri(file: Path) -> str:
    kind = "text/css" if file.name.endswith(".css") else "text/javascript"
    return f"data:{kind};charset=utf-8;base64,{base64.b64encode(file.read_bytes()).decode()}"
