"""The day's cars: where they come from, what was understood of them, and the table in which they are changed."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import streamlit as st

from elv_core.dealers.book import DealerBook
from elv_core.errors import InputError
from elv_core.folders import DATA_FOLDER
from elv_core.intake.car_list.reading import read_list
from elv_core.intake.writing import list_workbook, template_csv
from elv_core.language import _, in_this_language, ngettext
from elv_core.model.cars import Place
from elv_core.office import Day
from elv_core.office.book.booking import Booking
from elv_core.office.book.cells import CellReader
from elv_core.office.days.record import ListReceived
from elv_core.storage.dealer_book import change_book, load_book
from elv_ui.cars.arriving import choose_columns_again, last_warnings, receive, waiting_file
from elv_ui.cars.file_questions import field_label, heading_label
from elv_ui.cars.grid import book_grid
from elv_ui.cars.places_map import places_map
from elv_ui.cars.warnings_box import show_warnings
from elv_ui.day.on_screen import open_dialog, refusals
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import office

_TEMPLATE = DATA_FOLDER / "template.csv"
_FILES_TAKEN = "list.files"  # a field forgets what was dropped or typed in it when its key changes


def day_list(day: Day) -> None:
    _sources(day)
    if waiting_file(day):
        return
    if day.book:
        _cars(day)
    else:
        st.info(
            _(
                "Start with the day’s list: a row for each car, with its dealer, postal code and window. "
                "Your own Excel file will do, in English or French. "
                "The sample is a real day of 33 cars around Montreal."
            ),
            icon=":material/lightbulb:",
        )


def _try(change: Callable[..., object], *args: object) -> None:
    with refusals():
        change(*args)


def _sources(day: Day) -> None:
    taken = st.session_state.get(_FILES_TAKEN, 0)

    def take(name: str, content: bytes) -> None:
        st.session_state[_FILES_TAKEN] = taken + 1
        _try(receive, day.key, name, content)

    def take_rows() -> None:
        take(_("Pasted list"), st.session_state[f"list.paste.{taken}"].encode(errors="replace"))

    label = (
        _("More cars, or the whole list again (Excel, CSV or ods)")
        if day.car_ids
        else _("The day’s list (Excel, CSV or ods)")
    )
    if file := st.file_uploader(label, key=f"list.upload.{taken}"):
        take(file.name, file.getvalue())
        st.rerun()
    with st.container(horizontal=True):
        if not (day.car_ids or day.sent):
            sample = partial(_try, office().try_the_sample, day.key)
            st.button(_("Try the sample day"), key="list.sample", icon=":material/play_arrow:", on_click=sample)
        st.button(_("Add or price a car"), key="list.add", icon=":material/add:", on_click=open_dialog, args=["add"])
        paste = st.popover(_("Paste rows"), icon=":material/content_paste:", key=f"list.paste.{taken}.open")
        with paste, st.form(f"list.paste.{taken}.form", border=False):
            label = _("Rows copied from a spreadsheet, with their headings")
            st.text_area(label, key=f"list.paste.{taken}", height=180, width=480)
            st.form_submit_button(_("Read these rows"), type="primary", on_click=take_rows)
        as_excel = in_this_language(lambda: list_workbook(read_list(_TEMPLATE).cars))
        as_csv = in_this_language(lambda: template_csv(read_list(_TEMPLATE).cars))
        with st.popover(_("Template"), icon=":material/download:", key="list.template"):
            st.download_button(_("Excel template"), as_excel, "template.xlsx", key="list.xlsx", on_click="ignore")
            st.download_button(_("CSV template"), as_csv, "template.csv", "text/csv", key="list.csv", on_click="ignore")


def _cars(day: Day) -> None:
    bookings = [fate.booking for fate in day.book.values() if fate.is_open]
    cars = [fate.booking.car for fate in day.book.values() if fate.is_open or fate.status == "collected"]
    received = next((one for one in reversed(day.all_of(ListReceived)) if not one.waits), None)
    with st.container(key="list_verdict"):
        count = ngettext("{count:,} car to collect.", "{count:,} cars to collect.", len(bookings))
        st.markdown(f"**{plain(count)}** {_('Double-click a cell to change it.')}")
        show_warnings(last_warnings(day.key))
    book_grid(day)
    with st.container(horizontal=True, gap="medium", vertical_alignment="center"):
        if change := day.book_change_to_undo:
            undo = partial(_try, office().undo_book_change, day)
            label = plain(_("Undo: {change}", change=change.why))
            st.button(label, key="list.undo", type="tertiary", icon=":material/undo:", on_click=undo)
        st.download_button(
            _("Save as Excel"),
            in_this_language(lambda: list_workbook(cars)),
            "list.xlsx",
            key="list.save",
            type="tertiary",
            icon=":material/download:",
            on_click="ignore",
        )
        if new := load_book(office().store).strangers(cars):
            st.button(
                ngettext("Add {count} dealer to the book", "Add {count} dealers to the book", len(new)),
                key="list.new dealers",
                help=_("The book, under Fleet and brokers, fills in what later lists leave out."),
                type="tertiary",
                icon=":material/contacts:",
                on_click=partial(_try, change_book, office().store, partial(DealerBook.with_dealers, dealers=new)),
            )
        if received:
            _columns_taken(day, received)
        shows_map = bookings and st.toggle(_("Show on a map"), key="list.map", persist_state="session")
    if shows_map:
        places_map(
            [one.car for one in bookings], _doubts(day, bookings), day.settings, partial(_try, _move_dealer, bookings)
        )


def _columns_taken(day: Day, received: ListReceived) -> None:
    saved = received.saved
    with st.popover(_("How the columns were read"), type="tertiary", icon=":material/view_column:"):
        lines = []
        for index, (heading, name) in enumerate(zip(saved.table.headings, saved.table.fields, strict=True)):
            line = f"{plain(heading_label(saved.table, index))} → **{plain(field_label(name))}**"
            lines.append(f"{line} ({_('going by its cells')})" if heading in saved.table.guessed else line)
        st.markdown("\n- ".join([plain(saved.name), *lines]))
        st.button(_("Choose columns"), key="list.columns", on_click=choose_columns_again, args=(day.key, saved))


def _doubts(day: Day, bookings: list[Booking]) -> dict[int, str]:
    """What the reader has to say of each car's place, by its position."""
    reader, doubts = CellReader(day.settings, load_book(office().store)), {}
    for position, booking in enumerate(bookings):
        with suppress(InputError):
            doubts[position] = reader.read(booking, day.key.date, same_place=False).doubtful_places.get(0, "")
    return doubts


def _move_dealer(bookings: list[Booking], position: int, place: Place) -> None:
    """Corrects the place of a car, and of the dealer's others that stand with it."""
    moved = bookings[position].car
    for booking in bookings:
        if (booking.car.dealer, booking.car.place) == (moved.dealer, moved.place):
            office().edit(booking.id, {"latitude": f"{place.latitude:.6f}", "longitude": f"{place.longitude:.6f}"})
    change_book(office().store, lambda book: book.with_pin(moved, place))
