"""Two tables to type in: a file that has faults to mend, and the day's cars in the book."""

import datetime
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.column_config import ButtonColumn, SelectboxColumn, TextColumn

from elv_core.errors import ElvError, InputError, Remark
from elv_core.intake.car_list.car_row import FLAGS
from elv_core.intake.car_list.editing import as_shown, with_cells, without_row
from elv_core.intake.car_list.headings import COLUMNS
from elv_core.intake.columns.table import Table
from elv_core.intake.writing import list_rows
from elv_core.language import _, pgettext
from elv_core.model.cars import Size
from elv_core.office import Day, DayKey
from elv_core.office.tracking.fates import Fate
from elv_core.storage.dealer_book import remember_size
from elv_core.vehicles.recognition import recognise
from elv_ui.cars.car_form import choices_for, plain_faults
from elv_ui.cars.file_questions import field_label, heading_label
from elv_ui.day.on_screen import FIRST_DATE, LAST_DATE, forget_refusal, refusals, refuse
from elv_ui.shell.session import office

# No heading starts with a space, so these cannot clash with one.
_NUMBER, _STATUS, _SOURCE, _DATE, _YARD, _BUTTON = " row", " status", " source", " date", " yard", " button"
_ROW_HEIGHT = 30
_ROWS_IN_VIEW = 10
_DOUBLE_CLICK_SECONDS = 1.0
_ALWAYS_SHOWN = ("vehicle", "reference", "address", "phone", "closed", "broker", "notes", "last_date")


@dataclass
class _Layout:
    """A table keeps what was typed in it, its scroll and its cursor until its key changes."""

    shows: object = None
    number: int = 0
    taken: dict[tuple[int, str], str] = field(default_factory=dict)
    pressed: tuple[int, float] = (-1, 0.0)  # the row whose button was last pressed, and when


def file_grid(table: Table, faults: Sequence[Remark], save: Callable[[Table], None]) -> None:
    shown, faulty = as_shown(table), {fault.row for fault in faults}
    columns = {heading: [row.cells[index] for row in shown.rows] for index, heading in enumerate(shown.headings)}
    numbers = [f"{row.number} ⚠️" if row.number in faulty else str(row.number) for row in table.rows]

    def take(changes: Mapping[int, Mapping[str, str]]) -> Table:
        save(edited := with_cells(table, changes))
        return edited

    _grid(
        "list_grid",
        table,
        {_NUMBER: numbers, **columns, _BUTTON: [":material/delete:"] * len(numbers)},
        {
            _NUMBER: TextColumn(_("Row"), disabled=True, pinned=True, width=56),
            **{heading: _file_column(shown, index) for index, heading in enumerate(shown.headings)},
        },
        take,
        (_("Delete the row"), lambda at: save(without_row(table, at))),
    )


def book_grid(day: Day) -> None:
    fates = _listed(day)
    headings, *rows = list_rows([fate.booking.car for fate in fates])
    cells = {heading: [row[index] for row in rows] for index, heading in enumerate(headings)}
    columns: dict[str, list[str]] = {_NUMBER: [_number(day, fate) for fate in fates]}
    if not all(fate.is_open for fate in fates):
        columns[_STATUS] = [_status(fate) for fate in fates]
    for name in dict.fromkeys([*headings, *_ALWAYS_SHOWN]):
        columns[name] = cells.get(name, [""] * len(fates))
        if name == "size":
            columns[_SOURCE] = [str(fate.car.size_source.label) for fate in fates]
    columns[_DATE] = [str(fate.whereabouts.date) for fate in fates]
    if day.key.yard:
        columns[_YARD] = [fate.whereabouts.yard for fate in fates]
    columns[_BUTTON] = [":material/delete:" if fate.is_unsettled else ":material/undo:" for fate in fates]

    def take(changes: Mapping[int, Mapping[str, str]]) -> object:
        with plain_faults():
            for at, typed in changes.items():
                _edit(fates[at], typed)
        return _revisions(office().day(day.key))

    def cancel_or_put_back(at: int) -> None:
        fate = fates[at]
        if fate.is_here:
            (office().cancel if fate.is_unsettled else office().put_back)([fate.id])
        else:
            office().move([fate.id], day.key)

    config = {name: _column(field_label(name), name, columns[name]) for name in columns if name in COLUMNS}
    config |= {
        _NUMBER: TextColumn(_("No."), disabled=True, pinned=True, width=48),
        _STATUS: TextColumn(_("Status"), disabled=True),
        _SOURCE: TextColumn(_("Size from"), disabled=True),
        _DATE: TextColumn(_("Date")),
        _YARD: SelectboxColumn(_("Yard"), options=[yard.name for yard in day.setup.settings.yards], required=True),
    }
    _grid("book_grid", _revisions(day), columns, config, take, (_("Cancel it, or put it back"), cancel_or_put_back))


def _grid(
    name: str,
    shows: object,
    columns: Mapping[str, Sequence[str]],
    config: Mapping[str, Any],
    take: Callable[[Mapping[int, Mapping[str, str]]], object],
    button: tuple[str, Callable[[int], None]],
) -> None:
    """`take` saves the cells just typed, and gives what the table `shows` from then on."""
    layout: _Layout = st.session_state.setdefault(f"{name}.layout", _Layout())
    if layout.shows != shows:
        layout.shows, layout.number, layout.taken = shows, layout.number + 1, {}
    key = f"{name}.{layout.number}"

    def take_cells() -> None:
        edits = st.session_state[key]["edited_rows"]
        typed = {(int(at), column): text or "" for at, cells in edits.items() for column, text in cells.items()}
        changes: dict[int, dict[str, str]] = {}
        for (at, column), text in typed.items() - layout.taken.items():
            changes.setdefault(at, {})[column] = text
        forget_refusal()
        try:
            layout.shows, layout.taken = take(changes), typed
        except ElvError as error:
            layout.shows = None
            refuse(error)

    def press() -> None:
        row, (last_row, then) = st.session_state[f"{key}.button"]["row"], layout.pressed
        # The canvas sends both clicks of a double click, and the second would undo the first or delete the next row.
        if row != last_row or time.monotonic() - then > _DOUBLE_CLICK_SECONDS:
            layout.pressed = (row, time.monotonic())
            with refusals():
                button[1](row)

    last = ButtonColumn("", type="tertiary", width=40, pinned=True, help=button[0], on_click=press, key=f"{key}.button")
    with st.container(key=name):
        st.data_editor(
            pd.DataFrame(columns, dtype="str"),
            key=key,
            on_change=take_cells,
            hide_index=True,
            placeholder="",
            row_height=_ROW_HEIGHT,
            height=_ROW_HEIGHT * _ROWS_IN_VIEW + 52 if len(columns[_NUMBER]) > _ROWS_IN_VIEW else "auto",
            column_config={**config, _BUTTON: last},
        )


def _listed(day: Day) -> list[Fate]:
    """In order of booking, so that no row moves. A sample that a real list has replaced is of no interest."""
    return [fate for fate in day.book.values() if not (fate.booking.is_sample and fate.booking.cancelled_by == "list")]


def _revisions(day: Day) -> object:
    return day.key, [(fate.id, fate.booking.revision) for fate in _listed(day)]


def _number(day: Day, fate: Fate) -> str:
    return str(day.car_ids.index(fate.id) + 1) if fate.id in day.car_ids else ""


def _status(fate: Fate) -> str:
    words = {
        "collected": pgettext("one car", "Collected"),
        "failed": _("Not collected"),
        "cancelled": _("Cancelled"),
        "moved": _("Moved"),
    }
    return str(words.get(fate.status, ""))


def _edit(fate: Fate, typed: Mapping[str, str]) -> None:
    to = replace(fate.whereabouts, yard=typed.get(_YARD, fate.whereabouts.yard))
    if _DATE in typed:
        to = DayKey(_date(typed[_DATE]), to.yard)
    cells = {column: text for column, text in typed.items() if column in COLUMNS}
    office().edit(fate.id, cells, to=to, revision=fate.booking.revision)
    if cells.get("size") and recognise(fate.car.vehicle).names_a_model:
        remember_size(office().store, fate.car.vehicle, Size(cells["size"]))


def _date(text: str) -> datetime.date:
    try:
        date = datetime.date.fromisoformat(text.strip())
    except ValueError:
        date = datetime.date.min
    if not FIRST_DATE <= date <= LAST_DATE:
        raise InputError(_("Write the date as in 2026-03-31."))
    return date


def _file_column(shown: Table, index: int) -> Any:
    name = shown.fields[index]
    label = field_label(name) if shown.headings[index] == name in COLUMNS else heading_label(shown, index)
    return _column(label, "towable" if name in FLAGS else name, shown.column(name))


def _column(label: str, name: str, cells: Sequence[str]) -> Any:
    if not (words := choices_for(name)):
        return TextColumn(label)
    options = dict.fromkeys([*words, *filter(None, cells)])  # a cell that could not be read shows as typed
    return SelectboxColumn(label, options=list(options), format_func=lambda cell: words.get(str(cell), str(cell)))
