"""A plan on the page. What it shows is built once a plan, so that a click elsewhere costs next to nothing."""

from collections.abc import Collection
from weakref import WeakKeyDictionary

import streamlit as st

from elv_core.exports.map_data import packed_map
from elv_core.exports.parts import Parts, plan_parts
from elv_core.exports.templating import TEMPLATES
from elv_core.model.plan import Plan

_MAP_HEIGHT = 540

_parts: WeakKeyDictionary[Plan, Parts] = WeakKeyDictionary()
_maps: WeakKeyDictionary[Plan, dict[frozenset[int], str]] = WeakKeyDictionary()


def show_plan(plan: Plan) -> None:
    show_figures(plan)
    show_map(plan, "plan", height=_MAP_HEIGHT)
    parts = _parts_of(plan)
    st.subheader("Timeline", anchor=False)
    _show(parts.timeline)
    trips, brokers = st.tabs([f"Trips ({len(plan.trips):,})", f"Cars to brokers ({len(plan.brokered):,})"])
    with trips:
        _show(parts.trips)
    with brokers:
        _show(parts.brokers)


def show_figures(plan: Plan) -> None:
    """The figures, with the cars that are not collected and any warnings."""
    st.html(TEMPLATES / "parts.css")
    parts = _parts_of(plan)
    _show(parts.figures + parts.notices)


def show_map(plan: Plan, key: str, *, height: int = _MAP_HEIGHT, highlight: Collection[int] = ()) -> None:
    # Folium takes a second to import, which a page with no plan should not pay.
    from streamlit_folium import st_folium

    from elv_core.exports.map import map_of

    maps, ringed = _maps.setdefault(plan, {}), frozenset(highlight)
    if ringed not in maps:
        maps[ringed] = packed_map(plan, highlight=ringed)
    # With nothing returned, panning and zooming never run the page again.
    st_folium(map_of(maps[ringed]), key=key, height=height, use_container_width=True, returned_objects=[])


def _parts_of(plan: Plan) -> Parts:
    if plan not in _parts:
        _parts[plan] = plan_parts(plan)
    return _parts[plan]


def _show(html: str) -> None:
    st.html(f'<div class="elv">{html}</div>')
