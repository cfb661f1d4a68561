"""The list of the day on screen. Every change is read, checked and saved at once."""

import datetime
from dataclasses import replace

import streamlit as st

from elv_core.errors import ElvError, InputError, Remark
from elv_core.intake.car_list.reading import CarList, read_cars
from elv_core.intake.columns.table import Table
from elv_core.language import _
from elv_core.model.settings import Settings
from elv_core.storage import SavedList
from elv_core.storage.dealer_book import load_book
from elv_core.workdays import Day, DayKey
from elv_core.workdays.entries import ListEdit
from elv_core.workdays.lists import by_date, vins_elsewhere
from elv_ui.cars.file_questions import Arrival
from elv_ui.day.on_screen import as_seen, day_settings, go_to, refresh, today, workdays
from elv_ui.shell.session import desk, who


class WorkingList:
    def __init__(self) -> None:
        self.saved: SavedList | None = None
        self.arrival: Arrival | None = None
        self.notice = ""  # about the last save
        self.faults: tuple[Remark, ...] = ()
        self.cars: CarList | None = None  # None while there are faults
        self.usable: CarList | None = None  # the last that had no fault, which is what Plan takes
        # Widgets forget what was typed or dropped in them when their key changes.
        self.arrivals = self.layouts = 0
        self._edit: tuple[DayKey, int] | None = None
        self._read_with: object = None

    @property
    def earlier(self) -> ListEdit | None:
        """The edit that taking back the last one returns to."""
        last = today().list_edit
        return next((edit for edit in today().all_of(ListEdit) if last and edit.serial == last.before), None)

    def receive(self, name: str, content: bytes) -> None:
        self.arrival = Arrival(name, content)
        self.arrivals += 1

    def dismiss(self) -> None:
        self.arrival = None

    def start(self, name: str, table: Table) -> None:
        """Rows with a date go to their own days, and the page follows them."""
        shown = today().key
        tables = by_date(table, shown.date)
        self.notice = ""
        for date, rows in tables.items():
            day = today() if date == shown.date else workdays().day(replace(shown, date=date))
            if not day.list_edit or (day.list_edit.name, day.list_edit.saved.table) != (name, rows):
                self._save(day, SavedList(name, rows, self._last_good() if date == shown.date else None))
        coming = [date for date in tables if date >= datetime.date.today()]
        go_to(shown if shown.date in tables else replace(shown, date=(coming or list(tables))[0]))
        notice = self.notice or ("" if list(tables) == [shown.date] else _where_rows_went(list(tables)))
        self.follow_settings()
        self.arrival, self.notice = None, notice  # last, so that a run which Streamlit ends early is made again
        if today().key != shown:
            st.rerun()

    def change(self, table: Table, *, in_place: bool = False) -> None:
        """`in_place` is for cells typed into the grid, which then keeps its scroll and its cursor."""
        if self.saved and table != self.saved.table:
            self._put(replace(self.saved, table=table, last_good=self._last_good()), in_place=in_place)

    def undo(self) -> None:
        if earlier := self.earlier:
            self._put(earlier.saved, taking_back=earlier)

    def follow_settings(self) -> None:
        """Catch up with the day's list, and with the yards, shifts and dealer book by which it is read."""
        day = today()
        edit = (day.key, day.list_edit.serial if day.list_edit else 0)
        if edit != self._edit:
            self.notice = self.notice if self._edit and self._edit[0] == day.key else ""
            self._edit, self.saved = edit, day.list_edit.saved if day.list_edit else None
            self.layouts += 1
        if self._read_with != (read_with := (edit, day_settings(), load_book(desk().store))):
            self._read_with = read_with
            self._read_saved()

    def _put(self, saved: SavedList, *, in_place: bool = False, taking_back: ListEdit | None = None) -> None:
        self.arrival, self.notice, layouts = None, "", self.layouts
        self._save(as_seen(), saved, taking_back)
        refresh()
        self.follow_settings()
        self.layouts = layouts + (not in_place or bool(self.notice))

    def _save(self, day: Day, saved: SavedList, taking_back: ListEdit | None = None) -> None:
        try:
            cars, saved = self._read(saved.name, saved.table).cars, replace(saved, last_good=None)
        except InputError:
            cars = ()
        try:
            workdays().save_list(day, saved, cars, who=who(), taking_back=taking_back)
        except ElvError as error:
            self.notice = error.text

    def _last_good(self) -> tuple[str, Table] | None:
        if self.saved is None:
            return None
        return self.saved.last_good if self.faults else (self.saved.name, self.saved.table)

    def _read_saved(self) -> None:
        self.cars, self.usable, self.faults = None, None, ()
        if self.saved:
            try:
                self.cars = self.usable = self._read(self.saved.name, self.saved.table)
            except InputError as error:
                self.faults, self.usable = error.faults, read_saved(self.saved, day_settings(), today().key.date)

    def _read(self, name: str, table: Table) -> CarList:
        key, book = today().key, load_book(desk().store)
        elsewhere = vins_elsewhere(workdays(), key) if "vin" in table.fields else None
        return read_cars(table, name=name, settings=day_settings(), book=book, day=key.date, vins_elsewhere=elsewhere)


def read_saved(saved: SavedList, settings: Settings, date: datetime.date | None = None) -> CarList | None:
    """Any day's list as Plan would take it, or None if it has never been without a fault."""
    name, table = saved.last_good or (saved.name, saved.table)
    try:
        return read_cars(table, name=name, settings=settings, book=load_book(desk().store), day=date)
    except InputError:
        return None


def _where_rows_went(dates: list[datetime.date]) -> str:
    if len(dates) == 1:
        return _("The list is dated {date:d MMMM y}, so it went to that day.", date=dates[0])
    return _(
        "The list has {count} dates, from {first:d MMMM y} to {last:d MMMM y}. Each day got its own rows.",
        count=len(dates),
        first=dates[0],
        last=dates[-1],
    )


def working_list() -> WorkingList:
    if "list" not in st.session_state:
        st.session_state["list"] = WorkingList()
    working: WorkingList = st.session_state["list"]
    working.follow_settings()
    return working
