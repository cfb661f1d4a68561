"""The list step of the Plan page: get a list, see what was understood, and mend it in place."""

from functools import partial

import streamlit as st

from elv_core.folders import DATA_FOLDER
from elv_core.intake.car_list.reading import CarList, read_list
from elv_core.intake.columns.table import Table
from elv_core.intake.writing import list_workbook, template_csv
from elv_core.language import _, in_this_language, joined, ngettext
from elv_ui.cars.file_questions import settled_table
from elv_ui.cars.grid import list_grid
from elv_ui.cars.places_map import places_map
from elv_ui.cars.remembering import find_addresses, move_dealer
from elv_ui.cars.warnings_box import box_height, show_warnings
from elv_ui.cars.working_list import WorkingList, working_list
from elv_ui.day.on_screen import day_settings
from elv_ui.shell.safe_text import plain, show_error

_SAMPLE, _TEMPLATE = DATA_FOLDER / "days" / "D-10.csv", DATA_FOLDER / "template.csv"


def day_list() -> CarList | None:
    """Draws the step, and gives the last list that had no fault."""
    working = working_list()
    _sources(working)
    if working.arrival and (table := settled_table(working.arrival, f"list.arrival.{working.arrivals}")):
        working.start(working.arrival.name, table)
    if working.arrival and not working.arrival.error:
        st.button(_("Cancel"), key="list.cancel", type="tertiary", on_click=working.dismiss)
    elif working.saved:
        _verdict(working, working.saved.name, working.saved.table)
        list_grid(working, working.saved.name, working.saved.table)
        if working.cars and st.session_state.get("list.map"):
            places_map(working.cars, day_settings(), partial(move_dealer, working))
    elif not working.arrival:
        st.info(
            _(
                "Start with the day’s list: a row for each car, with its dealer, postal code and window. "
                "Your own Excel file will do, in English or French. "
                "The sample is a real day of 33 cars around Montreal."
            ),
            icon=":material/lightbulb:",
        )
    return working.usable


def _sources(working: WorkingList) -> None:
    def take_sample() -> None:
        working.receive(_("Sample day D-10"), _SAMPLE.read_bytes())

    # Not by a callback, which Streamlit may lose or repeat when one run interrupts another.
    if file := st.file_uploader(_("The day’s list (Excel, CSV or ods)"), key=f"list.upload.{working.arrivals}"):
        working.receive(file.name, file.getvalue())
        st.rerun()
    with st.container(horizontal=True):
        st.button(_("Try the sample day"), key="list.sample", icon=":material/play_arrow:", on_click=take_sample)
        _paste(working)
        _template()


def _paste(working: WorkingList) -> None:
    key = f"list.paste.{working.arrivals}"

    def take_rows() -> None:
        working.receive(_("Pasted list"), st.session_state[key].encode(errors="replace"))

    with (
        st.popover(_("Paste rows"), icon=":material/content_paste:", key=f"{key}.open"),
        st.form(f"{key}.form", border=False),
    ):
        st.text_area(_("Rows copied from a spreadsheet, with their headings"), key=key, height=180, width=480)
        st.form_submit_button(_("Read these rows"), key=f"{key}.read", type="primary", on_click=take_rows)


def _template() -> None:
    as_excel = in_this_language(lambda: list_workbook(read_list(_TEMPLATE).cars))
    as_csv = in_this_language(lambda: template_csv(read_list(_TEMPLATE).cars))
    with st.popover(_("Template"), icon=":material/download:", key="list.template"):
        st.download_button(_("Excel template"), as_excel, "template.xlsx", key="list.xlsx", on_click="ignore")
        st.download_button(_("CSV template"), as_csv, "template.csv", "text/csv", key="list.csv", on_click="ignore")


def _verdict(working: WorkingList, name: str, table: Table) -> None:
    # One container, so that the grid under it keeps its place, and its cursor, as messages come and go.
    with st.container(key="list_verdict"):
        if working.notice:
            st.warning(plain(working.notice), icon=":material/save:")
        if working.cars:
            count = len(working.cars.cars)
            read = ngettext("{name}: {count:,} car.", "{name}: {count:,} cars.", count, name=name)
            hint = _("Double-click a cell to change it.")
            st.markdown(f"**{plain(read)}** {hint}")
            show_warnings(working.cars.warnings)
            return
        find_addresses(table)
        faults = working.faults
        to_mend = ngettext(
            "{name}: {count:,} fault to mend in the table.",
            "{name}: {count:,} faults to mend in the table.",
            len(faults),
            name=name,
        )
        st.markdown(f"**{plain(to_mend)}** {_meanwhile(working.usable)}")
        with st.container(height=box_height(len(faults)), border=False):
            show_error(joined((fault.text for fault in faults), "lines"))


def _meanwhile(fallback: CarList | None) -> str:
    if fallback is None:
        return ""
    return ngettext(
        "Until then, Plan uses the last good list ({count:,} car).",
        "Until then, Plan uses the last good list ({count:,} cars).",
        len(fallback.cars),
    )
