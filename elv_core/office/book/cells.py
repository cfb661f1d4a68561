"""A single car's cells: those that its row gave, and reading them again after one has changed."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from elv_core.dealers.book import DealerBook
from elv_core.errors import InputError
from elv_core.intake.car_list.headings import COLUMNS
from elv_core.intake.car_list.reading import CarList, read_cars
from elv_core.intake.columns.table import Table
from elv_core.intake.files.sheet import Row, clean
from elv_core.intake.writing import car_cells
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.settings import Settings
from elv_core.office.book.booking import Booking, Cells

COORDINATES = frozenset({"latitude", "longitude"})
PLACE = COORDINATES | {"postal_code", "address"}
# The template's own columns, but for the date and the outcome, which the moves and the reports give.
EDITABLE = tuple(column for column in car_cells(Car("", 0, 0)) if column not in ("date", "actual_cost", "collected_by"))


def cells_of(car: Car, stated: Collection[str]) -> Cells:
    """`stated` are the fields that the car's own row gave."""
    return {
        column: cell
        for column, cell in car_cells(car).items()
        if cell and column in EDITABLE and ("place" if column in COORDINATES else column) in stated
    }


def undated(car: Car) -> Car:
    return replace(car, date=None, actual_cost=None, collected_by="")


def table_of(rows: Mapping[int, Cells]) -> Table:
    """Cars that were typed or posted, as a list, given by the numbers of their rows."""
    columns = tuple(dict.fromkeys(["dealer", *(column for cells in rows.values() for column in cells)]))
    if unknown := tuple(column for column in columns if column not in COLUMNS):
        raise InputError(_("A car has no field named {names:or}.", names=unknown))
    lines = (Row(n, tuple(clean(cells.get(column, "")) for column in columns)) for n, cells in rows.items())
    return Table(columns, columns, tuple(lines))


@dataclass(frozen=True)
class CellReader:
    settings: Settings
    dealers: DealerBook

    def read(self, booking: Booking, date: datetime.date, *, same_place: bool) -> CarList:
        """With `same_place`, the car stays where it is, whatever has become of the dealer or address that placed it."""
        table = table_of({0: booking.cells})
        found = read_cars(table, settings=self.settings, book=self.dealers, day=date, needs_places=not same_place)
        car = undated(found.cars[0])
        if same_place:
            car = replace(car, place=booking.car.place, postal_code=booking.car.postal_code)
        return replace(found, cars=(car,))

    def edited(self, booking: Booking, date: datetime.date, cells: Cells) -> Booking:
        """With these cells set by hand. Raises InputError if the car could not be read so."""
        if derived := tuple(column for column in cells if column not in EDITABLE):
            raise InputError(_("A car’s {names:or} cannot be typed in.", names=derived))
        moves_it = any(cells[column] != booking.cells.get(column, "") for column in PLACE.intersection(cells))
        unpinned = {column: "" for column in COORDINATES if moves_it and column in booking.cells}
        typed = {**unpinned, **cells}
        found = self.read(replace(booking, typed={**booking.typed, **typed}), date, same_place=not moves_it)
        spelled = cells_of(found.cars[0], found.stated[0])
        typed = {column: cell and spelled.get(column, cell) for column, cell in typed.items()}
        return replace(booking, car=found.cars[0], typed={**booking.typed, **typed})
