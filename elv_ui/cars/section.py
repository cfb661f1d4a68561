"""The list step of the Plan page: get a list, see what was understood, and mend it in place."""

import codecs
from typing import Literal

import streamlit as st

from elv_core.folders import DATA_FOLDER
from elv_core.intake.car_list.reading import CarList, read_list
from elv_core.intake.writing import list_workbook
from elv_core.model.units import counted
from elv_ui.cars.file_questions import settled_table
from elv_ui.cars.grid import list_grid
from elv_ui.cars.working_list import WorkingList, working_list
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk

_SAMPLE, _TEMPLATE = DATA_FOLDER / "days" / "D-10.csv", DATA_FOLDER / "template.csv"
_EARLIER_LISTS = 10
_MOST_WARNINGS = 200
_LINES_WITHOUT_SCROLLING = 5


def day_list() -> CarList | None:
    """Draws the step, and gives the last list that had no fault."""
    working = working_list()
    working.follow_settings()
    _sources(working)
    if working.arrival and (table := settled_table(working.arrival, f"list.arrival.{working.arrivals}")):
        working.start(working.arrival.name, table)
    if working.arrival and not working.arrival.error:
        st.button("Cancel", key="list.cancel", type="tertiary", on_click=working.dismiss)
    elif working.saved:
        _verdict(working, working.saved.name)
        list_grid(working, working.saved.name, working.saved.table)
    elif not working.arrival:
        st.info(
            "Start with the day’s list: a row for each car, with its dealer, postal code and window. "
            "Your own Excel file will do, in English or French. The sample is a real day of 33 cars around Montreal.",
            icon=":material/lightbulb:",
        )
    return desk().car_list


def _sources(working: WorkingList) -> None:
    key = f"list.upload.{working.arrivals}"

    def take_upload() -> None:
        if file := st.session_state[key]:
            working.receive(file.name, file.getvalue())

    def take_sample() -> None:
        working.receive("Sample day D-10", _SAMPLE.read_bytes())

    st.file_uploader("The day’s list (Excel, CSV or ods)", key=key, on_change=take_upload)
    with st.container(horizontal=True):
        st.button("Try the sample day", icon=":material/play_arrow:", on_click=take_sample)
        _paste(working)
        _template()
        _earlier_lists(working)


def _paste(working: WorkingList) -> None:
    key = f"list.paste.{working.arrivals}"

    def take_rows() -> None:
        working.receive("Pasted list", st.session_state[key].encode(errors="replace"))

    with (
        st.popover("Paste rows", icon=":material/content_paste:", key=f"{key}.open"),
        st.form(f"{key}.form", border=False),
    ):
        st.text_area("Rows copied from a spreadsheet, with their headings", key=key, height=180, width=480)
        st.form_submit_button("Read these rows", type="primary", on_click=take_rows)


def _template() -> None:
    with st.popover("Template", icon=":material/download:"):
        st.download_button(
            "Excel template", lambda: list_workbook(read_list(_TEMPLATE).cars), "template.xlsx", on_click="ignore"
        )
        # Without the mark, Excel takes UTF-8 for Windows text.
        with_mark = codecs.BOM_UTF8 + _TEMPLATE.read_bytes()
        st.download_button("CSV template", with_mark, "template.csv", "text/csv", on_click="ignore")


def _earlier_lists(working: WorkingList) -> None:
    shown = working.saved.id if working.saved else None
    if entries := [entry for entry in desk().store.lists(_EARLIER_LISTS + 1) if entry.id != shown]:
        with st.popover("Earlier lists", icon=":material/history:", key=f"list.earlier.{working.layouts}"):
            for entry in entries:
                label = f"{plain(entry.name)} :gray[{entry.saved_at.day} {entry.saved_at:%b, %H:%M}]"
                st.button(label, key=f"list.{entry.id}", type="tertiary", on_click=working.reopen, args=[entry.id])


def _verdict(working: WorkingList, name: str) -> None:
    # One container, so that the grid under it keeps its place, and its cursor, as messages come and go.
    with st.container(key="list_verdict"):
        if working.notice:
            st.warning(plain(working.notice), icon=":material/save:")
        if working.cars:
            st.markdown(
                f"**{plain(name)}**: {counted(len(working.cars.cars), 'car')}. Double-click a cell to change it."
            )
            _warnings(working.cars)
            return
        fallback = desk().car_list
        meanwhile = (
            f" Until then, Plan uses the last good list ({counted(len(fallback.cars), 'car')})." if fallback else ""
        )
        st.markdown(f"**{plain(name)}**: {counted(len(working.faults), 'fault')} to mend in the table.{meanwhile}")
        with st.container(height=_height(len(working.faults)), border=False):
            show_error("\n".join(map(str, working.faults)))


def _warnings(car_list: CarList) -> None:
    lines = [f"- {plain(warning)}" for warning in car_list.warnings[:_MOST_WARNINGS]]
    if len(car_list.warnings) > _MOST_WARNINGS:
        lines.append(f"- and {len(car_list.warnings) - _MOST_WARNINGS:,} more")
    if lines:
        with st.container(height=_height(len(lines)), border=False):
            st.warning("\n".join(lines) if len(lines) > 1 else lines[0].removeprefix("- "), icon=":material/info:")


def _height(lines: int) -> int | Literal["content"]:
    return 170 if lines > _LINES_WITHOUT_SCROLLING else "content"
