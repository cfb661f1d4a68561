"""Traffic calibration: upload trips that were really driven, see the fit, and apply it."""

from collections.abc import Callable

import streamlit as st

from elv_core.errors import ElvError
from elv_core.exports.calibration_chart import calibration_chart
from elv_core.intake.observations import read_observations
from elv_core.model.settings import Settings, Travel
from elv_core.model.units import counted, percent
from elv_core.roads.calibration import Calibration, calibrate, is_calibrated, uncalibrated
from elv_ui.shell.safe_text import show_error
from elv_ui.shell.session import desk

_FIT = "roads.fit"


def traffic_section(save: Callable[[Settings], None]) -> None:
    settings = desk().settings

    def use(travel: Travel) -> None:
        save(desk().settings.changed(travel=travel))

    upload = st.file_uploader("Adjust for traffic, from trips that you have timed", key="roads.observations")
    st.caption("A table with the columns from, to and minutes. A place is a postal code, coordinates or a yard’s name.")
    if is_calibrated(settings.travel):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"In use: **{_line(settings.travel)}**")
            st.button("Remove the adjustment", on_click=use, args=(uncalibrated(settings.travel),))
    if upload is None:
        return
    # Kept, failure and all, so that a click elsewhere on the page never waits for the road server.
    asked = (upload.file_id, uncalibrated(settings.travel), settings.yards)
    if st.session_state.get(_FIT, (None,))[0] != asked:
        st.session_state[_FIT] = (asked, _fit(upload.getvalue(), settings))
    fit: Calibration | ElvError = st.session_state[_FIT][1]
    if isinstance(fit, ElvError):
        show_error(fit)
        return
    _show_fit(fit)
    st.button("Apply", type="primary", disabled=fit.travel == settings.travel, on_click=use, args=(fit.travel,))


def _fit(upload: bytes, settings: Settings) -> Calibration | ElvError:
    bar = st.empty()

    def progress(words: str, share: float) -> None:
        bar.progress(share, words)

    try:
        return calibrate(read_observations(upload, settings=settings), settings.travel, progress)
    except ElvError as error:
        return error
    finally:
        bar.empty()


def _show_fit(fit: Calibration) -> None:
    with st.container(horizontal=True):
        st.metric("Error before", percent(fit.error_before), help="The mean error, as a share of each observed time.")
        st.metric("Error after", percent(fit.error_after), help="On the same trips that the line was fitted to.")
    st.vega_lite_chart(calibration_chart(fit))
    left_out = f" Left out: {counted(fit.left_out, 'trip')} with no road, or no distance." if fit.left_out else ""
    st.caption(f"Fitted on {counted(len(fit.observed_minutes), 'trip')}: {_line(fit.travel)}.{left_out}")


def _line(travel: Travel) -> str:
    offset = travel.time_offset_minutes
    return f"each drive takes {travel.time_factor:.2f} × its time {'−' if offset < 0 else '+'} {abs(offset):.1f} min"
