"""The office's one dealer book, and lists read with all that the office remembers."""

import contextlib
import datetime
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from elv_core.dealers.book import DealerBook
from elv_core.dealers.geocoder import look_up
from elv_core.intake.car_list.reading import CarList, list_table, read_cars, unknown_addresses
from elv_core.intake.columns.table import Table
from elv_core.model.settings import Settings
from elv_core.storage.codec import from_json, to_json
from elv_core.storage.documents import Documents, SaveConflict
from elv_core.storage.store import Store

_BOOK = ("dealer book", "current")


def load_book(documents: Documents) -> DealerBook:
    saved = documents.get(*_BOOK)
    return from_json(saved.value, DealerBook) if saved else DealerBook()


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
    if book.geocoder is None:
        return
    addresses = unknown_addresses(table, book)
    for done, address in enumerate(addresses):
        report(done / len(addresses))
        change_book(documents, partial(DealerBook.with_answer, address=address, found=look_up(book.geocoder, address)))


def office_table(
    store: Store,
    path: Path,
    *,
    many_days: bool = False,
    sheet: str | None = None,
    columns: Sequence[str] | None = None,
    needs_places: bool = True,
) -> Table:
    """A file's table, with the office's answers about its columns. Its new addresses are looked up."""
    table = list_table(path, many_days=many_days, sheet=sheet, answers=store.column_answers(), columns=columns or ())
    if needs_places:
        look_up_addresses(store, table)
    return table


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
    vins_elsewhere: Mapping[str, str] | None = None,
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
        vins_elsewhere=vins_elsewhere,
    )
