"""What the page asks about a file before it can be read: which sheet, and which column is which."""

from dataclasses import dataclass

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from elv_core.errors import InputError
from elv_core.intake.car_list.headings import COLUMNS, IGNORED
from elv_core.intake.car_list.reading import list_table, vocabulary_for
from elv_core.intake.car_list.unused_columns import lacking, suggested_fields
from elv_core.intake.columns.header import as_typed, is_made_up
from elv_core.intake.columns.sheet_choice import SeveralSheets
from elv_core.intake.columns.table import OVERFLOW, Answers, Table, column_faults
from elv_core.intake.word_matching import key as heading_key
from elv_core.language import _, joined
from elv_core.storage.dealer_book import load_book
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk

_CHOICES = ["", *(field for field in COLUMNS if field not in IGNORED)]
_QUESTIONS_A_ROW = 3


@dataclass
class Arrival:
    """A file or pasted rows, on the way to being a table of known columns."""

    name: str
    content: bytes
    many_days: bool = False
    sheets: tuple[str, ...] = ()  # to choose from
    sheet: str | None = None
    table: Table | None = None
    settled: bool = False
    error: InputError | None = None

    def __post_init__(self) -> None:
        self.open(None)

    def open(self, sheet: str | None) -> None:
        self.sheet, self.table, self.settled, self.error = sheet, None, False, None
        answers = desk().store.column_answers()
        try:
            table = list_table(self.content, many_days=self.many_days, sheet=sheet, answers=answers)
        except SeveralSheets as several:
            self.sheets = several.names
        except InputError as error:
            self.error = error
        else:
            self.table = table if table.has_header else table.answered(answers)
            self.settled = is_understood(table, many_days=self.many_days)

    def read_again(self, answered: Table) -> Table:
        """Rows are mended by what their columns hold, so the answers may change them."""
        answers = dict(zip(answered.headings, answered.fields, strict=True))
        table = list_table(self.content, many_days=self.many_days, sheet=self.sheet, answers=answers)
        return table.answered(answers) if table.headings == answered.headings else answered


def is_understood(table: Table, *, many_days: bool = False) -> bool:
    strange = set(map(heading_key, table.unused)) - set(map(heading_key, desk().store.column_answers()))
    is_wanting = lacking(table) or suggested_fields(table) or (many_days and "date" not in table.fields)
    return table.has_header and not _faults(table) and not (strange and is_wanting)


def uploaded_table(file: UploadedFile, key: str) -> Table | None:
    """A list of many days, once every question about it is answered."""
    if st.session_state.get(f"{key}.file") != file.file_id:
        st.session_state[f"{key}.file"] = file.file_id
        st.session_state[f"{key}.arrival"] = Arrival(file.name, file.getvalue(), many_days=True)
    arrival: Arrival = st.session_state[f"{key}.arrival"]
    ask_sheet(arrival, key := f"{key}.{file.file_id}")
    if arrival.table and not arrival.settled and (answered := ask_columns(arrival.table, arrival.name, key)):
        arrival.table, arrival.settled = arrival.read_again(answered), True
        st.rerun()
    return arrival.table if arrival.settled else None


def ask_sheet(arrival: Arrival, key: str) -> None:
    """Or say why the file cannot be read."""
    if arrival.sheets:
        st.selectbox(
            plain(_("Which sheet of {name} holds the list?", name=arrival.name)),
            arrival.sheets,
            index=None,
            placeholder=_("Choose a sheet"),
            key=f"{key}.sheet",
            on_change=lambda: arrival.open(st.session_state[f"{key}.sheet"]),
        )
    if arrival.error:
        show_error(_("{name} was not read. {cause}", name=arrival.name, cause=arrival.error.text))


def ask_columns(table: Table, name: str, key: str) -> Table | None:
    """Draws the question. Gives the table on the run in which it is answered."""
    columns = [index for index, field in enumerate(table.fields) if field not in (OVERFLOW, *IGNORED)]
    columns.sort(key=lambda index: bool(table.fields[index]) and table.has_header)
    suggested = suggested_fields(table)
    with st.form(f"{key}.columns"):
        question = plain(_("Which column is which in {name}?", name=name))
        promise = _("Your answers are remembered for the next list.")
        st.markdown(f"**{question}** {promise}")
        answers = {}
        for start in range(0, len(columns), _QUESTIONS_A_ROW):
            for cell, index in zip(st.columns(_QUESTIONS_A_ROW), columns[start:], strict=False):
                with cell:
                    answers[table.headings[index]] = _ask_column(table, index, suggested.get(index, ""), key)
        if not st.form_submit_button(_("Use these columns"), key=f"{key}.use", type="primary"):
            return None
        answered = table.answered(answers)
        if faults := _faults(answered):
            show_error(joined(faults, "lines"))
            return None
    _remember(table, answers)
    return answered


def field_label(field: str) -> str:
    return str(COLUMNS[field].label) if field in COLUMNS else _("Not used")


def heading_label(table: Table, index: int) -> str:
    """The heading as typed, or words for one that the file lacks."""
    if table.fields[index] == OVERFLOW:
        return _("Extra cells")
    return table.headings[index] if as_typed(table.headings[index]) else _("Column {number}", number=index + 1)


def _remember(table: Table, answers: Answers) -> None:
    """Only what the reader could not know by itself."""
    held = dict(zip(table.headings, table.fields, strict=True))
    told = {name: field for name, field in answers.items() if field != held[name] or not field or name in table.guessed}
    desk().store.remember_columns({name: field for name, field in told.items() if not is_made_up(name)})


def _ask_column(table: Table, index: int, suggested: str, key: str) -> str:
    heading, field = plain(heading_label(table, index)[:40]), table.fields[index]
    example = next((row.cells[index] for row in table.rows if row.cells[index]), "")
    return st.selectbox(
        f"**{heading}** ({plain(example[:24])}, …)" if example else f"**{heading}**",
        _CHOICES,
        index=_CHOICES.index(field or suggested),
        format_func=field_label,
        key=f"{key}.{table.headings[index]}.{field}",
    )


def _faults(table: Table) -> list[str]:
    vocabulary = vocabulary_for(table, load_book(desk().store))
    if missing := vocabulary.missing(table.fields):
        return [_('Choose the column that holds "{label}".', label=field_label(group[0])) for group in missing]
    return [fault.message for fault in column_faults(table, vocabulary)]
