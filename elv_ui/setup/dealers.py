"""The dealer book: its table and file, the sizes that it remembers, and the service that looks addresses up."""

from collections.abc import Callable
from typing import Literal

import streamlit as st
from streamlit.column_config import SelectboxColumn, TextColumn
from streamlit.runtime.uploaded_file_manager import UploadedFile

from elv_core.dealers.book import DealerBook, Geocoder, Service
from elv_core.dealers.geocoder import PUBLIC_SERVERS, checked
from elv_core.dealers.transport_canada import usual_server
from elv_core.intake.dealer_list import TYPED, dealer_rows, dealers_workbook, read_dealer_file, typed_dealers
from elv_core.intake.setup_rows import GridRow
from elv_core.language import _, ngettext
from elv_core.model.cars import Size
from elv_core.storage.dealer_book import change_book, load_book
from elv_ui.cars.file_buttons import excel_button, upload_button
from elv_ui.cars.warnings_box import show_warnings
from elv_ui.setup.saving import save, saving_grid, show_fault
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk

_BEFORE, _IMPORTED = "dealers.before", "dealers.imported"
_HINTS = {
    "week": _("Only if the days differ. As in Mon-Fri, or Mon-Fri 8:00-17:00, Sat 9:00-12:00."),
    "leeway_days": _("How many days this dealer’s cars may usually wait after their date."),
}


def dealers_section() -> None:
    book = load_book(desk().store)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(_("Dealer book"), anchor=False, width="stretch")
        _undo_button(book)
        _book_file(book)
    show_fault("book")
    with st.container():
        if imported := st.session_state.pop(_IMPORTED, None):
            st.success(ngettext("{count:,} dealer was read.", "{count:,} dealers were read.", len(imported.dealers)))
            show_warnings(imported.warnings)
    columns = {
        field: TextColumn(str(column.label), required=field == "dealer", help=str(_HINTS.get(field, "")) or None)
        for field, column in TYPED.columns.items()
    }
    saving_grid(
        "dealers",
        dealer_rows(book.dealers),
        columns,
        lambda rows: _change(lambda latest: latest.edited(book.dealers, typed_dealers(rows))),
        numbered=True,
    )
    st.caption(_("The book fills in what a row of the day’s list leaves out, and says so. It never overrides the row."))
    addresses, sizes = st.columns(2, gap="large")
    with addresses, st.expander(_("Addresses with no postal code"), key="dealers.geocoder"):
        _geocoder(book.geocoder)
    with sizes, st.expander(_("Sizes by make and model"), key="dealers.sizes"):
        _sizes(book)
        _transport_canada(book)


def _change(change: Callable[[DealerBook], DealerBook]) -> None:
    before = load_book(desk().store).dealers
    st.session_state[_BEFORE] = (before, change_book(desk().store, change).dealers)


def _undo_button(book: DealerBook) -> None:
    """Offered only while the last change made here is still the latest."""
    before, after = st.session_state.get(_BEFORE, (None, None))

    def undo() -> None:
        save("book", lambda: _change(lambda latest: latest.edited(after, before)))
        st.session_state.pop(_BEFORE, None)

    if before != after == book.dealers:
        st.badge(_("Saved"), icon=":material/check:", color="green")
        st.button(_("Undo"), key="dealers.undo", type="tertiary", icon=":material/undo:", on_click=undo)


def _book_file(book: DealerBook) -> None:
    def add_file(file: UploadedFile) -> None:
        found = read_dealer_file(file.getvalue())
        _change(lambda latest: latest.with_dealers(found.dealers))
        st.session_state[_IMPORTED] = found

    hint = _("A row for each dealer, with the headings of a list. Those already in the book are brought up to date.")
    upload_button(_("Import dealers"), hint, "dealers", lambda file: save("book", lambda: add_file(file)))
    if book.dealers:
        excel_button(lambda: dealers_workbook(book.dealers), "dealers.xlsx")


def _geocoder(chosen: Geocoder | None) -> None:
    names: dict[Service | Literal[""], str] = {
        "": _("Ask me for the postal code"),
        "nominatim": "Nominatim",
        "photon": "Photon",
    }
    service = st.radio(
        _("For an address that is not in the book"),
        list(names),
        list(names).index(chosen.service if chosen else ""),
        format_func=lambda name: _("Look it up with {service}", service=names[name]) if name else names[name],
        key=f"dealers.service.{chosen}",
    )
    wanted = None
    if service:
        url = chosen.url if chosen and chosen.service == service else PUBLIC_SERVERS[service]
        wanted = Geocoder(service, st.text_input(_("Address of the service"), url, key=f"dealers.url.{service}.{url}"))
        advice = _(
            "Dealers’ addresses are sent to this service, one a second and each only once. The public ones are run "
            "for light use: read their terms. Places © OpenStreetMap contributors."
        )
        st.caption(plain(advice))

    def choose() -> None:
        geocoder = checked(wanted) if wanted else None
        _change(lambda latest: latest.with_geocoder(geocoder))

    if wanted != chosen and st.button(_("Save this choice"), key="dealers.choose", type="primary"):
        save("geocoder", choose)
        st.rerun()
    show_fault("geocoder")


def _sizes(book: DealerBook) -> None:
    def take(rows: list[GridRow]) -> None:
        typed = {row["model"]: Size(row["size"]) for row in rows if len(row) == 2}
        _change(lambda latest: latest.with_sizes_edited(book.sizes, typed))

    columns = {
        "model": TextColumn(_("Make and model"), required=True),
        "size": SelectboxColumn(
            _("Size"),
            options=[size.value for size in Size],
            format_func=lambda size: str(Size(str(size)).label),
            required=True,
        ),
    }
    st.caption(
        _(
            "A car that comes with no size gets one from a table of lengths, which a language model wrote from memory. "
            "Your corrections win over it."
        )
    )
    saving_grid("sizes", [{"model": model, "size": size.value} for model, size in book.sizes.items()], columns, take)


def _transport_canada(book: DealerBook) -> None:
    def take(is_on: bool) -> None:
        save("lengths", lambda: _change(lambda latest: latest.with_length_service(usual_server() if is_on else "")))

    st.toggle(_("Use Transport Canada’s lengths"), **mirroring("dealers.lengths", bool(book.length_service), take))
    st.caption(
        _(
            "They then come before the table. Each year, make and model is sent once to the U.S. government’s server "
            "that publishes them, at one a second."
        )
    )
    show_fault("lengths")
