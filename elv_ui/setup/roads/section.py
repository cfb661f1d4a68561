"""Where distances and street maps come from. Each change is saved at once."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from elv_core.errors import ElvError
from elv_core.language import _
from elv_core.model.settings import MapTiles, Travel
from elv_core.model.travel import MAP_CREDIT, MAP_LICENCE_URL
from elv_core.roads.calibration import is_calibrated
from elv_core.roads.health import map_in_words
from elv_core.roads.local.maps import current_map
from elv_core.roads.osrm.addresses import DEMO_NOTICE, DEMO_URL, USUAL_URL, fixed_url, is_demo
from elv_core.roads.osrm.cache import KEPT_DAYS
from elv_core.roads.postal import yard_place
from elv_core.roads.source import forget_roads, try_server
from elv_ui.setup.roads.offer import offer_real_roads, offer_update
from elv_ui.setup.roads.traffic import traffic_section
from elv_ui.setup.saving import save, show_fault
from elv_ui.shell.numbers import Number, number_field
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk

_SECTION, _OWN_URL = "roads", "roads.own_url"
_SOURCES = {
    "estimate": _("Straight-line estimate"),
    "local": _("Real roads, on this computer"),
    "server": _("Another road server"),
    "public": _("The public trial server"),
}


def roads_section() -> None:
    st.subheader(_("Roads and traffic"), anchor=False)
    roads, traffic = st.columns(2, gap="large")
    with roads:
        _in_use(desk().settings.travel)
        with st.expander(_("Other distances, and the street map"), type="compact"):
            _source_choice(desk().settings.travel)
            _tiles()
        show_fault(_SECTION)
    with traffic:
        traffic_section()


def _source_of(travel: Travel) -> str:
    if travel.source != "osrm":
        return travel.source
    return "public" if is_demo(fixed_url() or travel.osrm_url) else "server"


def _in_use(travel: Travel) -> None:
    source, local_map = _source_of(travel), current_map()
    if source == "estimate":
        st.markdown(_("Distances are estimated from straight lines."))
        offer_real_roads(_SECTION)
        return
    about = {
        "local": map_in_words(local_map) if local_map else _("Real roads are chosen, but not set up on this computer."),
        "server": _("Distances come from a road server."),
        "public": DEMO_NOTICE,
    }
    st.markdown(f"{plain(about[source])} [{plain(MAP_CREDIT)}]({MAP_LICENCE_URL})")
    with st.container(horizontal=True, vertical_alignment="center"):
        if source == "local":
            offer_update(_SECTION)
        _field(st.checkbox, _("Avoid toll roads"), "travel.avoid_tolls")


def _source_choice(travel: Travel) -> None:
    chosen, key = _source_of(travel), "roads.source"
    if travel.osrm_url and not is_demo(travel.osrm_url):
        st.session_state[_OWN_URL] = travel.osrm_url  # to come back to, after trying the public server

    def choose() -> None:
        settings = desk().settings
        save(_SECTION, lambda: settings.changed(travel=_with_source(settings.travel, st.session_state[key])))
        if is_calibrated(travel):
            st.toast(_("The traffic factor was set for the other distances. Check it."))

    servers = [_source_of(travel.changed(source="osrm"))] if fixed_url() else ["server", "public"]
    offered = ["estimate", *(["local"] if current_map() or chosen == "local" else []), *servers]
    st.session_state[key] = chosen
    st.radio(_("Distances"), offered, format_func=lambda source: str(_SOURCES[source]), key=key, on_change=choose)
    if chosen == "estimate":
        _estimate_fields()
    elif chosen == "server":
        _other_server()
    hint = _("How many times longer a drive takes than these distances say, outside rush hours.")
    with st.container(horizontal=True, wrap=False):
        _number(_("Traffic factor"), "time_factor", Number(0.001, 20), hint)
        _number(_("Minutes added to a drive"), "time_offset_minutes", Number(-240, 240))


def _with_source(travel: Travel, source: str) -> Travel:
    if source in ("estimate", "local"):
        return travel.changed(source=source)
    if fixed_url():
        return travel.changed(source="osrm")
    url = DEMO_URL if source == "public" else st.session_state.get(_OWN_URL, USUAL_URL)
    return travel.changed(source="osrm", osrm_url=url)


def _other_server() -> None:
    if fixed_url():
        st.caption(_("The server is set by whoever runs this dashboard."))
    else:
        _field(st.text_input, _("Server address"), "travel.osrm_url")
    with st.container(horizontal=True):
        test = st.button(_("Test"), icon=":material/network_check:", key="roads.test")
        hint = _("Its answers are kept for {days} days. Forget them after the server gets a new map.", days=KEPT_DAYS)
        forget = st.button(_("Forget saved roads"), type="tertiary", help=hint, key="roads.forget")
    settings = desk().settings
    try:
        if test:
            with st.spinner(_("Asking the server")):
                st.success(try_server(settings.travel, yard_place(settings.yards[0])), icon=":material/check:")
        if forget:
            forget_roads(settings.travel)
            st.toast(_("The next plan will measure the roads again."))
    except ElvError as error:
        show_error(error)


def _estimate_fields() -> None:
    with st.container(horizontal=True, wrap=False):
        hint = _("How many times longer the road is than the straight line. An assumption, like the speed.")
        _number(_("Detour factor"), "detour_factor", Number(1, 10), hint)
        _number(_("Speed (km/h)"), "speed_kmh", Number(1, 200))


def _tiles() -> None:
    hint = _(
        "Each visitor's browser fetches the street map from here. Leave it empty to fetch nothing: "
        "maps then show a plainer backdrop. The usual address is {url}",
        url=MapTiles().tiles_url,
    )
    _field(st.text_input, _("Street map address"), "map.tiles_url", help=plain(hint))
    _field(st.text_input, _("Street map credit"), "map.tiles_credit")


def _field(widget: Callable[..., object], label: str, setting: str, **looks: Any) -> None:
    """A widget that mirrors the setting named as in the settings file, such as "travel.osrm_url"."""
    section, name = setting.split(".")
    key = f"roads.{setting}"

    st.session_state[key] = getattr(getattr(desk().settings, section), name)
    widget(label, key=key, on_change=lambda: _change(section, name, st.session_state[key]), **looks)


def _number(label: str, name: str, kind: Number, hint: str | None = None) -> None:
    saved = getattr(desk().settings.travel, name)
    number_field(label, saved, kind, key=f"roads.{name}", on_edit=partial(_change, "travel", name), help=hint)


def _change(section: str, name: str, value: object) -> None:
    settings = desk().settings
    save(_SECTION, lambda: settings.changed(**{section: getattr(settings, section).changed(**{name: value})}))
