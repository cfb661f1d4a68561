"""A table with real numbers in it. The page, the terminal and the workbook each write it their way."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from elv_core.model.units import dollars, percent


class Unit(Enum):
    TEXT = auto()
    WHOLE = auto()
    AVERAGE = auto()
    DOLLARS = auto()
    SHARE = auto()


@dataclass(frozen=True)
class Cell:
    value: str | float | None
    unit: Unit = Unit.TEXT
    change: float | None = None  # from the base, in the same unit

    @property
    def text(self) -> str:
        if self.value is None or isinstance(self.value, str):
            return "–" if self.value is None else self.value
        return _written(self.value, self.unit)

    @property
    def change_text(self) -> str:
        if self.change is None:
            return ""
        size = _written(abs(self.change), self.unit)
        sign = "±" if size == _written(0, self.unit) else "+" if self.change > 0 else "−"
        return sign + size.replace("%", " pts")


def _written(number: float, unit: Unit) -> str:
    if unit is Unit.DOLLARS:
        return dollars(number)
    return percent(number) if unit is Unit.SHARE else f"{number:,.{1 if unit is Unit.AVERAGE else 0}f}"


@dataclass(frozen=True)
class Table:
    title: str
    rows: Sequence[dict[str, Cell]]  # each with the same headings
    changes_from: str = ""  # what the cells' changes are measured from
    remark: str = ""

    @property
    def headings(self) -> list[str]:
        """Those of the columns that have anything in them."""
        return [heading for heading in self.rows[0] if any(row[heading].value is not None for row in self.rows)]

    @property
    def has_changes(self) -> bool:
        return any(cell.change is not None for row in self.rows for cell in row.values())

    def is_text(self, heading: str) -> bool:
        return self.rows[0][heading].unit is Unit.TEXT
