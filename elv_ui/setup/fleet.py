"""Trucks, yards, times and the idle penalty, and the settings file that holds them all."""

from typing import Any

import streamlit as st
from streamlit.column_config import CheckboxColumn, NumberColumn, SelectboxColumn, TextColumn

from elv_core.intake.settings import dump_settings, load_settings, settings_from
from elv_core.intake.setup_rows import truck_rows, with_trucks, with_yards, yard_rows
from elv_core.model.settings import Settings
from elv_core.model.units import MINUTES_A_DAY, duration
from elv_ui.setup.saving import save, saving_grid, show_fault, undo_button
from elv_ui.shell.session import desk

_LOADING_TIMES = {
    "loading_minutes": "Loading a car (min)",
    "untowable_extra_minutes": "Extra if not towable (min)",
    "unloading_minutes_per_car": "Unloading a car (min)",
}


def fleet_section() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Trucks", anchor=False, width="stretch")
        undo_button("settings", desk().settings)
        _settings_file()
    show_fault("settings")
    _trucks()
    yards, rules = st.columns(2, gap="large")
    with yards:
        _yards()
    with rules:
        _rules()


def _settings_file() -> None:
    key = f"fleet.import.{st.session_state.get('fleet.imports', 0)}"

    def take_file() -> None:
        st.session_state["fleet.imports"] = st.session_state.get("fleet.imports", 0) + 1
        save("settings", lambda: load_settings(st.session_state[key].getvalue()))

    with st.popover("Import settings", icon=":material/upload:", key=f"{key}.open"), st.container(key="settings_file"):
        st.file_uploader(
            "A settings file (.toml). It replaces the trucks, yards and rules.", key=key, on_change=take_file
        )
    text = dump_settings(desk().settings)
    st.download_button("Export settings", text, "settings.toml", icon=":material/download:", on_click="ignore")


def _trucks() -> None:
    own = desk()
    yards = [yard.name for yard in own.settings.yards]
    columns = {
        "name": TextColumn("Truck", required=True),
        "capacity": NumberColumn("Cars a trip", min_value=1, max_value=3, step=1, default=3, required=True),
        "trip_cost": NumberColumn("Cost a trip", min_value=0, format="dollar", help="Paid on every departure"),
        "km_cost": NumberColumn("Cost a km", min_value=0, format="dollar"),
        "shift_start": TextColumn("Shift starts", default="08:00", required=True),
        "shift_end": TextColumn("Shift ends", default="20:00", required=True),
        "yard": SelectboxColumn("Yard", options=yards, default=yards[0], required=True),
        "max_trips": NumberColumn("Most trips", min_value=0, step=1, help="Empty for as many as fit in the shift"),
        "off": CheckboxColumn("Off today", default=False, help="It makes no trip and counts no idle time"),
    }
    saving_grid("trucks", truck_rows(own.settings), columns, lambda rows: with_trucks(own.settings, rows))
    st.caption(
        "Changes are saved as you make them. Double-click a cell to change it, use the last row to add a truck, "
        "and to remove one, tick the left edge of its row and press Delete."
    )


def _yards() -> None:
    own = desk()
    st.subheader("Yards", anchor=False)
    columns = {
        "name": TextColumn("Yard", required=True),
        "postal_code": TextColumn("Postal code"),
        "latitude": NumberColumn("Latitude", format="%.5f", step=0.000001),
        "longitude": NumberColumn("Longitude", format="%.5f", step=0.000001),
    }
    saving_grid("yards", yard_rows(own.settings), columns, lambda rows: with_yards(own.settings, rows))
    st.caption("Coordinates are optional. They win over the postal code.")


def _rules() -> None:
    settings = desk().settings
    st.subheader("Loading and idle time", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for rule, label in _LOADING_TIMES.items():
            _rule_input(label, rule, 1, max_value=MINUTES_A_DAY, step=5, min_value=0)
    day = settings.truck_day_minutes
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _rule_input("Idle penalty (\\$ a minute)", "idle_penalty", 1, min_value=0.0, step=0.125, format="%.3f")
        label = f"Or \\$ a truck-day ({duration(day)})"
        _rule_input(label, "idle_penalty", day, min_value=0.0, step=25.0, format="%.0f")
    st.caption(
        "What a truck and its driver cost whether they work or not. A higher penalty puts more cars on your own "
        "trucks, and usually costs more cash."
    )
    show_fault("rules")


def _rule_input(label: str, rule: str, scale: int, **looks: Any) -> None:
    """A field that shows the rule times `scale`."""
    key = f"fleet.{label}"

    def with_value() -> Settings:
        data = desk().settings.model_dump(mode="json")
        data["rules"][rule] = st.session_state[key] / scale
        return settings_from(data)

    def take_value() -> None:
        save("rules", with_value)

    st.session_state[key] = getattr(desk().settings.rules, rule) * scale
    st.number_input(label, key=key, required=True, on_change=take_value, **looks)
