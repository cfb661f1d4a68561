"""The list as a table to type in."""

import pandas as pd
import streamlit as st
from streamlit.column_config import ButtonColumn, TextColumn

from elv_core.intake.car_list.editing import shown_columns, with_cells, with_new_row, without_row
from elv_core.intake.car_list.headings import COLUMNS
from elv_core.intake.columns.table import Table
from elv_core.intake.writing import list_workbook
from elv_ui.cars.file_questions import ask_columns
from elv_ui.cars.working_list import WorkingList

# No heading starts with a space, so these cannot clash with one.
_NUMBER, _DELETE = " row", " delete"
_ROW_HEIGHT = 30
_ROWS_IN_VIEW = 10


def list_grid(working: WorkingList, name: str, table: Table) -> None:
    key = f"list.grid.{working.layouts}"
    columns = shown_columns(table)
    faulty = {fault.row for fault in working.faults}
    numbers = [f"{row.number} ⚠️" if row.number in faulty else str(row.number) for row in table.rows]

    def take_cells() -> None:
        edits = st.session_state[key]["edited_rows"]
        changes = {int(at): {column: text or "" for column, text in cells.items()} for at, cells in edits.items()}
        working.change(with_cells(table, changes), in_place=True)

    def delete_row() -> None:
        working.change(without_row(table, st.session_state[f"{key}.delete"]["row"]))

    config = {heading: TextColumn(COLUMNS[heading].label if heading in COLUMNS else heading) for heading in columns}
    with st.container(key="list_grid"):
        st.data_editor(
            pd.DataFrame({_NUMBER: numbers, **columns, _DELETE: ":material/delete:"}, dtype="str"),
            key=key,
            on_change=take_cells,
            hide_index=True,
            row_height=_ROW_HEIGHT,
            height=_ROW_HEIGHT * _ROWS_IN_VIEW + 52 if len(numbers) > _ROWS_IN_VIEW else "auto",
            column_config={
                _NUMBER: TextColumn("Row", disabled=True, pinned=True, width=56),
                **config,
                _DELETE: ButtonColumn(
                    "", type="tertiary", width=40, help="Delete the row", on_click=delete_row, key=f"{key}.delete"
                ),
            },
        )
    _actions(working, name, table, key)


def _actions(working: WorkingList, name: str, table: Table, key: str) -> None:
    with st.container(horizontal=True, gap="medium", vertical_alignment="center"):
        st.button(
            "Add a car", type="tertiary", icon=":material/add:", on_click=lambda: working.change(with_new_row(table))
        )
        if working.earlier:
            st.button("Take back the last edit", type="tertiary", icon=":material/undo:", on_click=working.undo)
        if car_list := working.cars:
            st.download_button(
                "Save as Excel",
                lambda: list_workbook(car_list.cars),
                "list.xlsx",
                type="tertiary",
                icon=":material/download:",
                on_click="ignore",
            )
        choosing = st.toggle("Choose columns", key=f"{key}.choose")
    if choosing and (answered := ask_columns(table, name, key)):
        working.change(answered)
        st.rerun()
