"""The list as a table to type and choose in."""

from typing import Any

import pandas as pd
import streamlit as st
from streamlit.column_config import ButtonColumn, SelectboxColumn, TextColumn

from elv_core.intake.car_list.car_row import FLAGS
from elv_core.intake.car_list.editing import as_shown, chosen_sizes, with_cells, with_field, with_new_row, without_row
from elv_core.intake.car_list.headings import COLUMNS
from elv_core.intake.columns.table import Table
from elv_core.intake.writing import list_workbook
from elv_core.language import _, in_this_language
from elv_core.model.cars import Size
from elv_ui.cars.file_questions import ask_columns, field_label, heading_label
from elv_ui.cars.remembering import offer_new_dealers, remember_sizes
from elv_ui.cars.working_list import WorkingList

# No heading starts with a space, so these cannot clash with one.
_NUMBER, _DELETE = " row", " delete"
_ROW_HEIGHT = 30
_ROWS_IN_VIEW = 10
_ADDABLE = ("closed", "postal_code", "address", "phone", "notes", "broker", "reference", "vehicle", "vin", "plate")


def list_grid(working: WorkingList, name: str, table: Table) -> None:
    key = f"list.grid.{working.layouts}"
    shown = as_shown(table)
    columns = {heading: [row.cells[index] for row in shown.rows] for index, heading in enumerate(shown.headings)}
    faulty = {fault.row for fault in working.faults}
    numbers = [f"{row.number} ⚠️" if row.number in faulty else str(row.number) for row in table.rows]

    def take_cells() -> None:
        edits = st.session_state[key]["edited_rows"]
        changes = {int(at): {column: text or "" for column, text in cells.items()} for at, cells in edits.items()}
        edited = with_cells(table, changes)
        working.change(edited, in_place=True)
        remember_sizes(chosen_sizes(table, edited))

    def delete_row() -> None:
        working.change(without_row(table, st.session_state[f"{key}.delete"]["row"]))

    with st.container(key="list_grid"):
        st.data_editor(
            pd.DataFrame({_NUMBER: numbers, **columns, _DELETE: ":material/delete:"}, dtype="str"),
            key=key,
            on_change=take_cells,
            hide_index=True,
            placeholder="",
            row_height=_ROW_HEIGHT,
            height=_ROW_HEIGHT * _ROWS_IN_VIEW + 52 if len(numbers) > _ROWS_IN_VIEW else "auto",
            column_config={
                _NUMBER: TextColumn(_("Row"), disabled=True, pinned=True, width=56),
                **{heading: _column(shown, index) for index, heading in enumerate(shown.headings)},
                _DELETE: ButtonColumn(
                    "", type="tertiary", width=40, help=_("Delete the row"), on_click=delete_row, key=f"{key}.delete"
                ),
            },
        )
    _actions(working, name, table, key)


def _column(shown: Table, index: int) -> Any:
    field = shown.fields[index]
    label = field_label(field) if shown.headings[index] == field in COLUMNS else heading_label(shown, index)
    if field != "size" and field not in FLAGS:
        return TextColumn(label)
    words = {size.value: size.label for size in Size} if field == "size" else {"yes": _("yes"), "no": _("no")}
    # A cell that could not be read must show as typed until it is mended.
    options = dict.fromkeys([*words, *filter(None, shown.column(field))])
    return SelectboxColumn(label, options=list(options), format_func=lambda cell: str(words.get(str(cell), cell)))


def _actions(working: WorkingList, name: str, table: Table, key: str) -> None:
    with st.container(horizontal=True, gap="medium", vertical_alignment="center"):
        st.button(
            _("Add a car"),
            key="list.add",
            type="tertiary",
            icon=":material/add:",
            on_click=lambda: working.change(with_new_row(table)),
        )
        if working.earlier:
            st.button(
                _("Take back the last edit"),
                key="list.undo",
                type="tertiary",
                icon=":material/undo:",
                on_click=working.undo,
            )
        if car_list := working.cars:
            st.download_button(
                _("Save as Excel"),
                in_this_language(lambda: list_workbook(car_list.cars)),
                "list.xlsx",
                key="list.save",
                type="tertiary",
                icon=":material/download:",
                on_click="ignore",
            )
            offer_new_dealers(car_list)
            st.toggle(_("Show on a map"), key="list.map")
        choosing = st.toggle(_("Choose columns"), key=f"{key}.choose")
    if choosing:
        _choose_columns(working, name, table, key)


def _choose_columns(working: WorkingList, name: str, table: Table, key: str) -> None:
    st.pills(
        _("Add a column"),
        [field for field in _ADDABLE if field not in table.fields],
        format_func=field_label,
        key=f"{key}.more",
        on_change=lambda: working.change(with_field(table, st.session_state[f"{key}.more"])),
    )
    if answered := ask_columns(table, name, key):
        working.change(answered)
        st.rerun()
