"""The list that one person is working on. Every change is read, checked and saved at once."""

from dataclasses import replace

import streamlit as st

from elv_core.errors import ElvError, InputError, Remark
from elv_core.intake.car_list.reading import CarList, read_cars
from elv_core.intake.columns.table import Table
from elv_core.storage import SaveConflict, SavedList
from elv_ui.cars.file_questions import Arrival
from elv_ui.shell.session import desk

_MOST_UNDOS = 30


class WorkingList:
    def __init__(self) -> None:
        last = desk().store.last_list()
        self.saved: SavedList | None = last.value if last else None
        self._version = last.version if last else 0
        self.arrival: Arrival | None = None
        self.earlier: list[Table] = []
        self.notice = ""  # about the last save
        self.faults: tuple[Remark, ...] = ()
        self.cars: CarList | None = None  # None while there are faults
        # Widgets forget what was typed or dropped in them when their key changes.
        self.arrivals = self.layouts = 0
        self._read_with = desk().settings
        self._read()

    def receive(self, name: str, content: bytes) -> None:
        self.arrival = Arrival(name, content)
        self.arrivals += 1

    def dismiss(self) -> None:
        self.arrival = None

    def start(self, name: str, table: Table) -> None:
        self.saved, self._version = SavedList(name, table, self._last_good()), 0
        self.arrival, self.earlier = None, []
        self.layouts += 1
        self._read()
        self._save()

    def reopen(self, list_id: str) -> None:
        if found := desk().store.load_list(list_id):
            self.start(found.value.name, found.value.table)

    def change(self, table: Table, *, in_place: bool = False) -> None:
        """`in_place` is for cells typed into the grid, which then keeps its scroll and its cursor."""
        if self.saved and table != self.saved.table:
            self.earlier = [*self.earlier, self.saved.table][-_MOST_UNDOS:]
            self._put(self.saved, table, in_place=in_place)

    def undo(self) -> None:
        if self.saved and self.earlier:
            self._put(self.saved, self.earlier.pop(), in_place=False)

    def follow_settings(self) -> None:
        """The yards decide which dealers are far, and the shifts what a missing window means."""
        if self._read_with != desk().settings:
            self._read()

    def _put(self, saved: SavedList, table: Table, *, in_place: bool) -> None:
        self.saved = replace(saved, table=table, last_good=self._last_good())
        self.layouts += not in_place
        self.dismiss()
        self._read()
        self._save()

    def _last_good(self) -> tuple[str, Table] | None:
        if self.saved is None:
            return None
        return self.saved.last_good if self.faults else (self.saved.name, self.saved.table)

    def _read(self) -> None:
        own = desk()
        self._read_with = own.settings
        if self.saved is None:
            return
        try:
            self.cars, self.faults = read_cars(self.saved.table, name=self.saved.name, settings=own.settings), ()
            self.saved = replace(self.saved, last_good=None)
        except InputError as error:
            self.cars, self.faults = None, error.faults
        own.car_list = self.cars or self.saved.cars(own.settings)

    def _save(self) -> None:
        if self.saved is None:
            return
        self.notice = ""
        try:
            self._version = desk().store.save_list(self.saved, self._version)
        except SaveConflict:
            self.saved, self._version = SavedList(self.saved.name, self.saved.table, self.saved.last_good), 0
            self._save()
            self.notice = self.notice or (
                "Someone else has changed this list since you opened it. Yours is saved as a copy, without their "
                "change. Theirs is under Earlier lists."
            )
        except ElvError as error:
            self.notice = f"The list is not saved. {error}"


def working_list() -> WorkingList:
    if "list" not in st.session_state:
        st.session_state["list"] = WorkingList()
    working: WorkingList = st.session_state["list"]
    return working
