"""Trucks, yards and rules, and the settings file that holds them all."""

import datetime
from functools import partial

import streamlit as st
from streamlit.column_config import CheckboxColumn, SelectboxColumn, TextColumn

from elv_core.intake.settings import dump_settings, settings_from
from elv_core.intake.setup_rows import truck_rows, with_trucks, with_yards, yard_rows
from elv_core.language import LANGUAGES, _
from elv_core.model.settings import WEEKDAYS
from elv_core.storage.dealer_book import find_address, read_office_settings
from elv_ui.setup.fleet_rules import road_rules_offer, rules_section
from elv_ui.setup.saving import save, saving_grid, show_fault, undo_button
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.numbers import Number, NumberCells
from elv_ui.shell.session import desk

_COST = Number(decimals=2, optional=True)


def fleet_section() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(_("Trucks"), anchor=False, width="stretch")
        undo_button("settings", desk().settings)
        _settings_file()
    show_fault("settings")
    with st.container():  # always there, so that the tables below are not made anew when the offer goes
        road_rules_offer()
    _trucks()
    yards, rules = st.columns(2, gap="large")
    with yards:
        _yards()
        _days_off()
    with rules:
        rules_section()


def _settings_file() -> None:
    key = f"fleet.import.{st.session_state.get('fleet.imports', 0)}"

    def take_file() -> None:
        st.session_state["fleet.imports"] = st.session_state.get("fleet.imports", 0) + 1
        save("settings", lambda: read_office_settings(desk().store, st.session_state[key].getvalue()))

    with (
        st.popover(_("Import settings"), icon=":material/upload:", key=f"{key}.open"),
        st.container(key="settings_file"),
    ):
        st.file_uploader(
            _("A settings file (.toml). It replaces the trucks, yards and rules."), key=key, on_change=take_file
        )
    text = dump_settings(desk().settings)
    st.download_button(_("Export settings"), text, "settings.toml", icon=":material/download:", on_click="ignore")


def _trucks() -> None:
    own = desk()
    yards = [yard.name for yard in own.settings.yards]
    columns = {
        "name": TextColumn(_("Truck"), required=True),
        "capacity": NumberCells(_("Cars a trip"), Number(1, 3, whole=True), default=3),
        "trip_cost": NumberCells(_("Cost a trip ($)"), _COST, help=_("Paid on every departure")),
        "km_cost": NumberCells(_("Cost a km ($)"), _COST),
        "shift_start": TextColumn(_("Shift starts"), default="08:00", required=True),
        "shift_end": TextColumn(_("Shift ends"), default="20:00", required=True),
        "yard": SelectboxColumn(_("Yard"), options=yards, default=yards[0], required=True),
        "max_trips": NumberCells(
            _("Most trips"), Number(whole=True, optional=True), help=_("Empty for as many as fit in the shift")
        ),
        "language": SelectboxColumn(
            _("Driver's language"),
            options=list(LANGUAGES),
            format_func=lambda code: next(name for language, name in LANGUAGES.items() if language == code),
            help=_("Empty for the office's"),
        ),
        "phone": TextColumn(_("Phone"), help=_("Driver’s mobile")),
        "email": TextColumn(_("Email"), help=_("Driver’s email")),
        "off": CheckboxColumn(
            _("Not in use"), default=False, help=_("It is left out of every plan. For one day only, use the Plan page")
        ),
    }
    saving_grid("trucks", truck_rows(own.settings), columns, lambda rows: with_trucks(own.settings, rows))
    st.caption(
        _(
            "Changes are saved as you make them. Double-click a cell to change it, use the last row to add a truck, "
            "and to remove one, tick the left edge of its row and press Delete."
        )
    )


def _yards() -> None:
    own = desk()
    st.subheader(_("Yards"), anchor=False)
    columns = {
        "name": TextColumn(_("Yard"), required=True),
        "address": TextColumn(_("Address")),
        "postal_code": TextColumn(_("Postal code")),
        "latitude": NumberCells(_("Latitude"), Number(-90, 90, optional=True)),
        "longitude": NumberCells(_("Longitude"), Number(-180, 180, optional=True)),
    }
    find = partial(find_address, own.store)
    saving_grid("yards", yard_rows(own.settings), columns, lambda rows: with_yards(own.settings, rows, find))
    st.caption(_("Give an address with its postal code, or the code alone. Coordinates win over both."))


def _days_off() -> None:
    own = desk()
    days = [str(day) for day in own.settings.days_off]

    def take(chosen: list[str]) -> None:
        save("days_off", lambda: settings_from(own.settings.model_dump(mode="json") | {"days_off": chosen}))

    def in_words(day: str) -> str:
        if day not in WEEKDAYS:
            return day
        a_monday = datetime.date.min
        return str(_("{date:EEEE}", date=a_monday + datetime.timedelta(WEEKDAYS.index(day))))

    st.multiselect(
        _("Days off"),
        list(dict.fromkeys([*WEEKDAYS, *days])),
        format_func=in_words,
        accept_new_options=True,
        placeholder=_("Choose weekdays, or type a date such as 2026-12-25"),
        help=_("A car that may wait is never left for one of these days."),
        **mirroring("fleet.days_off", days, take, "default"),
    )
    show_fault("days_off")
