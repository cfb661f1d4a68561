"""The office's one dealer book, and lists read with all that the office remembers."""

import contextlib
import datetime
import sqlite3
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from elv_core.dealers import transport_canada
from elv_core.dealers.book import DealerBook, Found, spelling
from elv_core.dealers.geocoder import look_up
from elv_core.errors import Remark, RoadError
from elv_core.intake.car_list.car_row import vehicles_to_look_up
from elv_core.intake.car_list.reading import CarList, list_table, read_cars, unknown_addresses
from elv_core.intake.columns.table import Table
from elv_core.intake.files.source import Source
from elv_core.intake.settings import read_settings
from elv_core.model.cars import Size
from elv_core.model.settings import Settings
from elv_core.storage.codec import from_json, to_json
from elv_core.storage.documents import Documents, SaveConflict, Saved, load_document
from elv_core.storage.store import Store

_BOOK = ("dealer book", "current")
_MOST_LENGTHS_A_LIST = 60  # a minute's wait. The table sizes the rest, until a later list asks for them


def load_book(documents: Documents) -> DealerBook:
    with documents.database.reading() as connection:
        return dealer_book_in(connection).value


def dealer_book_in(connection: sqlite3.Connection) -> Saved[DealerBook]:
    return load_document(connection, *_BOOK, DealerBook)


def change_book(documents: Documents, change: Callable[[DealerBook], DealerBook]) -> DealerBook:
    """The change is made to the book as last saved, so that nobody's is lost."""
    while True:
        saved = documents.get(*_BOOK)
        book = change(from_json(saved.value, DealerBook) if saved else DealerBook())
        with contextlib.suppress(SaveConflict):
            documents.put(*_BOOK, to_json(book, DealerBook), replaces=saved.version if saved else 0)
            return book


def look_up_addresses(documents: Documents, table: Table, report: Callable[[float], object] = float) -> None:
    """Asks the office's geocoder, if it has one, for the addresses that nothing else places. Each answer is kept."""
    book = load_book(documents)
    addresses = unknown_addresses(table, book) if book.geocoder else []
    for done, address in enumerate(addresses):
        report(done / len(addresses))
        find_address(documents, address)


def look_up_lengths(documents: Documents, table: Table, report: Callable[[float], object] = float) -> Table:
    """Asks Transport Canada, if the office has turned it on, for the vehicles that have no size. Each answer is kept.

    The day can be planned without, so a failure is only a remark on the table that is given back.
    """
    book = load_book(documents)
    vehicles = vehicles_to_look_up(table, book)[:_MOST_LENGTHS_A_LIST]
    for done, vehicle in enumerate(vehicles):
        report(done / len(vehicles))
        try:
            length_cm = transport_canada.length_cm(book.length_service, vehicle)
        except RoadError as error:
            return replace(table, remarks=(*table.remarks, Remark(error.text)))
        change_book(documents, partial(DealerBook.with_length, vehicle=vehicle, length_cm=length_cm))
    return table


def remember_size(documents: Documents, vehicle: str, size: Size) -> DealerBook:
    """As the office's correction, for that make and model."""
    return change_book(documents, partial(DealerBook.with_size, vehicle=vehicle, size=size))


def find_address(documents: Documents, address: str) -> Found | None:
    """What is kept of it, or else the answer of the office's geocoder, if it has one."""
    book = load_book(documents)
    if book.geocoder and spelling(address) not in book.addresses:
        found = look_up(book.geocoder, address)
        book = change_book(documents, partial(DealerBook.with_answer, address=address, found=found))
    return book.addresses.get(spelling(address))


def read_office_settings(documents: Documents, source: Source | None) -> Settings:
    """A settings file, in which the office's geocoder may place a yard."""
    return read_settings(source, partial(find_address, documents))


def office_table(
    store: Store,
    path: Path,
    *,
    many_days: bool = False,
    sheet: str | None = None,
    columns: Sequence[str] | None = None,
    needs_places: bool = True,
) -> Table:
    """A file's table, with the office's answers about its columns. Its new addresses and vehicles are looked up."""
    table = list_table(path, many_days=many_days, sheet=sheet, answers=store.column_answers(), columns=columns or ())
    if needs_places:
        look_up_addresses(store, table)
    return look_up_lengths(store, table)


def read_office_list(
    store: Store,
    path: Path,
    settings: Settings,
    *,
    needs_places: bool = True,
    sheet: str | None = None,
    columns: Sequence[str] | None = None,
    day_first: bool | None = None,
    day: datetime.date | None = None,
) -> CarList:
    """A day's list as the page would read it."""
    return read_cars(
        office_table(store, path, sheet=sheet, columns=columns, needs_places=needs_places),
        name=path.name,
        settings=settings,
        needs_places=needs_places,
        day_first=day_first,
        book=load_book(store),
        day=day,
    )
