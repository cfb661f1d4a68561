"""Where distances and street maps come from."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from elv_core.errors import ElvError
from elv_core.model.settings import MapTiles, Settings, Travel
from elv_core.roads.calibration import is_calibrated
from elv_core.roads.osrm import addresses as servers
from elv_core.roads.osrm.cache import KEPT_DAYS
from elv_core.roads.postal import yard_place
from elv_core.roads.source import forget_roads, try_server
from elv_ui.setup.traffic import traffic_section
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk

_ESTIMATE, _PUBLIC, _OWN = "Estimate", "Public OSRM", "Our OSRM"
_FAILURE, _OWN_URL = "roads.failure", "roads.own_url"


def road_source_choice() -> None:
    """For the Plan page. Like its other fields, the choice stays on this desk until Plan saves it."""

    def hold(settings: Settings) -> None:
        desk().settings = settings

    _source(hold)


def offer_real_roads(key: str) -> None:
    """Wherever a plan rests on the estimate."""


def roads_section() -> None:
    """For the Fleet page, where each change is saved at once."""
    st.subheader("Roads and maps", anchor=False)
    roads, traffic = st.columns(2, gap="large")
    with roads:
        _source(_save)
        if desk().settings.travel.source == "estimate":
            _estimate_fields()
        _tiles()
        if failure := st.session_state.pop(_FAILURE, None):
            show_error(failure)
    with traffic:
        traffic_section(_save)


def _save(settings: Settings) -> None:
    try:
        desk().save_settings(settings)
    except ElvError as error:
        desk().reload()
        st.session_state[_FAILURE] = error


def _source(keep: Callable[[Settings], None]) -> None:
    travel, key = desk().settings.travel, "roads.source"
    chosen = _ESTIMATE if travel.source == "estimate" else _PUBLIC if _uses_demo(travel) else _OWN
    if travel.osrm_url and not servers.is_demo(travel.osrm_url):
        st.session_state[_OWN_URL] = travel.osrm_url  # to come back to, after trying the public server

    def choose() -> None:
        keep(desk().settings.changed(travel=_with_source(desk().settings.travel, st.session_state[key])))
        if is_calibrated(travel):
            st.toast("The traffic adjustment was fitted on the other source. Fit it again in Fleet and brokers.")

    st.session_state[key] = chosen
    st.segmented_control("Distances", _sources(), key=key, on_change=choose, required=True, width="stretch")
    if chosen == _ESTIMATE:
        st.caption("Estimated from straight lines, on this computer.")
    elif chosen == _PUBLIC:
        st.caption(f"{servers.DEMO_NOTICE} Roads © OpenStreetMap contributors.")
    else:
        _own_server(keep)


def _uses_demo(travel: Travel) -> bool:
    return servers.is_demo(servers.fixed_url() or travel.osrm_url)


def _sources() -> list[str]:
    if servers.fixed_url():
        return [_ESTIMATE, _PUBLIC if servers.is_demo(servers.fixed_url()) else _OWN]
    return [_ESTIMATE, _PUBLIC, _OWN]


def _with_source(travel: Travel, source: str) -> Travel:
    if source == _ESTIMATE:
        return travel.changed(source="estimate")
    if servers.fixed_url():
        return travel.changed(source="osrm")
    url = servers.DEMO_URL if source == _PUBLIC else st.session_state.get(_OWN_URL, servers.USUAL_URL)
    return travel.changed(source="osrm", osrm_url=url)


def _own_server(keep: Callable[[Settings], None]) -> None:
    if servers.fixed_url():
        st.caption("The server is set by whoever runs this dashboard.")
    else:
        hint = "Start one with the command `elv roads serve`, which then shows its address."
        _field(st.text_input, "Server address", "travel.osrm_url", keep, help=hint)
    with st.container(horizontal=True):
        test = st.button("Test", icon=":material/network_check:")
        hint = f"Its answers are kept for {KEPT_DAYS} days. Forget them after the server gets a new map."
        forget = st.button("Forget saved roads", type="tertiary", help=hint)
    settings = desk().settings
    try:
        if test:
            with st.spinner("Asking the server"):
                st.success(try_server(settings.travel, yard_place(settings.yards[0])), icon=":material/check:")
        if forget:
            forget_roads(settings.travel)
            st.toast("The next plan will measure the roads again.")
    except ElvError as error:
        show_error(error)


def _estimate_fields() -> None:
    with st.container(horizontal=True, wrap=False):
        hint = "How many times longer the road is than the straight line. An assumption, like the speed."
        detour = {"min_value": 1.0, "max_value": 10.0, "step": 0.05, "help": hint}
        speed = {"min_value": 1.0, "max_value": 200.0, "step": 5.0, "format": "%g"}
        _field(st.number_input, "Detour factor", "travel.detour_factor", _save, required=True, **detour)
        _field(st.number_input, "Speed (km/h)", "travel.speed_kmh", _save, required=True, **speed)


def _tiles() -> None:
    hint = plain(
        "Each visitor's browser fetches the street map from here. Leave it empty to fetch nothing: "
        f"maps then show towns and built-up land. The usual address is {MapTiles().tiles_url}"
    )
    _field(st.text_input, "Street map address", "map.tiles_url", _save, help=hint)
    _field(st.text_input, "Street map credit", "map.tiles_credit", _save)


def _field(
    widget: Callable[..., object], label: str, setting: str, keep: Callable[[Settings], None], **looks: Any
) -> None:
    """A widget that mirrors the setting named as in the settings file, such as "travel.speed_kmh"."""
    section, name = setting.split(".")
    key = f"roads.{setting}"

    def change() -> None:
        settings = desk().settings
        keep(settings.changed(**{section: getattr(settings, section).changed(**{name: st.session_state[key]})}))

    st.session_state[key] = getattr(getattr(desk().settings, section), name)
    widget(label, key=key, on_change=change, **looks)
