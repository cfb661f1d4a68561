"""A file on its way into the book: its sheet, its columns, its dates, its faults, and what it would change.

As soon as it is a table the office keeps it, so that a reload loses nothing.
"""

from dataclasses import dataclass, replace

import streamlit as st

from elv_core.errors import ElvError, InputError, Remark
from elv_core.intake.car_list.reading import CarList
from elv_core.intake.cells.dates import AmbiguousDates, date_of, spelled
from elv_core.intake.columns.table import Table
from elv_core.language import _, joined, ngettext
from elv_core.office import Day, DayKey
from elv_core.office.book.merging import Change, Merge
from elv_core.storage import SavedList
from elv_core.storage.dealer_book import look_up_addresses, look_up_lengths
from elv_ui.cars.file_questions import Arrival, ask_columns, ask_sheet, field_label, is_understood
from elv_ui.cars.grid import file_grid
from elv_ui.cars.warnings_box import box_height, show_warnings
from elv_ui.day.on_screen import close_dialog, go_to, refusals, toast
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import office

_MOST_NAMED = 100


@dataclass
class _Answers:
    """What this person has said of the file that waits."""

    file: str = ""  # its id
    arrival: Arrival | None = None
    day: DayKey | None = None  # that it arrived on
    columns_are_right: bool | None = None  # None: nobody was asked
    day_first: bool | None = None
    looked_up: Table | None = None
    look_up_failure: str = ""


def receive(key: DayKey, name: str, content: bytes) -> None:
    if (arrival := Arrival(name, content)).error:
        raise InputError(_("{name} was not read. {cause}", name=name, cause=arrival.error.text))
    st.session_state["list.answers"] = _Answers(arrival=arrival, day=key)


def choose_columns_again(key: DayKey, saved: SavedList) -> None:
    st.session_state["list.answers"] = _Answers(saved.id, columns_are_right=False)
    office().set_aside(key, saved)


def last_warnings(key: DayKey) -> list[Remark]:
    """Of the file that this person last took in for the day."""
    return list(st.session_state.get("list.warnings", {}).get(key, []))


def waiting_file(day: Day) -> bool:
    """Draws the next question about the file. False if no file waits."""
    answers: _Answers = st.session_state.setdefault("list.answers", _Answers())
    if (arrival := answers.arrival) and not answers.file and answers.day == day.key:
        ask_sheet(arrival, "list.arrival")
        if arrival.table is None:
            st.button(_("Drop this file"), key="list.drop", type="tertiary", on_click=_forget_answers)
            return True
        office().set_aside(day.key, saved := SavedList(arrival.name, arrival.table))
        answers.file = saved.id
    elif day.waiting_list:
        saved = day.waiting_list.saved
    else:
        return False
    if answers.file != saved.id:
        answers = st.session_state["list.answers"] = _Answers(saved.id)
    _next_question(day.key, saved, answers)
    st.button(
        _("Drop this file"), key="list.cancel", type="tertiary", on_click=office().set_aside, args=(day.key, None)
    )
    return True


def _forget_answers() -> None:
    st.session_state.pop("list.answers", None)


def _next_question(key: DayKey, saved: SavedList, answers: _Answers) -> None:
    def save(table: Table) -> None:
        office().set_aside(key, replace(saved, table=table))

    if not (is_understood(saved.table) if answers.columns_are_right is None else answers.columns_are_right):
        if answered := ask_columns(saved.table, saved.name, f"list.{saved.id}"):
            answers.columns_are_right = True
            save(answers.arrival.read_again(answered) if answers.arrival else answered)
            st.rerun()
        return
    try:
        lists = office().read_list(key, _looked_up(saved.table, answers), day_first=answers.day_first)
    except AmbiguousDates as doubt:
        st.markdown(f"**{plain(_('In {name}, which day is “{cell}”?', name=saved.name, cell=doubt.example))}**")
        with st.container(horizontal=True):
            for order in (True, False):
                answer = (answers, "day_first", order)
                st.button(spelled(date_of(doubt.example, order)), f"list.order.{order}", on_click=setattr, args=answer)
    except InputError as error:
        _faults(saved, error, answers)
        file_grid(saved.table, error.faults, save)
    else:
        _merge(key, saved, lists)


def _looked_up(table: Table, answers: _Answers) -> Table:
    """Asks the office's geocoder and Transport Canada, if it has turned them on, once for each state of the table."""
    if answers.looked_up is None or answers.looked_up.rows != table.rows:
        answers.look_up_failure = ""
        with st.spinner(_("Looking up addresses")):
            try:
                look_up_addresses(office().store, table)
            except ElvError as error:
                answers.look_up_failure = error.text
            answers.looked_up = look_up_lengths(office().store, table)
    return replace(table, remarks=answers.looked_up.remarks)


def _faults(saved: SavedList, error: InputError, answers: _Answers) -> None:
    count = len(error.faults)
    with st.container(key="list_verdict"):  # one container, so that the table keeps its cursor as messages go
        words = ngettext(
            "{name}: {count:,} fault to mend in the table.",
            "{name}: {count:,} faults to mend in the table.",
            count,
            name=saved.name,
        )
        st.markdown(f"**{plain(words)}** {_('Double-click a cell to change it.')}")
        with st.container(height=box_height(count), border=False):
            show_error(joined((fault.text for fault in error.faults), "lines"))
        with st.container(horizontal=True):
            again = (answers, "columns_are_right", False)
            st.button(_("Choose columns"), key="list.columns", type="tertiary", on_click=setattr, args=again)
            if answers.look_up_failure:
                show_error(answers.look_up_failure)
                st.button(_("Look up again"), key="list.look up", on_click=setattr, args=(answers, "looked_up", None))


def _merge(key: DayKey, saved: SavedList, lists: dict[DayKey, CarList]) -> None:
    def take_in(whole: bool) -> None:
        with refusals():
            merges = office().take_in(lists, whole=whole, source=saved)
            office().set_aside(key, None)
            st.session_state["list.warnings"] = {merge.key: merge.warnings for merge in merges}
            for merge in merges[:3] if list(lists) != [key] or merges[0].had_cars else ():
                toast(merge.summary)
            close_dialog()
            go_to(key if key in lists else next((one for one in lists if one.date >= office().today()), min(lists)))

    if not any(found.cars for found in lists.values()):
        show_error(_("{name} has no cars.", name=saved.name))
        return
    as_whole = office().preview(lists, whole=True)
    if not any(merge.had_cars or merge.changed for merge in as_whole):
        take_in(whole=True)
        if office().day(key).waiting_list is None:
            st.rerun()
    st.markdown(f"**{plain(_('Is {name} the whole list, or more cars?', name=saved.name))}**")
    ways = ((False, _("More cars"), office().preview(lists, whole=False)), (True, _("The whole list"), as_whole))
    for column, (whole, label, merges) in zip(st.columns(2, border=True), ways, strict=True):
        with column, st.container(key="merge_whole" if whole else "merge_more"):
            st.button(label, key=f"list.whole.{whole}", type="primary", on_click=take_in, args=[whole])
            with st.container(height=260, border=False):
                for merge in merges:
                    _preview(merge)


def _preview(merge: Merge) -> None:
    st.markdown(plain(merge.summary))
    parts = (
        (_("Missing, so cancelled"), [booking.label for booking in merge.missing]),
        (_("Changed"), [_in_words(change) for change in merge.changed]),
        (_("New"), [booking.label for booking in merge.new]),
    )
    for heading, lines in parts:
        if lines:
            more = [_("and {count:,} more", count=len(lines) - _MOST_NAMED)] * (len(lines) > _MOST_NAMED)
            st.markdown("\n- ".join([f"**{heading}**", *map(plain, [*lines[:_MOST_NAMED], *more])]))
    show_warnings(merge.warnings)


def _in_words(change: Change) -> str:
    cells = (f"{field_label(column)} {old or '–'} → {new or '–'}" for column, (old, new) in change.cells.items())
    return " · ".join([str(change.after.label), *cells])
