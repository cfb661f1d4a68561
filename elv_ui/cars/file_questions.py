"""What the page asks about a file before it can be read: which sheet, and which column is which."""

from dataclasses import dataclass

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from elv_core.errors import InputError
from elv_core.intake.car_list.editing import lacking, suggested_field
from elv_core.intake.car_list.headings import COLUMNS, LIST
from elv_core.intake.car_list.reading import list_table
from elv_core.intake.columns.header import is_made_up
from elv_core.intake.columns.table import OVERFLOW, Answers, SeveralSheets, Table, column_faults
from elv_core.intake.word_matching import key as heading_key
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk

_LABELS = {"": "Not used"} | {field: column.label for field, column in COLUMNS.items()}
_QUESTIONS_A_ROW = 3


@dataclass
class Arrival:
    """A file or pasted rows, on the way to being a table of known columns."""

    name: str
    content: bytes
    many_days: bool = False
    sheets: tuple[str, ...] = ()  # to choose from
    table: Table | None = None
    settled: bool = False
    error: InputError | None = None

    def __post_init__(self) -> None:
        self.open(None)

    def open(self, sheet: str | None) -> None:
        self.table, self.settled, self.error = None, False, None
        try:
            table = list_table(self.content, many_days=self.many_days, sheet=sheet)
        except SeveralSheets as several:
            self.sheets = several.names
        except InputError as error:
            self.error = error
        else:
            answers = desk().store.column_answers()
            self.table = table.answered(answers)
            strange = set(map(heading_key, self.table.unused)) - set(map(heading_key, answers))
            is_wanting = lacking(self.table) or (self.many_days and "date" not in table.fields)
            self.settled = table.has_header and not column_faults(self.table, LIST) and not (strange and is_wanting)


def uploaded_table(file: UploadedFile, key: str) -> Table | None:
    """A list of many days, once every question about it is answered."""
    if st.session_state.get(f"{key}.file") != file.file_id:
        st.session_state[f"{key}.file"] = file.file_id
        st.session_state[f"{key}.arrival"] = Arrival(file.name, file.getvalue(), many_days=True)
    return settled_table(st.session_state[f"{key}.arrival"], f"{key}.{file.file_id}")


def settled_table(arrival: Arrival, key: str) -> Table | None:
    """Draws the questions that are open, and gives the table when none is."""
    if arrival.sheets:
        st.selectbox(
            plain(f"Which sheet of {arrival.name} holds the list?"),
            arrival.sheets,
            index=None,
            placeholder="Choose a sheet",
            key=f"{key}.sheet",
            on_change=lambda: arrival.open(st.session_state[f"{key}.sheet"]),
        )
    if arrival.error:
        show_error(f"{arrival.name} was not read. {arrival.error}")
    if arrival.table and not arrival.settled and (answered := ask_columns(arrival.table, arrival.name, key)):
        arrival.table, arrival.settled = answered, True
        st.rerun()
    return arrival.table if arrival.settled else None


def ask_columns(table: Table, name: str, key: str) -> Table | None:
    """Draws the question. Gives the table on the run in which it is answered."""
    columns = [index for index, field in enumerate(table.fields) if field != OVERFLOW]
    columns.sort(key=lambda index: bool(table.fields[index]) and table.has_header)
    with st.form(f"{key}.columns"):
        st.markdown(f"**Which column is which in {plain(name)}?** Your answers are remembered for the next list.")
        answers = {}
        for start in range(0, len(columns), _QUESTIONS_A_ROW):
            for cell, index in zip(st.columns(_QUESTIONS_A_ROW), columns[start:], strict=False):
                with cell:
                    answers[table.headings[index]] = _ask_column(table, index, key)
        if not st.form_submit_button("Use these columns", type="primary"):
            return None
        answered = table.answered(answers)
        if faults := _faults(answered):
            show_error("\n".join(faults))
            return None
    _remember(table, answers)
    return answered


def _remember(table: Table, answers: Answers) -> None:
    """Only what the reader could not know by itself."""
    held = dict(zip(table.headings, table.fields, strict=True))
    told = {name: field for name, field in answers.items() if field != held[name] or not field or name in table.guessed}
    desk().store.remember_columns({name: field for name, field in told.items() if not is_made_up(name)})


def _ask_column(table: Table, index: int, key: str) -> str:
    heading, field = table.headings[index], table.fields[index]
    example = next((row.cells[index] for row in table.rows if row.cells[index]), "")
    return st.selectbox(
        f"**{plain(heading[:40])}** :gray[({plain(example[:24])}, …)]" if example else f"**{plain(heading[:40])}**",
        list(_LABELS),
        index=list(_LABELS).index(field or suggested_field(table, index)),
        format_func=_LABELS.__getitem__,
        key=f"{key}.{heading}.{field}",
    )


def _faults(table: Table) -> list[str]:
    if missing := LIST.missing(table.fields):
        return [f'Choose the column that holds "{_LABELS[group[0]]}".' for group in missing]
    return [fault.message for fault in column_faults(table, LIST)]
