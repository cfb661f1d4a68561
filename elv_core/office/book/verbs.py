"""What the office does with cars: take them in, edit, move, cancel and put back. Each is one transaction."""

import contextlib
import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from elv_core.errors import InputError, Remark
from elv_core.folders import DATA_FOLDER
from elv_core.intake.car_list.headings import LIST
from elv_core.intake.car_list.reading import CarList, list_table, read_cars
from elv_core.intake.car_list.row_dates import DateReader
from elv_core.intake.columns.row_reader import Reading
from elv_core.intake.columns.table import Table
from elv_core.language import _, ngettext
from elv_core.limits import MAX_CARS_A_DAY
from elv_core.model.settings import Settings
from elv_core.office.book.booking import Booking, Cells, Move, id_in
from elv_core.office.book.cells import PLACE, CellReader, cells_of, table_of, undated
from elv_core.office.book.merging import Merge, Merger, moved
from elv_core.office.days.day import Day
from elv_core.office.days.lineup import settings_for, yard_key
from elv_core.office.days.record import OwnSetup
from elv_core.office.days.waiting import bring_in
from elv_core.office.entries import FIRST_DATE, LAST_DATE, DayKey
from elv_core.office.ledger import Ledger
from elv_core.office.records import Conflict, Records, day_of_car
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.reports import Kind, Report
from elv_core.storage import SavedList
from elv_core.storage.dealer_book import dealer_book_in, look_up_addresses, look_up_lengths
from elv_core.storage.documents import get_document, put_document

SAMPLE_DAY = DATA_FOLDER / "days" / "D-10.csv"
_READ_WITH = ("cars", "dealer book version")  # a document


def order_of_dates(table: Table, day_first: bool | None = None) -> bool | None:
    """One date may show the order of day and month for all. Raises AmbiguousDates if none does, and it matters."""
    return DateReader(Reading(table, replace(LIST, required=())), day_first, many_days=False).sure_order()


def rows_by_date(table: Table, day_first: bool | None = None) -> dict[datetime.date | None, Table]:
    """None has the rows that give no date."""
    reading = Reading(table, replace(LIST, required=()))
    dates = DateReader(reading, order_of_dates(table, day_first), many_days=False)
    date_of = {record.number: dates.date(record) for record in reading.records()}
    rows = defaultdict(list)
    for row in table.rows:
        rows[date_of.get(row.number)].append(row)
    return {date: replace(table, rows=tuple(own)) for date, own in rows.items()} or {None: table}


@dataclass(frozen=True)
class PostedCar:
    """A row from another program."""

    cells: Cells
    yard: str | None = None
    public_id: str | None = None


class BookVerbs(Records):
    def read_list(
        self,
        key: DayKey,
        table: Table,
        *,
        day_first: bool | None = None,
        needs_places: bool = True,
        settings: Settings | None = None,
    ) -> dict[DayKey, CarList]:
        """A file's cars by day, in order of date. Rows with no date are for `key`. Raises every fault at once.

        `settings` are those that came with the file, if any did.
        """
        numbers: dict[datetime.date, set[int]] = defaultdict(set)
        for date, rows in rows_by_date(table, day_first).items():
            numbers[date or key.date].update(row.number for row in rows.rows)
        if odd := [date for date in numbers if not FIRST_DATE <= date <= LAST_DATE]:
            raise InputError(
                [Remark(_("{date} is too far off to be a day of work.", date=odd[0]), min(numbers[odd[0]]), "date")]
            )
        with self.reading() as ledger:
            dealers, days = ledger.dealers, {date: ledger.day(replace(key, date=date)) for date in sorted(numbers)}
        lists, faults, day_first = {}, list[Remark](), order_of_dates(table, day_first)
        for date, day in days.items():
            own = replace(table, rows=tuple(row for row in table.rows if row.number in numbers[date]))
            try:
                lists[day.key] = read_cars(
                    own,
                    settings=settings_for(day.key, day.lineup, settings) if settings else day.settings,
                    book=dealers,
                    day=date,
                    day_first=day_first,
                    needs_places=needs_places,
                )
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(dict.fromkeys(faults))
        return lists

    def preview(self, lists: Mapping[DayKey, CarList], *, whole: bool = True) -> list[Merge]:
        """What `take_in` would do."""
        with self.rehearsing() as ledger:
            return _merges(ledger, lists, whole)

    def take_in(
        self,
        lists: Mapping[DayKey, CarList],
        *,
        whole: bool | None,
        source: SavedList | None = None,
        own_setup: OwnSetup | None = None,
    ) -> list[Merge]:
        """Merge the cars into the book, as each day's whole list or as more cars. None guesses, where that is safe.

        With `own_setup`, these days are planned on its settings and rates, or on the office's where it has none.
        """
        with self.writing() as ledger:
            for key in lists if own_setup else ():
                ledger.use_own_setup(key, own_setup or OwnSetup())
            return _carry_out(ledger, _merges(ledger, lists, whole), source)

    def set_aside(self, key: DayKey, source: SavedList | None) -> None:
        """Keep a file that waits to be mended or answered, so that a reload does not lose it. None drops it."""
        with self.writing() as ledger:
            if source:
                ledger.receive(key, source, waits=True)
            elif waiting := ledger.day(key).waiting_list:
                ledger.append(key, replace(waiting, waits=False))
            ledger.sum_up(key)

    def try_the_sample(self, key: DayKey) -> None:
        """A real list takes its place."""
        found = read_cars(list_table(SAMPLE_DAY), settings=self.day(key).settings)
        sample = [
            Booking(undated(car), (Move(key),), cells_of(car, stated), is_sample=True, is_chased=False)
            for car, stated in zip(found.cars, found.stated, strict=True)
        ]
        with self.writing() as ledger:
            if (day := ledger.day(key)).sent or day.car_ids:
                raise InputError(_("The sample is only for a day that has no cars."))
            ledger.change_book(_("The sample day was loaded"), sample)

    def add_car(self, key: DayKey, cells: Cells) -> list[Booking]:
        """Book a car by hand. Only its stock number or VIN makes it one that the book already has."""
        lists = self._read_typed(key, {0: cells})
        with self.writing() as ledger:
            (merge,) = Merger(ledger, lists, whole=False).merges
            first = next(iter(lists.values())).cars[0]
            if (first.reference or first.vin) and (known := next((one for one in merge.rows if one.id), None)):
                day = day_of_car(ledger, known.id)
                raise InputError(_("{car} is already in the book, for {day}.", car=known.label, day=day.key.label))
            (found,) = lists.values()
            booked = [
                Booking(undated(car), (Move(merge.key),), typed=cells_of(car, stated))
                for car, stated in zip(found.cars, found.stated, strict=True)
            ]
            return _save(ledger, _("Added: {car}", car=booked[0].label), booked)

    def add_cars(self, posted: Sequence[PostedCar]) -> tuple[list[int], list[Remark]]:
        """Add or update, all or nothing. Gives their ids in order, and the warnings. Rows count from 1."""
        lists, faults = defaultdict[DayKey, list[CarList]](list), list[Remark]()
        alike = defaultdict[tuple[DayKey, frozenset[str]], dict[int, Cells]](dict)
        ids: dict[int, int] = {}
        with self.reading() as ledger:
            for row, car in enumerate(posted, 1):
                try:
                    key, cells, known = _completed(ledger, car)
                    # Rows are read with those that have the same cells, as a blank among marks could mean no.
                    alike[key, frozenset(cells)][row] = cells
                    ids |= {row: known.id} if known and car.public_id else {}
                except InputError as error:
                    faults += [replace(fault, row=row) for fault in error.faults]
        for (key, _columns), rows in alike.items():
            try:
                for own, found in self._read_typed(key, rows).items():
                    lists[own].append(found)
            except InputError as error:
                faults += [
                    replace(fault, row=row) for fault in error.faults for row in ([fault.row] if fault.row else rows)
                ]
        if faults:
            raise InputError(sorted(faults, key=lambda fault: fault.row or 0))
        with self.writing() as ledger:
            joined_lists = {key: _joined(parts) for key, parts in lists.items()}
            merges = _carry_out(ledger, Merger(ledger, joined_lists, whole=False, posted=ids).merges)
        by_row = sorted(
            (row, own.id) for merge in merges for row, own in zip(merge.row_numbers, merge.rows, strict=True)
        )
        return [car_id for _row, car_id in by_row], [warning for merge in merges for warning in merge.warnings]

    def edit(self, car_id: int, cells: Cells, *, to: DayKey | None = None, revision: int | None = None) -> Booking:
        """Set cells by hand, and with `to`, move the car as well. With `revision`, only if it is still at that one."""
        with self.writing() as ledger:
            day = day_of_car(ledger, car_id)
            fate, booking = day.book[car_id], day.book[car_id].booking
            if revision not in (None, booking.revision):
                raise Conflict(
                    _("Someone else has changed {car} meanwhile. Look at it, then try again.", car=booking.label)
                )
            if to and to != day.key:
                booking = _moved(ledger, fate, to)
            if cells:
                booking = CellReader(day.settings, ledger.dealers).edited(booking, (to or day.key).date, cells)
            if booking == fate.booking:
                return booking
            return _save(ledger, _("Edited: {car}", car=booking.label), [booking])[0]

    def move(self, car_ids: Iterable[int], to: DayKey) -> None:
        """To another day or yard. It is no failure: the day that it leaves no longer counts it."""
        with self.writing() as ledger:
            bookings = [_moved(ledger, fate, to) for fate in _fates(ledger, car_ids) if fate.day != to]
            _save(ledger, _("Moved to {day}: {cars}", cars=_named(bookings), day=to.label), bookings)

    def cancel(self, car_ids: Iterable[int]) -> None:
        with self.writing() as ledger:
            fates = [_uncollected(fate) for fate in _fates(ledger, car_ids) if fate.booking.cancelled_by != "office"]
            bookings = [replace(fate.booking, cancelled_by="office", withdrawn_at=ledger.now) for fate in fates]
            _save(ledger, _("Cancelled: {cars}", cars=_named(bookings)), bookings)

    def put_back(self, car_ids: Iterable[int]) -> None:
        """A car that was cancelled, or that failed, is wanted again on its day."""
        with self.writing() as ledger:
            fates = [_uncollected(fate) for fate in _fates(ledger, car_ids)]
            # It is no longer the list's, or the next export that lacks it would cancel it again.
            back = [
                replace(fate.booking, cancelled_by="", in_whole_list=False)
                for fate in fates
                if fate.booking.cancelled_by
            ]
            _save(ledger, _("Put back: {cars}", cars=_named(back)), back)
            for fate in fates:
                _try_again(ledger, fate)

    def undo_book_change(self, seen: Day) -> None:
        """Take back the day's last upload, edit, move or cancellation. Cars that it added are cancelled."""
        with self.writing() as ledger:
            change = ledger.day(seen.key).book_change_to_undo
            if change is None or change != seen.book_change_to_undo:
                raise Conflict(_("These cars have changed since, so that can no longer be undone."))
            before, restored = ledger.before(change), []
            for fate in _fates(ledger, change.revisions):
                if fate.booking.revision != change.revisions[fate.id]:
                    raise Conflict(_("These cars have changed since, so that can no longer be undone."))
                old = before.get(fate.id, replace(fate.booking, cancelled_by="list"))
                # A day that it was on keeps it in view, so the way back is one more move.
                moves = old.moves if old.moves == fate.booking.moves else (*fate.booking.moves, *old.moves)
                restored.append(replace(old, moves=moves, revision=fate.booking.revision, withdrawn_at=ledger.now))
            ledger.change_book(_("Undone: {change}", change=change.why), restored, is_undo=True)

    def _read_typed(self, key: DayKey, rows: Mapping[int, Cells]) -> dict[DayKey, CarList]:
        """With new addresses and vehicles looked up, as a file's are."""
        look_up_addresses(self.store, table := table_of(rows))
        return self.read_list(key, look_up_lengths(self.store, table))

    def follow_dealer_book(self) -> None:
        """Read the cars still to collect again, if the dealer book has changed since they were."""
        with self.reading() as ledger:
            if _is_read_with_last_book(ledger):
                return
        with self.writing() as ledger:
            changed = []
            for day in map(ledger.day, ledger.keys("date >= ?", str(ledger.now.date()))):
                for booking in (fate.booking for fate in day.book.values() if fate.is_open):
                    with contextlib.suppress(InputError):  # its dealer has left the book: it stays as it was
                        (car,) = (
                            CellReader(day.settings, ledger.dealers).read(booking, day.key.date, same_place=False).cars
                        )
                        if (car, car.size_source) != (booking.car, booking.car.size_source):
                            changed.append(replace(booking, car=car))
            ledger.change_book(_("The dealer book was changed"), changed, is_undo=True)
            put_document(ledger.connection, *_READ_WITH, dealer_book_in(ledger.connection).version)


def _merges(ledger: Ledger, lists: Mapping[DayKey, CarList], whole: bool | None) -> list[Merge]:
    """A whole list may name again the cars that wait for its first day, so these join that day first."""
    if lists and whole is not False:
        bring_in(ledger, min(lists))
    return Merger(ledger, lists, whole).merges


def _carry_out(ledger: Ledger, merges: list[Merge], source: SavedList | None = None) -> list[Merge]:
    for merge in merges:
        if source:
            ledger.receive(merge.key, source)
        known = {booking.id: booking for booking in ledger.day(merge.key).bookings}
        to_save = [booking for booking in (*merge.rows, *merge.missing) if booking != known.get(booking.id)]
        why = (
            _("The cars of {list} were taken in", list=source.name)
            if source and source.name
            else _("Cars were taken in")
        )
        saved = dict(zip(map(id, to_save), _save(ledger, why, to_save), strict=True))
        merge.rows, merge.new = ([saved.get(id(one), one) for one in some] for some in (merge.rows, merge.new))
        for change in merge.changed:
            if change.after.moves != change.before.moves:
                _try_again(ledger, ledger.day(merge.key).book[change.after.id])
        ledger.sum_up(merge.key)
    return merges


def _completed(ledger: Ledger, posted: PostedCar) -> tuple[DayKey, Cells, Booking | None]:
    """A car that the book has keeps the day, dealer and place that its row leaves out."""
    cells = {column: cell for column, cell in posted.cells.items() if cell.strip()}
    if posted.public_id:
        if not (known := ledger.bookings("id = ?", id_in(posted.public_id))):
            raise InputError([Remark(_("No car has the id {id}.", id=posted.public_id), column="id")])
    else:
        known = ledger.with_papers([cells.get("reference", "")], [cells.get("vin", "")])
    booking, key = known[-1] if known else None, DayKey(ledger.now.date())
    if booking:
        key, own = booking.listed_on or day_of_car(ledger, booking.id).key, booking.listed or booking.cells
        kept = ["dealer", *(PLACE if PLACE.isdisjoint(cells) else ())]
        cells = {column: own[column] for column in kept if column in own} | cells
    return (
        replace(key, yard=yard_key(ledger.office.settings.value, posted.yard)) if posted.yard else key,
        cells,
        booking,
    )


def _joined(parts: Sequence[CarList]) -> CarList:
    cars, warnings, rows, stated = (
        tuple(item for part in parts for item in getattr(part, name)) for name in ("cars", "warnings", "rows", "stated")
    )
    return CarList(cars, warnings, rows=rows, stated=stated)


def _is_read_with_last_book(ledger: Ledger) -> bool:
    read_with = get_document(ledger.connection, *_READ_WITH)
    return bool((read_with.value if read_with else 0) == dealer_book_in(ledger.connection).version)


def _save(ledger: Ledger, why: str, bookings: Sequence[Booking]) -> list[Booking]:
    saved = ledger.change_book(why, bookings)
    for key in {booking.moves[-1].to for booking in saved}:
        if sum(fate.is_open for fate in ledger.day(key).book.values()) > MAX_CARS_A_DAY:
            raise InputError(_("A day can have at most {most:,} cars.", most=MAX_CARS_A_DAY))
    return saved


def _fates(ledger: Ledger, car_ids: Iterable[int]) -> list[Fate]:
    """Each on the day that has it."""
    fates, day = [], None
    for car_id in dict.fromkeys(car_ids):
        if not (day and car_id in day.book and day.book[car_id].is_here):
            day = day_of_car(ledger, car_id)
        fates.append(day.book[car_id])
    return fates


def _uncollected(fate: Fate) -> Fate:
    if fate.status == "collected":
        raise InputError(_("{car} is reported collected. Undo that first.", car=fate.booking.label))
    return fate


def _moved(ledger: Ledger, fate: Fate, to: DayKey) -> Booking:
    target = ledger.day(to)
    settings_for(to, target.lineup, target.setup.settings)  # refuses a yard that the office lacks
    if fate.id in target.book:
        _try_again(ledger, target.book[fate.id])
    return moved(replace(_uncollected(fate).booking, cancelled_by=""), fate, to, ledger.now)


def _try_again(ledger: Ledger, fate: Fate) -> None:
    if fate.status == "failed" and fate.ending:
        ledger.append(fate.day, Report(kind=Kind.RETRY, car=fate.id, follows=fate.ending.id))
        ledger.sum_up(fate.day)


def _named(bookings: Sequence[Booking]) -> str:
    return bookings[0].label if len(bookings) == 1 else ngettext("{count} car", "{count} cars", len(bookings))
