"""One car, typed in. The fields are the cells of a row of the list, so that the list's reader judges them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from elv_core.errors import InputError, Remark
from elv_core.intake.writing import list_rows
from elv_core.language import _
from elv_core.model.cars import Car, Size
from elv_core.office import Day
from elv_core.office.book.booking import Cells
from elv_ui.cars.file_questions import field_label
from elv_ui.day.on_screen import close_dialog, refusals
from elv_ui.shell.session import office

_LINES = (
    ("dealer", "postal_code", "address"),
    ("opens", "closes", "broker_price", "phone"),
    ("vehicle", "reference", "last_date", "notes"),
    ("size", "four_wheel_drive", "towable", "urgent"),
)
_EXAMPLES = {"postal_code": "H7P 5H5", "last_date": "2026-03-31"}
_EDITED = "car.edited"


def cells_as_read(car: Car) -> Cells:
    """With what the dealer book and the vehicle's name have filled in."""
    columns, cells = list_rows([car])
    return dict(zip(columns, cells, strict=True))


def choices_for(column: str) -> dict[str, str]:
    """Empty for a column of free text."""
    if column == "size":
        return {size.value: str(size.label) for size in Size}
    return {"yes": str(_("yes")), "no": str(_("no"))} if column in ("four_wheel_drive", "towable", "urgent") else {}


def car_fields(key: str, first: Cells) -> Callable[[], Cells]:
    """The result gives what is now typed, in a callback too."""
    for line in _LINES:
        for place, column in zip(st.columns(len(line)), line, strict=True):
            label, cell = field_label(column), first.get(column, "")
            if words := choices_for(column):
                index, blank = list(words).index(cell) if cell in words else None, _("Not known")
                place.selectbox(label, list(words), index, words.__getitem__, f"{key}.{column}", placeholder=blank)
            else:
                hint = _("Leave it empty to use the rate card.") if column == "broker_price" else None
                place.text_input(label, cell, key=f"{key}.{column}", help=hint, placeholder=_EXAMPLES.get(column))
    return lambda: {column: st.session_state.get(f"{key}.{column}") or "" for line in _LINES for column in line}


def edit_car(day: Day, car_id: int) -> None:
    """Only the cells that were changed here are saved, so a colleague's edit of another cell stands."""
    key = f"car.{car_id}"
    if f"{key}.dealer" not in st.session_state:
        st.session_state[_EDITED] = cells_as_read(office().car(car_id).booking.car)
    first = st.session_state[_EDITED]

    def save() -> None:
        with refusals(), plain_faults():
            office().edit(car_id, {column: cell for column, cell in typed().items() if cell != first.get(column, "")})
            close_dialog()

    with st.form(key, border=False):
        typed = car_fields(key, first)
        st.form_submit_button(_("Save"), type="primary", on_click=save)


@contextmanager
def plain_faults() -> Iterator[None]:
    """The reader's words are made to follow a row's number, which a typed car does not have."""
    try:
        yield
    except InputError as error:
        messages = (str(fault.message) for fault in error.faults)
        raise InputError(Remark(words[:1].upper() + words[1:]) for words in messages) from None
