"""The manager's own scenarios: named, edited and saved."""

from typing import Any

import streamlit as st

from elv_core.errors import ElvError
from elv_core.language import _
from elv_core.model.units import clock
from elv_core.studies.scenarios.in_words import changes_in_words
from elv_core.studies.scenarios.reading import scenario_from, write_scenarios
from elv_core.studies.scenarios.scenario import BASE, Scenario
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk
from elv_ui.studies.running import archive

_EDITING = "scenario.editing"

# Each field's label and step, by the line of the form that it is on.
_LINES: tuple[dict[str, tuple[str, float]], ...] = (
    {"broker_dollars": (_("Broker price, $ more a car"), 5.0), "broker_percent": (_("Broker price, % more"), 5.0)},
    {
        "trip_dollars": (_("A trip, $ more"), 5.0),
        "km_dollars": (_("A km, $ more"), 0.1),
        "idle_penalty": (_("A truck and driver, $ a day"), 50.0),
    },
    {
        "three_car_trucks": (_("Three-car trucks"), 1),
        "two_car_trucks": (_("Two-car trucks"), 1),
        "one_car_trucks": (_("One-car trucks"), 1),
    },
    {
        "loading_minutes": (_("Minutes to load a car"), 5),
        "untowable_extra_minutes": (_("Extra minutes if not towable"), 5),
        "unloading_minutes_per_car": (_("Minutes to unload a car"), 5),
    },
    {
        "shift_hours": (_("Shift length, hours"), 0.5),
        "margin_minutes": (_("Margin, minutes kept in hand"), 5),
        "speed_percent": (_("Speed, % faster"), 5.0),
    },
)


def own_scenarios() -> list[Scenario]:
    """Lists the saved scenarios, and gives those that are ticked."""
    saved, ticked = archive().scenarios(), []
    for scenario in saved:
        with st.container(horizontal=True, vertical_alignment="center"):
            label = f"{plain(scenario.name)} :gray[({plain(changes_in_words(scenario, desk().settings))})]"
            if st.checkbox(label, True, key=f"scenario.{scenario.name}.ticked", persist_state="session"):
                ticked.append(scenario)
            if st.button(_("Edit"), key=f"scenario.{scenario.name}.edit", type="tertiary", icon=":material/edit:"):
                st.session_state[_EDITING] = scenario
    with st.container(horizontal=True):
        if st.button(_("Add your own scenario"), key="scenario.add", icon=":material/add:"):
            st.session_state[_EDITING] = None
        if saved:
            st.download_button(
                _("As a file"),
                write_scenarios(saved),
                "scenarios.toml",
                type="tertiary",
                icon=":material/download:",
                on_click="ignore",
                help=_("For the whatif command."),
            )
    if _EDITING in st.session_state:  # kept there, so that a study that ends meanwhile does not close the form
        st.dialog(_("Your own scenario"), width="medium", on_dismiss=_close)(_edit)(st.session_state[_EDITING])
    return ticked


def _close() -> None:
    st.session_state.pop(_EDITING, None)


def _edit(old: Scenario | None) -> None:
    with st.form("scenario", border=False):
        fields = _ask_fields(old)
        with st.container(horizontal=True):
            save = st.form_submit_button(_("Save"), type="primary")
            delete = old is not None and st.form_submit_button(_("Delete"))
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
    given, day_minutes = (old or BASE).model_dump(exclude_defaults=True), desk().settings.truck_day_minutes
    if "idle_penalty" in given:
        given["idle_penalty"] *= day_minutes
    fields: dict[str, Any] = {"name": st.text_input(_("Name"), old.name if old else "", max_chars=80)}
    st.caption(_("What you leave empty stays as it is today. For less, write a minus sign."))
    for number, line in enumerate(_LINES):
        columns = st.columns(3, vertical_alignment="bottom")
        for column, (field, (label, step)) in zip(columns, line.items(), strict=False):
            fields[field] = column.number_input(
                str(label), value=given.get(field), step=step, format="%g" if isinstance(step, float) else "%d"
            )
        if number == 0:
            with columns[-1]:
                fields["broker"] = _ask_broker(given.get("broker"))
    if fields["idle_penalty"] is not None:
        fields["idle_penalty"] /= day_minutes
    fields["rush_factors"] = _ask_rush_factors(given.get("rush_factors", ()))
    return {field: value for field, value in fields.items() if value is not None}


def _ask_broker(given: str | None) -> str | None:
    brokers, everyone = list(dict.fromkeys([None, *desk().rates.brokers, given])), _("All brokers")
    return st.selectbox(
        _("Which broker"), brokers, brokers.index(given), lambda broker: broker or everyone, placeholder=everyone
    )


def _ask_rush_factors(given: tuple[float, ...]) -> list[float] | None:
    rushes = desk().settings.travel.rush_hours
    percents = (
        [
            column.number_input(
                _("{start} to {end}, driving % longer", start=clock(rush.start), end=clock(rush.end)),
                min_value=0.0,
                value=round(100 * (given[number] - 1), 1) if len(given) == len(rushes) else None,
                step=5.0,
                format="%g",
            )
            for number, (column, rush) in enumerate(zip(st.columns(max(3, len(rushes))), rushes, strict=False))
        ]
        if rushes
        else []
    )
    if all(percent is None for percent in percents):
        return None
    return [rush.factor if more is None else 1 + more / 100 for rush, more in zip(rushes, percents, strict=True)]
