"""A plan on the page. What it shows is built once a plan, so that a click elsewhere costs next to nothing."""

from collections.abc import Collection

import streamlit as st

from elv_core.exports.itinerary.progress import Progress
from elv_core.exports.plan.html_parts import brokers_part, notes_part, trips_part
from elv_core.exports.templating import TEMPLATES
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_ui.plan_view.board import show_board

_MOST_REASONS_AT_ONCE = 200  # more take seconds to work out, so they wait until their tab is opened


def show_plan(plan: Plan, progress: Progress | None = None) -> None:
    """All of it, read-only."""
    show_board(plan, progress, stamp=str(id(plan)))
    _show(notes_part(plan))
    show_trips_and_brokers(plan)


def show_trips_and_brokers(plan: Plan) -> None:
    on_demand = len(plan.brokered) > _MOST_REASONS_AT_ONCE
    labels = [_("Trips ({count:,})", count=len(plan.trips)), _("Cars to brokers ({count:,})", count=len(plan.brokered))]
    trips, brokers = st.tabs(labels, on_change="rerun" if on_demand else "ignore")
    with trips:
        _show(trips_part(plan))
    if brokers.open or not on_demand:
        with brokers, st.spinner(_("Working out each car’s reason")):
            _show(brokers_part(plan))


def show_map(plan: Plan, key: str, *, height: int = 540, highlight: Collection[int] = ()) -> None:
    """The map alone, with a ring around each car in `highlight`."""
    # Folium takes a second to import, which a page with no plan should not pay.
    from streamlit_folium import st_folium

    from elv_core.exports.map.folium_map import plan_map

    # With nothing returned, panning never runs the page again. `render` would only render the map a second time.
    drawn = plan_map(plan, highlight=highlight)
    st_folium(drawn, key=key, height=height, use_container_width=True, returned_objects=[], render=False)


def _show(html: str) -> None:
    st.html(TEMPLATES / "parts.css")
    st.html(f'<div class="elv">{html}</div>')
