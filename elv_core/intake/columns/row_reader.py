"""Reading a table row by row, while gathering every fault and warning."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from elv_core.errors import InputError, Remark
from elv_core.intake.columns.table import JOINED_FIELDS, OVERFLOW, Table, column_faults
from elv_core.intake.word_matching import Vocabulary

_T = TypeVar("_T")

_NO_VALUE = frozenset(
    {"", "-", "--", "–", "—", "?", "n/a", "na", "n.a.", "n/d", "nd", "n.d.", "s/o", "s.o.", "null", "nan"}
)
_LONGEST_VALUE = 300
_ROWS_NAMED = 8


class Reading:
    """One pass over a table. Raises at once if its columns are unsettled."""

    def __init__(self, table: Table, vocabulary: Vocabulary) -> None:
        if faults := column_faults(table, vocabulary):
            raise InputError(faults)
        self.table = table
        self.headings = dict(zip(table.fields, table.headings, strict=True))
        self.faults: list[Remark] = []
        self._warned_rows: dict[tuple[str, str | None], list[int]] = {}

    def records(self) -> Iterator["Record"]:
        fields = self.table.fields
        joined = [name for name in JOINED_FIELDS if fields.count(name) > 1]
        for row in self.table.rows:
            cells = dict(zip(fields, row.cells, strict=True))
            for name in joined:
                parts = (cell for held, cell in zip(fields, row.cells, strict=True) if held == name and cell)
                cells[name] = ", ".join(parts)
            record = Record(self, row.number, cells)
            if cells.get(OVERFLOW):
                record.fault(
                    OVERFLOW,
                    "the row has more cells than there are headings, so a comma or semicolon inside a value has "
                    "shifted it. Put that value in quotation marks, or mend the cells and clear this one.",
                )
            yield record

    def warn(self, row: int, column: str | None, message: str) -> None:
        self._warned_rows.setdefault((message, column), []).append(row)

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(sorted(self.faults, key=lambda fault: fault.row or 0))

    @property
    def warnings(self) -> list[Remark]:
        """A warning that holds for several rows is given once."""
        return [
            Remark(message, rows[0], column) if len(rows) == 1 else Remark(f"{self._name(rows)}: {message}")
            for (message, column), rows in self._warned_rows.items()
        ]

    def _name(self, rows: list[int]) -> str:
        if len(rows) == len(self.table.rows):
            return "Every row"
        more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
        return f"Rows {', '.join(map(str, rows[:_ROWS_NAMED]))}{more}"


@dataclass(slots=True)
class Record:
    """One row, by field."""

    reading: Reading
    number: int
    cells: dict[str, str]
    faulty: set[str] = field(default_factory=set)

    def text(self, name: str) -> str:
        """The cell as typed. Here NA is a name."""
        return self.cells.get(name, "")

    def has(self, name: str) -> bool:
        """Whether the cell holds a value. Here NA is none."""
        return self.cells.get(name, "").lower() not in _NO_VALUE

    def read(self, name: str, parse: Callable[[str], _T]) -> _T | None:
        """The cell's value; None if it has none or is at fault. A parser's ValueError follows the cell's text."""
        if not self.has(name):
            return None
        try:
            if len(self.cells[name]) > _LONGEST_VALUE:
                raise ValueError("is too long. Shorten it.")
            return parse(self.cells[name])
        except ValueError as error:
            self.fault(name, f"{self.shown(name)} {error}")
            return None

    def require(self, name: str, parse: Callable[[str], _T]) -> _T | None:
        if not self.has(name):
            self.fault(name, "this cell has no value. Fill it in, or delete the row.")
        return self.read(name, parse)

    def shown(self, name: str) -> str:
        text = self.text(name)
        return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'

    def fault(self, name: str, message: str) -> None:
        self.faulty.add(name)
        self.reading.faults.append(Remark(message, self.number, self.reading.headings.get(name)))

    def warn(self, name: str | None, message: str) -> None:
        self.reading.warn(self.number, self.reading.headings.get(name) if name else None, message)
