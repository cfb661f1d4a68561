"""What a read-only link opens: a day's version sent, or a plan that was saved before there were days."""

import streamlit as st

from elv_core.errors import InputError
from elv_core.exports.itinerary.sentences import day_name
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.office import Day, Version
from elv_core.office.days.record import Sending, when_and_who
from elv_core.office.upgrading import successor
from elv_ui.plan_view.figures_and_map import show_plan
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import office

_LOOK_EVERY_SECONDS = 3


def linked_plan_section() -> None:
    drawn, day = _state(), office().linked_day(st.query_params.get("day", ""))
    if day and day.sent:
        _show_day(day, day.sent)
        with st.container(key="unseen_watch"):
            _watch(drawn)
        return
    plan_id = st.query_params.get("plan", "")
    try:
        plan = _older_plan(plan_id)
    except InputError:
        show_error(
            _("This link opens no plan. The plan may have been deleted, or the link cut short: ask for a new one.")
        )
        return
    name = day_name(plan.problem)
    st.header(plain(_("Collection plan for {day}", day=name) if name else _("Collection plan")), anchor=False)
    if newer := successor(office(), plan_id):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(_("A newer version of this plan exists. Do not work from this one."), icon=":material/update:")
            if newer.sent_link:
                st.link_button(_("Open the version sent"), newer.sent_link.removeprefix("/"), type="primary")
    show_plan(plan)


def _show_day(day: Day, sent: Version) -> None:
    st.header(plain(_("Collection plan for {day}", day=day.key.label)), anchor=False)
    when = when_and_who(day.all_of(Sending)[-1])
    st.markdown(plain(_("Version {number} sent ({when})", number=sent.number, when=when)))
    show_plan(sent.plan, day.outcome.progress(sent.car_ids, day.minute) if day.outcome else None)


def _state() -> tuple[object, int]:
    return office().stamp(), office().now().minute


@st.fragment(run_every=_LOOK_EVERY_SECONDS)
def _watch(drawn: tuple[object, int]) -> None:
    if _state() != drawn:
        st.rerun()


@st.cache_resource(scope="session", max_entries=1, show_spinner=False)
def _older_plan(plan_id: str) -> Plan:
    return office().store.load_plan(plan_id)
