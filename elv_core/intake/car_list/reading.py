"""The day's list: from a file as somebody saved it to cars, with every fault and every assumption named."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from elv_core.dealers.book import DealerBook, spelling
from elv_core.errors import InputError, Remark
from elv_core.intake.car_list.car_row import FLAGS, CarReader
from elv_core.intake.car_list.chosen_columns import chosen_columns
from elv_core.intake.car_list.doubtful_rows import (
    cars_told_twice,
    repeated_references,
    repeated_vins,
    repeats,
    settled_rows,
    without_failed_cars,
)
from elv_core.intake.car_list.file_rows import with_dealers_carried_down, without_drop_offs
from elv_core.intake.car_list.headings import IDENTITY, LIST, LIST_WITHOUT_PLACES
from elv_core.intake.car_list.neighbours import with_neighbours
from elv_core.intake.car_list.places import PlaceReader, address_to_look_up
from elv_core.intake.car_list.row_dates import DateReader, crowded_days
from elv_core.intake.car_list.row_hours import closed_weekdays, given_hours
from elv_core.intake.car_list.short_windows import settled_windows
from elv_core.intake.car_list.stated import stated_fields
from elv_core.intake.car_list.unused_columns import holds_postal_codes, unused_column_warnings
from elv_core.intake.car_list.whole_values import PLACES, in_local_time, named_by_place, with_whole_values
from elv_core.intake.cells import numbers
from elv_core.intake.cells.kinds import Kind, share_of
from elv_core.intake.cells.yes_no import Marks
from elv_core.intake.columns.recognition import sample
from elv_core.intake.columns.remarks import taxes_included
from elv_core.intake.columns.row_reader import Reading, Record
from elv_core.intake.columns.table import Answers, Table, column_faults, guess_warnings, read_table
from elv_core.intake.columns.vocabulary import Vocabulary
from elv_core.intake.files.source import Source
from elv_core.intake.word_matching import key
from elv_core.language import _
from elv_core.limits import MAX_CARS_A_DAY, MAX_REPLAY_ROWS
from elv_core.model.cars import Car
from elv_core.model.settings import Settings
from elv_core.roads.postal import yard_place

_USUAL_ZONE = "America/Toronto"  # not the machine's: a server's is often UTC itself
_BARE_FIGURES = Kind.MARK | Kind.MONEY | Kind.NUMBER | Kind.TIME | Kind.RANGE


@dataclass(frozen=True)
class CarList:
    cars: tuple[Car, ...]
    warnings: tuple[Remark, ...] = ()
    name: str = ""
    rows: tuple[int, ...] = field(default=(), compare=False)  # the number of each car's row
    doubtful_places: Mapping[int, str] = field(default_factory=dict, compare=False)  # why, by the car's position
    stated: tuple[frozenset[str], ...] = field(default=(), compare=False)  # the fields that each car's own row gave


def read_list(
    source: Source,
    *,
    settings: Settings | None = None,
    needs_places: bool = True,
    many_days: bool = False,
    day_first: bool | None = None,
    sheet: str | None = None,
    answers: Answers | None = None,
) -> CarList:
    """The cars in a CSV, TSV, xlsx, xls or ods file.

    Args:
        source: The file's path or its bytes.
        settings: They give the yards, and the hours of a car that has no window.
        needs_places: False for a list that comes with a travel table.
        many_days: True for a list of several days, in which every car must have a date.
        day_first: Whether 03/04/2025 is 3 April. By default the other dates decide.
        sheet: The name of the workbook's sheet. By default it is found from the headings.
        answers: Which field a column holds, where its heading is not recognised.

    Returns:
        The list, with its `cars`, and `warnings` about what was assumed.

    Raises:
        InputError: The file cannot be read, or cells are wrong. Its `faults` lists them all at once.
    """
    return read_cars(
        list_table(source, many_days=many_days, sheet=sheet, answers=answers),
        name="" if isinstance(source, bytes) else Path(source).name,
        settings=settings,
        needs_places=needs_places,
        many_days=many_days,
        day_first=day_first,
    )


def list_table(
    source: Source,
    *,
    many_days: bool = False,
    sheet: str | None = None,
    answers: Answers | None = None,
    columns: Sequence[str] = (),
) -> Table:
    """The first half of `read_list`: the cells as typed, which a page can show and mend.

    `answers` are remembered from any list. `columns`, each as "dealer=Site", are about this one, and must fit it.
    """
    table = with_neighbours(read_table(source, LIST, _most_cars(many_days), sheet=sheet))
    # Before these columns could be read, the only answer about them was to leave them unused.
    identity = {key(heading) for field in IDENTITY for heading in table.headings_of(field)}
    answers = {heading: held for heading, held in (answers or {}).items() if held or key(heading) not in identity}
    table = table.answered(answers) if table.has_header else table
    if not table.has_header and not columns and _has_bare_figures(table):
        return replace(table, fields=("",) * len(table.fields), guessed=())
    table = with_dealers_carried_down(without_drop_offs(table.answered(chosen_columns(table, columns))))
    is_nameless = "dealer" not in table.fields and not set(PLACES).isdisjoint(table.fields)
    return table.with_column("dealer", [""] * len(table.rows)) if is_nameless else table


def read_cars(
    table: Table,
    *,
    name: str = "",
    settings: Settings | None = None,
    needs_places: bool = True,
    many_days: bool = False,
    day_first: bool | None = None,
    book: DealerBook | None = None,
    day: datetime.date | None = None,
) -> CarList:
    """The second half of `read_list`. It asks no server.

    `book` fills what rows leave out, and `day` picks among hours that differ by weekday.
    """
    settings, book, guesses = settings or Settings(), book or DealerBook(), guess_warnings(table, LIST)
    table = in_local_time(with_whole_values(without_failed_cars(table)), settings.time_zone or _USUAL_ZONE)
    table, nameless = named_by_place(table) if needs_places else (table, set())
    reading = Reading(table, vocabulary_for(table, book) if needs_places else LIST_WITHOUT_PLACES)
    dates = DateReader(reading, day_first, many_days=many_days)
    places = PlaceReader([yard_place(yard) for yard in settings.yards] if needs_places else [], book)
    reader = CarReader(reading, settings, book, day)
    windows = settled_windows(table)
    ticked = frozenset(name for name in (*FLAGS, "urgent") if Marks(table.column(name)).blank_is_no)
    counted = []
    for record in reading.records():
        site, days = places.site(record), dates.days(record)
        hours = given_hours(record, day or days.first, windows)
        car = reader.car(record, site, days, hours)
        if car.last_date and (shut := closed_weekdays(record, car)):
            car = replace(car, closed_weekdays=tuple(sorted({*car.closed_weekdays, *shut})))
        stated = stated_fields(record, car, hours, ticked)
        counted.append(
            (
                (car, record.number, site.doubt, stated - {"dealer"} if record.number in nameless else stated),
                _count(record),
            )
        )
    if (total := sum(count for __, count in counted)) > (most := _most_cars(many_days)):
        reading.faults.append(Remark(_("The list has {total:,} cars. The limit is {most:,}.", total=total, most=most)))
    reading.raise_faults()
    each_car = [found for found, count in counted for __ in range(count)]
    cars, rows = tuple(found[0] for found in each_car), tuple(found[1] for found in each_car)
    if faults := [*crowded_days(cars), *([] if many_days else cars_told_twice(cars, rows))]:
        raise InputError(faults)
    doubtful = (
        *settled_rows(table, many_days=many_days),
        *repeated_vins(cars, rows),
        *repeated_references(cars, rows),
    )
    for row, message in dict.fromkeys(doubtful):
        reading.warn(row, None, message)
    taxed = map(taxes_included, filter(numbers.includes_taxes, table.headings_of("broker_price")))
    about_columns = (*guesses, *taxed, *unused_column_warnings(table))
    warnings = (
        *table.remarks,
        *about_columns,
        *dates.warnings(),
        *repeats(table),
        *reading.warnings,
        *reader.warnings(),
    )
    doubts = {at: found[2] for at, found in enumerate(each_car) if found[2]}
    return CarList(cars, warnings, name, rows, doubts, tuple(found[3] for found in each_car))


def vocabulary_for(table: Table, book: DealerBook) -> Vocabulary:
    """Dealers that are in the book need no column of places, unless one seems to be there under another name."""
    has_known_dealers = any(map(book.matches, table.column("dealer")))
    unused = (index for index, held in enumerate(table.fields) if not held)
    return (
        LIST_WITHOUT_PLACES if has_known_dealers and not any(holds_postal_codes(table, at) for at in unused) else LIST
    )


def unknown_addresses(table: Table, book: DealerBook) -> list[str]:
    """Those that only a geocoder can place, and that it was not yet asked for."""
    table = named_by_place(with_whole_values(table))[0]
    if column_faults(table, LIST_WITHOUT_PLACES):
        return []
    addresses = (address_to_look_up(record, book) for record in Reading(table, LIST_WITHOUT_PLACES).records())
    unknown = {spelling(address): address for address in addresses if address}
    return [address for spelled, address in unknown.items() if spelled not in book.addresses]


def _has_bare_figures(table: Table) -> bool:
    """With no heading, nothing tells a 4x4 from a towable car, or a price from a weight."""
    unused = (sample(table.rows, index) for index, field in enumerate(table.fields) if not field)
    return any(share_of(_BARE_FIGURES, cells) >= 0.5 for cells in unused)


def _most_cars(many_days: bool) -> int:
    return MAX_REPLAY_ROWS if many_days else MAX_CARS_A_DAY


def _count(record: Record) -> int:
    count = record.read("cars", numbers.car_count)
    if count is None and "cars" in record.cells:
        record.warn("cars", _("no number of cars is given, so one is assumed."))
    elif count and count > 1 and (record.has("broker_price") or record.has("actual_cost")):
        record.warn("cars", _("the row has several cars, and its price is taken as that of each."))
    return count or 1
