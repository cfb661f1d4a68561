"""Reading a table row by row, while gathering every fault and warning."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from elv_core.errors import InputError, Remark
from elv_core.intake.cells.blanks import has_value, is_ditto
from elv_core.intake.columns.remarks import about_rows
from elv_core.intake.columns.table import OVERFLOW, Table, column_faults
from elv_core.intake.columns.vocabulary import Vocabulary
from elv_core.language import _

_T = TypeVar("_T")

_LONGEST_VALUE = 300
_SHIFTED = _(
    "the row has more cells than there are headings, so a comma or semicolon inside a value has shifted it. "
    "Put that value in quotation marks, or mend the cells and clear this one."
)


class Reading:
    """One pass over a table. Raises at once if its columns are unsettled."""

    def __init__(self, table: Table, vocabulary: Vocabulary) -> None:
        if faults := column_faults(table, vocabulary):
            raise InputError(faults)
        self.table = table
        self.headings = dict(zip(table.fields, table.headings, strict=True))
        self.faults: list[Remark] = []
        self._joined = [name for name in vocabulary.columns if table.fields.count(name) > 1]
        self._warned_rows: dict[tuple[str, str | None], list[int]] = {}

    def records(self) -> Iterator["Record"]:
        fields = self.table.fields
        blanks = {cell for cell in set().union(*(row.cells for row in self.table.rows)) if not has_value(cell)}
        for row in self.table.rows:
            cells = dict(zip(fields, row.cells, strict=True))
            for name in self._joined:
                parts = (cell for held, cell in zip(fields, row.cells, strict=True) if held == name and cell)
                cells[name] = ", ".join(parts)
            record = Record(self, row.number, cells, {name for name, cell in cells.items() if cell not in blanks})
            if cells.get(OVERFLOW):
                record.fault(OVERFLOW, _SHIFTED)
            yield record

    def warn(self, row: int, column: str | None, message: str) -> None:
        self._warned_rows.setdefault((message, column), []).append(row)

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(sorted(self.faults, key=lambda fault: fault.row or 0))

    @property
    def warnings(self) -> list[Remark]:
        return [
            Remark(_("Every row: {message}", message=message))
            if len(rows) == len(self.table.rows) > 1
            else about_rows(rows, message, column)
            for (message, column), rows in self._warned_rows.items()
        ]


@dataclass(slots=True)
class Record:
    """One row, by field."""

    reading: Reading
    number: int
    cells: dict[str, str]
    given: set[str]  # the fields whose cells hold a value
    faulty: set[str] = field(default_factory=set)

    def text(self, name: str) -> str:
        """The cell as typed. Here NA is a name."""
        return self.cells.get(name, "")

    def has(self, name: str) -> bool:
        """Whether the cell holds a value. Here NA is none."""
        return name in self.given

    def value(self, name: str) -> str:
        return self.cells[name] if name in self.given else ""

    def read(self, name: str, parse: Callable[[str], _T]) -> _T | None:
        """The cell's value; None if it has none or is at fault. A parser's ValueError follows the cell's text."""
        if name not in self.given:
            return None
        text = self.cells[name]
        try:
            if len(text) > _LONGEST_VALUE:
                raise ValueError(_("is too long. Shorten it."))
            if is_ditto(text):
                raise ValueError(_("does not show which cell it repeats. Write the value out."))
            return parse(text)
        except ValueError as error:
            self.refuse(name, error.args[0])
            return None

    def require(self, name: str, parse: Callable[[str], _T]) -> _T | None:
        if not self.has(name):
            self.fault(name, _("this cell has no value. Fill it in, or delete the row."))
        return self.read(name, parse)

    def refuse(self, name: str, complaint: str) -> None:
        text = self.text(name)
        self.fault(
            name, _('"{cell}" {complaint}', cell=text if len(text) <= 60 else f"{text[:57]}...", complaint=complaint)
        )

    def fault(self, name: str, message: str) -> None:
        self.faulty.add(name)
        self.reading.faults.append(Remark(message, self.number, self.reading.headings.get(name)))

    def warn(self, name: str | None, message: str) -> None:
        self.reading.warn(self.number, self.reading.headings.get(name) if name else None, message)
