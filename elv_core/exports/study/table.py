"""A table with real numbers in it. The page, the terminal and the workbook each write it their way."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from elv_core.language import _
from elv_core.model.units import dollars, percent

Value = str | float | None


class Unit(Enum):
    TEXT = auto()
    WHOLE = auto()
    AVERAGE = auto()
    DOLLARS = auto()
    SHARE = auto()

    def written(self, number: float) -> str:
        if self is Unit.DOLLARS:
            return dollars(number)
        if self is Unit.SHARE:
            return percent(number)
        return _("{number:,.1f}", number=number) if self is Unit.AVERAGE else _("{number:,.0f}", number=number)


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Value]  # among numbers, words may say why one is missing
    unit: Unit = Unit.TEXT
    changes: Sequence[float | None] = ()  # each value less what it is set against

    @property
    def is_text(self) -> bool:
        return self.unit is Unit.TEXT

    @property
    def has_changes(self) -> bool:
        return any(change is not None for change in self.changes)

    def text(self, row: int) -> str:
        value = self.values[row]
        return "–" if value is None else str(value) if isinstance(value, str) else self.unit.written(value)

    def change_text(self, row: int) -> str:
        change = self.changes[row] if self.changes else None
        if change is None:
            return ""
        size = self.unit.written(abs(change))
        sign = "±" if size == self.unit.written(0) else "+" if change > 0 else "−"
        if self.unit is Unit.SHARE:
            return _("{sign}{points:.0f} pts", sign=sign, points=100 * abs(change))
        return sign + size


class Table:
    def __init__(self, title: str, columns: Sequence[Column], remark: str = "", *, changes_mean: str = "") -> None:
        self.title, self.remark = title, remark
        self.columns = [column for column in columns if any(value is not None for value in column.values)]
        self.rows = range(len(columns[0].values))
        self.changes_mean = changes_mean if any(column.has_changes for column in self.columns) else ""

    def as_text(self) -> str:
        """For a terminal."""
        columns = []
        for column in self.columns:
            cells = ((column.text(row), column.change_text(row)) for row in self.rows)
            texts = [str(column.heading), *(f"{text} ({change})" if change else text for text, change in cells)]
            pad = str.ljust if column.is_text else str.rjust
            columns.append([pad(text, max(map(len, texts))) for text in texts])
        lines = ("  ".join(line).rstrip() for line in zip(*columns, strict=True))
        return "\n".join(map(str, filter(None, [self.title, *lines, self.remark, self.changes_mean])))
