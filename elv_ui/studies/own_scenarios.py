"""The manager's own scenarios: named, edited and saved."""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st

from elv_core.errors import ElvError
from elv_core.language import _
from elv_core.model.units import clock
from elv_core.studies.scenarios.in_words import changes_in_words
from elv_core.studies.scenarios.reading import scenario_from, write_scenarios
from elv_core.studies.scenarios.scenario import BASE, Scenario
from elv_ui.shell.numbers import Number, number_field
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk
from elv_ui.studies.running import archive

_EDITING = "scenario.editing"

# A scenario checks its own ranges.
_ANY, _WHOLE = Number(-math.inf, optional=True), Number(-math.inf, whole=True, optional=True)

# Each field's label and kind, by the line of the form that it is on.
_LINES: tuple[dict[str, tuple[str, Number]], ...] = (
    {"broker_dollars": (_("Broker price, $ more a car"), _ANY), "broker_percent": (_("Broker price, % more"), _ANY)},
    {
        "trip_dollars": (_("A trip, $ more"), _ANY),
        "km_dollars": (_("A km, $ more"), _ANY),
        "idle_penalty": (_("A truck and driver, $ a day"), _ANY),
    },
    {
        "three_car_trucks": (_("Three-car trucks"), _WHOLE),
        "two_car_trucks": (_("Two-car trucks"), _WHOLE),
        "one_car_trucks": (_("One-car trucks"), _WHOLE),
    },
    {
        "loading_minutes": (_("Minutes to load a car"), _WHOLE),
        "untowable_extra_minutes": (_("Extra minutes if not towable"), _WHOLE),
        "unloading_minutes_per_car": (_("Minutes to unload a car"), _WHOLE),
    },
    {
        "shift_hours": (_("Shift length, hours"), _ANY),
        "margin_minutes": (_("Margin, minutes kept in hand"), _WHOLE),
        "speed_percent": (_("Speed, % faster"), _ANY),
    },
    {
        "leeway_days": (_("More days that sellers give to collect"), _WHOLE),
        "leeway_percent": (_("Sellers who give them, % (empty for all)"), _ANY),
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
        new = scenario_from(fields()) if save else None
        if new:
            new.check(desk().settings, desk().rates)
        archive().replace_scenario(old, new)
    except ElvError as error:
        show_error(error)
    else:
        _close()
        st.rerun()


def _ask_fields(old: Scenario | None) -> Callable[[], dict[str, Any]]:
    """The result reads the form, and raises an InputError for a number that it cannot take."""
    given, day_minutes = (old or BASE).model_dump(exclude_defaults=True), desk().settings.truck_day_minutes
    if "idle_penalty" in given:
        given["idle_penalty"] *= day_minutes
    key, numbers = f"scenario.{old.name if old else ''}", {}
    words: dict[str, Any] = {"name": st.text_input(_("Name"), old.name if old else "", max_chars=80)}
    st.caption(_("What you leave empty stays as it is today. For less, write a minus sign."))
    for number, line in enumerate(_LINES):
        columns = st.columns(3, vertical_alignment="bottom")
        for column, (field, (label, kind)) in zip(columns, line.items(), strict=False):
            with column:
                numbers[field] = number_field(str(label), given.get(field), kind, key=f"{key}.{field}")
        if number == 0:
            with columns[-1]:
                words["broker"] = _ask_broker(given.get("broker"))
    numbers["rush_factors"] = _ask_rush_factors(given.get("rush_factors", ()), key)

    def read() -> dict[str, Any]:
        fields = words | {field: typed() for field, typed in numbers.items()}
        if fields["idle_penalty"] is not None:
            fields["idle_penalty"] /= day_minutes
        return {field: value for field, value in fields.items() if value is not None}

    return read


def _ask_broker(given: str | None) -> str | None:
    brokers, everyone = list(dict.fromkeys([None, *desk().rates.brokers, given])), _("All brokers")
    return st.selectbox(
        _("Which broker"), brokers, brokers.index(given), lambda broker: broker or everyone, placeholder=everyone
    )


def _ask_rush_factors(given: tuple[float, ...], key: str) -> Callable[[], list[float] | None]:
    rushes, fields = desk().settings.travel.rush_hours, []
    for number, (column, rush) in enumerate(zip(st.columns(max(3, len(rushes))), rushes, strict=False)):
        label = _("{start} to {end}, driving % longer", start=clock(rush.start), end=clock(rush.end))
        first = round(100 * (given[number] - 1), 1) if len(given) == len(rushes) else None
        with column:
            fields.append(number_field(label, first, Number(optional=True), key=f"{key}.rush.{number}"))

    def read() -> list[float] | None:
        percents = [typed() for typed in fields]
        if all(percent is None for percent in percents):
            return None
        return [rush.factor if more is None else 1 + more / 100 for rush, more in zip(rushes, percents, strict=True)]

    return read
