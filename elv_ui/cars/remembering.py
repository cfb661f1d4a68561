"""What a day's list teaches the dealer book: new dealers, corrected places, sizes, and addresses looked up."""

from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from elv_core.dealers.book import DealerBook
from elv_core.errors import ElvError
from elv_core.intake.car_list.editing import with_place
from elv_core.intake.car_list.reading import CarList, unknown_addresses
from elv_core.intake.columns.table import Table
from elv_core.language import _, ngettext
from elv_core.model.cars import Place, Size
from elv_core.storage.dealer_book import change_book, load_book, look_up_addresses
from elv_ui.cars.working_list import WorkingList
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk

_LOOK_UP_FAILURE = "list.look-up failure"


def offer_new_dealers(car_list: CarList) -> None:
    if new := load_book(desk().store).strangers(car_list.cars):
        st.button(
            ngettext("Add {count} dealer to the book", "Add {count} dealers to the book", len(new)),
            key="list.new dealers",
            help=_("The book, under Fleet and brokers, fills in what later lists leave out."),
            type="tertiary",
            icon=":material/contacts:",
            on_click=_change,
            args=[lambda book: book.with_dealers(new)],
        )


def remember_sizes(sizes: Mapping[str, Size]) -> None:
    for vehicle, size in sizes.items():
        _change(partial(DealerBook.with_size, vehicle=vehicle, size=size))


def move_dealer(working: WorkingList, position: int, place: Place) -> None:
    """Corrects the place of a car, and of the dealer's others that stand with it."""
    if not (working.saved and working.cars):
        return
    moved, pairs = working.cars.cars[position], zip(working.cars.cars, working.cars.rows, strict=True)
    rows = {row for car, row in pairs if (car.dealer, car.place) == (moved.dealer, moved.place)}
    working.change(with_place(working.saved.table, rows, place))
    if not working.notice:
        _change(lambda book: book.with_pin(moved, Place(round(place.latitude, 6), round(place.longitude, 6))))


def find_addresses(table: Table) -> None:
    """Asks the office's geocoder, if it has one. After a failure it waits to be told to try again."""
    book = load_book(desk().store)
    if book.geocoder is None or not unknown_addresses(table, book):
        return
    if st.session_state.get(_LOOK_UP_FAILURE, (None,))[0] != book.geocoder:
        bar = st.progress(0.0, words := _("Looking up addresses"))
        try:
            look_up_addresses(desk().store, table, lambda share: bar.progress(share, words))
        except ElvError as error:
            st.session_state[_LOOK_UP_FAILURE] = (book.geocoder, error.text)
        st.rerun()
    show_error(st.session_state[_LOOK_UP_FAILURE][1])
    st.button(_("Look up again"), key="list.look up", on_click=st.session_state.pop, args=[_LOOK_UP_FAILURE, None])


def _change(change: Callable[[DealerBook], DealerBook]) -> None:
    try:
        change_book(desk().store, change)
    except ElvError as error:
        st.toast(plain(_("The dealer book was not saved. {cause}", cause=error.text)))
