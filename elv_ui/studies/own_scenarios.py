"""The manager's own scenarios: named, edited and saved."""

from typing import Any

import streamlit as st

from elv_core.errors import ElvError
from elv_core.studies.scenarios.scenario import BASE, Scenario, scenario_from, write_scenarios
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk
from elv_ui.studies.running import archive

_EDITING = "scenario.editing"

# Each field's label and step, by the line of the form that it is on.
_LINES: tuple[dict[str, tuple[str, float]], ...] = (
    {"broker_dollars": ("Broker price, $ more a car", 5.0), "broker_percent": ("Broker price, % more", 5.0)},
    {
        "trip_dollars": ("A trip, $ more", 5.0),
        "km_dollars": ("A km, $ more", 0.1),
        "speed_percent": ("Speed, % faster", 5.0),
    },
    {
        "three_car_trucks": ("3-car trucks", 1),
        "two_car_trucks": ("2-car trucks", 1),
        "one_car_trucks": ("1-car trucks", 1),
    },
    {
        "loading_minutes": ("Minutes to load a car", 5),
        "untowable_extra_minutes": ("Extra minutes if not towable", 5),
        "unloading_minutes_per_car": ("Minutes to unload a car", 5),
    },
    {"shift_hours": ("Shift length, hours", 0.5), "idle_penalty": ("Idle penalty, $ a minute", 0.125)},
)


def own_scenarios() -> list[Scenario]:
    """Lists the saved scenarios, and gives those that are ticked."""
    saved, ticked = archive().scenarios(), []
    for scenario in saved:
        with st.container(horizontal=True, vertical_alignment="center"):
            label = f"{plain(scenario.name)} :gray[({plain(scenario.changes)})]"
            if st.checkbox(label, True, key=f"scenario.{scenario.name}.ticked", persist_state="session"):
                ticked.append(scenario)
            if st.button("Edit", key=f"scenario.{scenario.name}.edit", type="tertiary", icon=":material/edit:"):
                st.session_state[_EDITING] = scenario
    with st.container(horizontal=True):
        if st.button("Add your own scenario", icon=":material/add:"):
            st.session_state[_EDITING] = None
        if saved:
            st.download_button(
                "As a file",
                write_scenarios(saved),
                "scenarios.toml",
                type="tertiary",
                icon=":material/download:",
                on_click="ignore",
                help="For `elv whatif --scenarios`.",
            )
    if _EDITING in st.session_state:  # kept there, so that a study that ends meanwhile does not close the form
        _edit(st.session_state[_EDITING])
    return ticked


def _close() -> None:
    st.session_state.pop(_EDITING, None)


@st.dialog("Your own scenario", width="medium", on_dismiss=_close)
def _edit(old: Scenario | None) -> None:
    with st.form("scenario", border=False):
        fields = _ask_fields(old)
        with st.container(horizontal=True):
            save = st.form_submit_button("Save", type="primary")
            delete = old is not None and st.form_submit_button("Delete")
    if not (save or delete):
        return
    try:
        new = scenario_from(fields) if save else None
        if new:
            new.check(desk().settings, desk().rates)
        archive().replace_scenario(old, new)
    except ElvError as error:
        show_error(error)
    else:
        _close()
        st.rerun()


def _ask_fields(old: Scenario | None) -> dict[str, Any]:
    given = (old or BASE).model_dump(exclude_defaults=True)
    fields: dict[str, Any] = {"name": st.text_input("Name", old.name if old else "", max_chars=80)}
    st.caption("What you leave empty stays as it is today. For less, write a minus sign.")
    for number, line in enumerate(_LINES):
        columns = st.columns(3, vertical_alignment="bottom")
        for column, (field, (label, step)) in zip(columns, line.items(), strict=False):
            fields[field] = column.number_input(
                label, value=given.get(field), step=step, format="%g" if isinstance(step, float) else "%d"
            )
        if number == 0:
            brokers = list(dict.fromkeys([None, *desk().rates.brokers, given.get("broker")]))
            fields["broker"] = columns[-1].selectbox(
                "Which broker",
                brokers,
                brokers.index(given.get("broker")),
                lambda broker: broker or "All brokers",
                placeholder="All brokers",
                help="One broker’s change applies to the rate card. A price written on the list names no broker.",
            )
    return {field: value for field, value in fields.items() if value is not None}
