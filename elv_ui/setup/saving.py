"""How the Fleet and brokers page saves: at every change, with the fault shown beside it, and one step to undo."""

import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from elv_core.errors import ElvError
from elv_core.intake.setup_rows import GridRow
from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.settings import Settings
from elv_core.storage import SaveConflict
from elv_ui.shell.numbers import column_config, read_rows, written_rows
from elv_ui.shell.safe_text import show_error
from elv_ui.shell.session import desk

_FAULT, _BEFORE = "fleet.fault", "fleet.before"


def save(section: str, changed: Callable[[], Settings | RateCard | None]) -> bool:
    """Save what `changed` gives. If either step fails, `show_fault(section)` says why."""
    own = desk()
    st.session_state.pop(_FAULT, None)
    try:
        value = changed()
        if value is None:  # it has saved its own change
            return True
        if isinstance(value, Settings):
            before: Settings | RateCard = own.settings
            own.save_settings(value)
        else:
            before = own.rates
            own.save_rates(value)
    except SaveConflict as conflict:
        own.reload()
        st.session_state.pop(_BEFORE, None)
        st.session_state[_FAULT] = (
            section,
            _("{conflict} Their version is now shown: make your change again.", conflict=conflict.text),
        )
    except ElvError as error:
        st.session_state[_FAULT] = (section, _("Not saved. {fault}", fault=error.text))
    else:
        st.session_state[_BEFORE] = (before, value)
    return _FAULT not in st.session_state


def show_fault(section: str) -> None:
    with st.container():
        if st.session_state.get(_FAULT, ("",))[0] == section:
            show_error(st.session_state.pop(_FAULT)[1])


def undo_button(section: str, current: Settings | RateCard) -> None:
    """Offered only while the last change made here is still the latest, so that it undoes nobody else's."""
    before, after = st.session_state.get(_BEFORE, (None, None))

    def undo() -> None:
        save(section, lambda: before)
        st.session_state.pop(_BEFORE, None)

    if after == current:
        st.badge(_("Saved"), icon=":material/check:", color="green")
        st.button(_("Undo"), key=f"{section}.undo", type="tertiary", icon=":material/undo:", on_click=undo)


@dataclass
class _Grid:
    """Streamlit keeps edits as changes to the rows that it was first given, so those must stay as they were."""

    first_rows: list[GridRow]
    saved_rows: list[GridRow]
    columns: Mapping[str, Any]
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    is_saved: bool = True

    def rows(self) -> list[GridRow]:
        edits = st.session_state[self.key]
        kept = [
            row | edits["edited_rows"].get(position, {})
            for position, row in enumerate(self.first_rows)
            if position not in edits["deleted_rows"]
        ]
        return [
            {name: row[name] for name in row if name != "_index" and row[name] not in (None, "")}
            for row in (*kept, *edits["added_rows"])
        ]


def saving_grid(
    section: str,
    rows: list[GridRow],
    columns: Mapping[str, Any],
    changed: Callable[[list[GridRow]], Settings | RateCard | None],
    *,
    numbered: bool = False,
) -> None:
    """A table of `rows` that saves `changed(rows)` at each edit. A faulty edit stays on screen until it is mended."""
    grid = st.session_state.get(f"{section}.grid")
    if grid is None or grid.key not in st.session_state or (grid.saved_rows, grid.columns) != (rows, columns):
        grid = st.session_state[f"{section}.grid"] = _Grid(written_rows(rows, columns), rows, columns)

    def take_edits() -> None:
        grid.is_saved = save(section, lambda: changed(read_rows(grid.rows(), columns)))
        grid.saved_rows = read_rows(grid.rows(), columns) if grid.is_saved else grid.saved_rows

    config = column_config(columns)
    dtypes = {name: "boolean" if config[name]["type_config"]["type"] == "checkbox" else "str" for name in config}
    frame = pd.DataFrame(grid.first_rows, pd.RangeIndex(1, len(grid.first_rows) + 1), list(columns)).astype(dtypes)
    with st.container(key=f"{section}_grid"):
        st.data_editor(
            frame,
            column_config=config,
            key=grid.key,
            on_change=take_edits,
            num_rows="dynamic",
            hide_index=not numbered,
            placeholder="",
        )
    if not grid.is_saved and _FAULT not in st.session_state:
        st.session_state[_FAULT] = (section, _("This table has a change that could not be saved. Mend it, or reload."))
    show_fault(section)
