"""The rest of the Plan page: the plan, how to change it, and how to hand it out."""

import streamlit as st

from elv_ui.changes.section import changes_section
from elv_ui.plan.downloads import downloads
from elv_ui.plan.inputs import plan_now
from elv_ui.plan.out_of_date import changed_since_planning, made_today
from elv_ui.plan.shared_link import link_to
from elv_ui.plan_view.figures_and_map import show_plan
from elv_ui.shell.safe_text import plain, run_script
from elv_ui.shell.session import SavedPlan, desk
from elv_ui.solving import job as solving_job


def result_section(*, fresh: bool) -> None:
    shown = desk().shown
    notice = st.container()  # always in its place, so that the map below is not drawn again when it fills
    if shown is None:
        return
    with notice:
        _freshness(shown)
        _signposts(shown)
    with st.container(key="result"):
        show_plan(shown.plan)
        changes_section()
        st.subheader("Hand out", anchor="hand-out")
        downloads(shown.plan)
        st.caption("A read-only link to this plan as it is now. A later change gets a link of its own.")
        st.container(key="link").code(link_to(shown.id), language=None, wrap_lines=True)
    if fresh:  # on a phone, the Plan button was a long way down
        run_script('document.querySelector(".st-key-page_bar").scrollIntoView({block: "end"})', "to_top")


def _signposts(shown: SavedPlan) -> None:
    with st.container(key="signposts", horizontal=True, vertical_alignment="center", gap="medium"):
        st.markdown(f"**Plan for {plain(shown.name)}** :gray[· made at {shown.made:%H:%M}]", width="stretch")
        st.markdown("[Trips](#timeline) [Change the plan](#change-the-plan) [Hand out](#hand-out)", width="content")


def _freshness(shown: SavedPlan) -> None:
    own = desk()
    if changed := changed_since_planning(own):
        what = " and ".join(filter(None, [", ".join(changed[:-1]), changed[-1]]))
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(f"**This plan is out of date:** {what} changed since it was made.", icon=":material/update:")
            st.button("Plan again", type="primary", on_click=plan_now, disabled=solving_job.busy() or not own.car_list)
    elif not made_today(own):
        made = f"{shown.made:%A} {shown.made.day} {shown.made:%B}"
        st.info(f"This plan was made on {made}. For today’s, load a list above.", icon=":material/history:")
