"""Two scenarios side by side on maps, with the cars that changed hands."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elv_core.exports.study.result_tables import handover_table
from elv_core.language import _, ngettext
from elv_core.model.plan import Plan
from elv_core.model.units import dollars
from elv_core.planning import plan_warnings
from elv_core.studies.findings.changed_hands import Pair, changed_hands, pair_of, telling_scenario
from elv_core.studies.saved_studies import Archive
from elv_core.studies.study import Study
from elv_ui.plan_view.figures_and_map import show_map
from elv_ui.shell.safe_text import plain
from elv_ui.studies.html_parts import show_table
from elv_ui.studies.running import archive


def side_by_side(study_id: str, study: Study) -> Callable[[], Pair] | None:
    """Gives a way to load the two plans that are chosen, for the page that is downloaded."""
    days = [number for number, day in enumerate(study.days) if len(day.results) > 1]
    if not days:
        return None
    st.subheader(_("Side by side"), anchor=False)
    day = days[0]
    if len(days) > 1:
        day = st.selectbox(
            _("Day"), days, format_func=lambda day: study.days[day].label, key=f"{study_id}.day", width=240
        )
    solved, telling = sorted(study.days[day].results), telling_scenario(study)
    left, right = st.columns(2)
    with left:
        first = _choose(_("This scenario"), f"{study_id}.left", study, solved, solved[0])
    with right:
        second = _choose(
            _("Beside this one"), f"{study_id}.right", study, solved, telling if telling in solved else solved[1]
        )
    load = partial(_load, archive(), study_id, study, day, (first, second))
    if st.toggle(_("Show the two maps"), key="study.maps", persist_state="session"):
        chosen = (study_id, day, first, second)
        if st.session_state.get("study.pair", (None,))[0] != chosen:
            with st.spinner(_("Drawing the trips")):
                st.session_state["study.pair"] = chosen, load()
        _show(st.session_state["study.pair"][1])
    return load


def _choose(label: str, key: str, study: Study, solved: list[int], usual: int) -> int:
    names = [str(study.brief.label(number)) for number in range(len(study.brief.scenarios))]
    return st.selectbox(label, solved, solved.index(usual), names.__getitem__, key=key)


def _load(saved: Archive, study_id: str, study: Study, day: int, scenarios: tuple[int, int]) -> Pair:
    return pair_of(study, day, saved.plans(study_id, study, day), scenarios)


def _show(pair: Pair) -> None:
    moved = [handover.car for handover in changed_hands(*pair.plans)]
    for side, column in enumerate(st.columns(2)):
        with column:
            st.markdown(f"**{plain(pair.names[side])}**: {plain(_gist(pair.plans[side]))}")
            show_map(pair.plans[side], f"study.map.{side}", height=480, highlight=moved)
    for warning in dict.fromkeys(warning for plan in pair.plans for warning in plan_warnings(plan)):
        st.caption(plain(warning))
    handovers = handover_table(*pair.plans)
    st.markdown(plain(handovers.title))
    if handovers.rows:
        show_table(handovers)


def _gist(plan: Plan) -> str:
    return ngettext(
        "{paid} paid, {count:,} car on our trucks",
        "{paid} paid, {count:,} cars on our trucks",
        len(plan.carried),
        paid=dollars(plan.cost.cash, cents=False),
    )
