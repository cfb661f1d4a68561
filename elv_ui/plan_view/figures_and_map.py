"""A plan on the page. What it shows is built once a plan, so that a click elsewhere costs next to nothing."""

from collections.abc import Collection

import streamlit as st

from elv_core.exports.itinerary.once_a_plan import once_a_plan
from elv_core.exports.map.features import packed_map
from elv_core.exports.plan.html_parts import brokers_part, figures_part, timeline_part, trips_part
from elv_core.exports.templating import TEMPLATES
from elv_core.model.plan import Plan

_MAP_HEIGHT = 540
_MOST_REASONS_AT_ONCE = 200  # more take seconds to work out, so they wait until their tab is opened


def show_plan(plan: Plan) -> None:
    show_figures(plan)
    show_map(plan, "plan", height=_MAP_HEIGHT)
    st.subheader("Timeline", anchor="timeline")
    _show(timeline_part(plan))
    on_demand = len(plan.brokered) > _MOST_REASONS_AT_ONCE
    labels = [f"Trips ({len(plan.trips):,})", f"Cars to brokers ({len(plan.brokered):,})"]
    trips, brokers = st.tabs(labels, on_change="rerun" if on_demand else "ignore")
    with trips:
        _show(trips_part(plan))
    if brokers.open or not on_demand:
        with brokers, st.spinner("Working out each car’s reason"):
            _show(brokers_part(plan))


def show_figures(plan: Plan) -> None:
    """The figures, with the cars that are not collected and any warnings."""
    st.html(TEMPLATES / "parts.css")
    _show(figures_part(plan))


def show_map(plan: Plan, key: str, *, height: int = _MAP_HEIGHT, highlight: Collection[int] = ()) -> None:
    # Folium takes a second to import, which a page with no plan should not pay.
    from streamlit_folium import st_folium

    from elv_core.exports.map.folium_map import map_of

    maps, ringed = _maps_by_highlight(plan), frozenset(highlight)
    if ringed not in maps:
        maps[ringed] = packed_map(plan, highlight=ringed)
    # With nothing returned, panning never runs the page again. `render` would only render the map a second time.
    drawn = map_of(maps[ringed])
    st_folium(drawn, key=key, height=height, use_container_width=True, returned_objects=[], render=False)


@once_a_plan
def _maps_by_highlight(plan: Plan) -> dict[frozenset[int], str]:
    return {}


def _show(html: str) -> None:
    st.html(f'<div class="elv">{html}</div>')
