"""Learning driving and loading times, from the drivers' taps or from uploaded trips. Nothing changes until Apply."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import streamlit as st

from elv_core.errors import ElvError, InputError
from elv_core.exports.calibration_chart import calibration_chart
from elv_core.intake.observations import read_observations
from elv_core.language import _
from elv_core.model.settings import Settings
from elv_core.office.history.sample_week import sample_week
from elv_core.office.history.sent_days import History
from elv_core.office.history.timed_spans import recent_spans
from elv_core.roads.calibration.in_words import changes, evidence, traffic_in_words
from elv_core.roads.calibration.proposal import Proposal, propose
from elv_core.roads.calibration.spans import Observation
from elv_ui.setup.saving import save, show_fault, undo_button
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk, office

_SECTION, _SHOWN, _UPLOAD = "traffic", "traffic.shown", "roads.observations"


@dataclass(frozen=True)
class _Shown:
    """Kept, failure and all, so that a click elsewhere on the page never waits for a fit."""

    result: Proposal | ElvError
    synthetic: bool = False


def traffic_section() -> None:
    settings = desk().settings
    st.markdown(plain(traffic_in_words(settings.travel)))
    with st.container(horizontal=True, vertical_alignment="center"):
        from_taps = st.button(_("Learn from the drivers’ taps"), icon=":material/insights:", key="traffic.taps")
        with st.popover(_("Upload timed trips"), type="tertiary", key="traffic.upload"):
            upload = st.file_uploader(_("Trips that you have timed"), key=_UPLOAD)
            st.caption(
                _(
                    "A table with the columns from, to and minutes, and departure to learn rush hours too. "
                    "A place is a postal code, coordinates or a yard’s name."
                ),
                width=420,
            )
    if from_taps:
        _learn_from_taps(settings)
    elif upload and st.session_state.get(f"{_UPLOAD}.read") != upload.file_id:
        st.session_state[f"{_UPLOAD}.read"] = upload.file_id
        _fit(lambda: read_observations(upload.getvalue(), settings=settings), settings)
    show_fault(_SECTION)
    if shown := st.session_state.get(_SHOWN):
        _show(shown)


def _learn_from_taps(settings: Settings) -> None:
    """With no taps of the office's own, the sample week shows what it would be like."""
    with st.spinner(_("Reading the taps")):
        own = recent_spans(History(office()))
        observations = own or recent_spans(sample_week())
    _fit(lambda: observations, settings if own else Settings().with_usual_road_rules(), synthetic=not own)


def _fit(observations: Callable[[], Sequence[Observation]], settings: Settings, *, synthetic: bool = False) -> None:
    bar = st.empty()

    def progress(words: str, share: float) -> None:
        bar.progress(share, words)

    try:
        st.session_state[_SHOWN] = _Shown(propose(observations(), settings, progress), synthetic)
    except ElvError as error:
        st.session_state[_SHOWN] = _Shown(error)
    bar.empty()


def _show(shown: _Shown) -> None:
    proposal, settings = shown.result, desk().settings
    if isinstance(proposal, ElvError):
        show_error(proposal)
        return
    applied = not shown.synthetic and proposal.applied_to(settings) == settings
    with st.container(border=True, key="proposal"):
        if shown.synthetic:
            st.info(_("No driver has tapped yet. This is an example from a synthetic week, and cannot be applied."))
        rows = [(_("Figure"), _("Before"), _("Proposed")), None, *changes(proposal)]
        st.markdown("\n".join("|".join(map(plain, row)) if row else "-|-:|-:" for row in rows))
        st.markdown(plain(evidence(proposal)))
        with st.expander(_("Chart"), type="compact"):
            st.vega_lite_chart(calibration_chart(proposal))
        with st.container(horizontal=True, vertical_alignment="center"):
            if applied:
                undo_button(_SECTION, settings)
            elif not shown.synthetic:
                st.button(_("Apply"), type="primary", key="traffic.apply", on_click=_apply, args=(proposal,))
            st.button(_("Close"), key="traffic.close", on_click=lambda: st.session_state.pop(_SHOWN, None))


def _apply(proposal: Proposal) -> None:
    def changed() -> Settings:
        if not proposal.holds_for(desk().settings):
            raise InputError(_("The distances or the rush hours have changed since this was worked out. Do it again."))
        return proposal.applied_to(desk().settings)

    save(_SECTION, changed)
