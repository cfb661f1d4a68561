"""Scenarios side by side on maps, with the cars that changed hands."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from elv_core.exports.study.result_tables import handover_table
from elv_core.language import _
from elv_core.planning import plan_warnings
from elv_core.studies.findings.changed_hands import Lineup, lineup_of, telling_scenarios
from elv_core.studies.saved_studies import Archive
from elv_core.studies.study import Study
from elv_ui.plan_view.figures_and_map import show_map
from elv_ui.shell.safe_text import plain
from elv_ui.studies.html_parts import show_table
from elv_ui.studies.running import archive


def side_by_side(study_id: str, study: Study) -> Callable[[], Lineup] | None:
    """Gives a way to load the plans that are chosen, for the page that is downloaded."""
    days = [number for number, day in enumerate(study.days) if len(day.results) > 1]
    if not days:
        return None
    methods = study.brief.kind == "methods"
    fold = st.expander(_("Side by side, on maps"), methods, key=f"{study_id}.maps", on_change="rerun")
    with fold:
        day = days[0]
        if len(days) > 1:
            day = st.selectbox(
                _("Day"), days, format_func=lambda day: study.days[day].label, key=f"{study_id}.day", width=240
            )
        shown = telling_scenarios(study, day)
        if not methods:
            sides = zip(st.columns(2), (_("This scenario"), _("Beside this one")), shown, strict=True)
            solved, names = sorted(study.days[day].results), _names(study)
            shown = [
                column.selectbox(label, solved, solved.index(usual), names.__getitem__, key=f"{study_id}.side.{side}")
                for side, (column, label, usual) in enumerate(sides)
            ]
        load = partial(_load, archive(), study_id, study, day, shown)
        if fold.open:
            chosen = (study_id, day, shown)
            if st.session_state.get("study.lineup", (None,))[0] != chosen:
                with st.spinner(_("Drawing the trips")):
                    st.session_state["study.lineup"] = chosen, load()
            _show(st.session_state["study.lineup"][1])
    return load


def _names(study: Study) -> list[str]:
    return [str(study.brief.label(number)) for number in range(len(study.brief.scenarios))]


def _load(saved: Archive, study_id: str, study: Study, day: int, scenarios: list[int]) -> Lineup:
    return lineup_of(study, day, saved.plans(study_id, study, day), scenarios)


def _show(lineup: Lineup) -> None:
    for side, column in enumerate(st.columns(len(lineup.plans))):
        with column:
            st.markdown(f"**{plain(lineup.names[side])}**  \n{plain(lineup.gists[side])}")
            show_map(lineup.plans[side], f"study.map.{side}", height=480, highlight=lineup.ringed)
    for warning in dict.fromkeys(warning for plan in lineup.plans for warning in plan_warnings(plan)):
        st.caption(plain(warning))
    if len(lineup.plans) == 2:
        handovers = handover_table(*lineup.plans)
        st.markdown(plain(handovers.title))
        if handovers.rows:
            show_table(handovers)
