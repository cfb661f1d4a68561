"""The buttons that set up or update real roads: what it will take, then how far it has come."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elv_core.errors import ElvError
from elv_core.language import _
from elv_core.model.settings import Travel
from elv_core.roads.local.area import MOST_REACH_KM, USUAL_REACH_KM, Area
from elv_core.roads.local.maps import current_map
from elv_core.roads.local.needs import is_address, needs_of
from elv_core.roads.local.setup import MONTREAL_TIME_FACTOR, QUEBEC_URL, checked_source, fixed_source, usual_source
from elv_core.roads.osrm.addresses import fixed_url, server_name
from elv_core.roads.postal import yard_place
from elv_ui.setup.roads.background import roads_setup, save_travel
from elv_ui.shell.numbers import Number, number_field
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk

_Change = Callable[[Travel], Travel]


def offer_real_roads(key: str) -> None:
    """For wherever a plan rests on the estimate. It shows nothing once the settings use roads."""
    if desk().settings.travel.source == "estimate":
        _button_or_progress(_("Use real roads"), ":material/add_road:", f"{key}.real_roads", _offer)


def offer_update(key: str) -> None:
    label = _("Update the map") if current_map() else _("Set up the map")
    _button_or_progress(label, ":material/refresh:", f"{key}.update", partial(_set_up_form, then=lambda travel: travel))


def _button_or_progress(label: str, icon: str, key: str, form: Callable[[str], None]) -> None:
    """After a failure the button says so, and opens on the reason above another try."""
    if roads_setup.running:
        _progress(key)
        return
    if failure := roads_setup.failure:
        label, icon = f":red[{plain(_('Setting up the roads failed'))}]", ":material/error:"
    with st.popover(label, icon=icon, key=key), st.container(width=420):
        if failure:
            show_error(_("{failure} The distances in use have not changed.", failure=failure))
            st.button(_("Close"), type="tertiary", key=f"{key}.close_failure", on_click=roads_setup.dismiss_failure)
        form(key)


def _offer(key: str) -> None:
    st.markdown(_("Straight lines know nothing of rivers and bridges. Plan on the real streets instead."))
    label = _("Allow for Montreal traffic: {share:.0%} longer than on empty roads", share=MONTREAL_TIME_FACTOR - 1)
    factor = MONTREAL_TIME_FACTOR if st.checkbox(label, value=True, key=f"{key}.traffic") else 1

    def onto_roads(travel: Travel) -> Travel:
        return travel.changed(source="osrm" if fixed_url() else "local", time_factor=factor, time_offset_minutes=0)

    if fixed_url() or _map_holds_the_yards():
        st.button(
            _("Use the roads that are ready"), type="primary", key=f"{key}.use", on_click=_use, args=(onto_roads,)
        )
    else:
        _set_up_form(key, onto_roads)


def _map_holds_the_yards() -> bool:
    local_map = current_map()
    return local_map is not None and all(map(local_map.area.holds, _area(local_map.area.reach_km).yards))


def _area(reach_km: float) -> Area:
    return Area.around(map(yard_place, desk().settings.yards), reach_km)


def _use(change: _Change) -> None:
    try:
        save_travel(change)
    except ElvError as error:
        roads_setup.failure = error.text
    desk().reload()


def _set_up_form(key: str, then: _Change) -> None:
    in_use, what_it_takes = current_map(), st.container()
    with st.expander(_("Another map or area"), type="compact"):
        typed = fixed_source() or st.text_input(
            _("Web address, or file on the dashboard’s computer"), usual_source(), key=f"{key}.source"
        )
        usual = in_use.area.reach_km if in_use else USUAL_REACH_KM
        reach = number_field(_("Kilometres around the yards"), usual, Number(1, MOST_REACH_KM), key=f"{key}.reach")
    with what_it_takes:
        try:
            source, area = checked_source(typed), _area(reach())
        except ElvError as error:
            show_error(error)
            return
        st.caption(
            plain(
                _(
                    "{origin} {needs} You can go on working.",
                    origin=_origin(source),
                    needs=needs_of(source, reach()).text,
                )
            )
        )
        start = partial(roads_setup.start, source, area, then)
        st.button(_("Start"), type="primary", key=f"{key}.start", on_click=start)


def _origin(source: str) -> str:
    if source == QUEBEC_URL:
        return _("OpenStreetMap’s Quebec is fetched from Geofabrik, and your dealers’ places stay here.")
    if is_address(source):
        return _(
            "The map is fetched from {host}. The figures are for one the size of Quebec.", host=server_name(source)
        )
    return _("The map is read from {file}.", file=source)


@st.fragment(run_every=1)
def _progress(key: str) -> None:
    if not roads_setup.running:
        desk().reload()
        for note in [_("Real roads are ready."), *roads_setup.notes] if roads_setup.succeeded else []:
            st.toast(plain(note), duration="long")
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, width=420):
        st.progress(roads_setup.share, plain(roads_setup.words))
        st.button(_("Stop"), key=f"{key}.stop_roads", on_click=roads_setup.stop)
