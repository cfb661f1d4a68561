"""The failures that a user can meet. Each message is written to be shown as it is."""

from collections.abc import Iterable
from dataclasses import dataclass

from elv_core.language import _, joined
from elv_core.language.storing import StoredText


@dataclass(frozen=True)
class Remark:
    """A fault or a warning about an input, placed where a spreadsheet would show it."""

    message: StoredText
    row: int | None = None
    column: str | None = None

    @property
    def text(self) -> str:
        if self.row and self.column:
            return _('Row {row}, column "{column}": {message}', row=self.row, column=self.column, message=self.message)
        if self.row:
            return _("Row {row}: {message}", row=self.row, message=self.message)
        if self.column:
            return _('Column "{column}": {message}', column=self.column, message=self.message)
        return self.message

    def __str__(self) -> str:
        return str(self.text)


class ElvError(Exception):
    """Any failure with a message for the user."""

    @property
    def text(self) -> str:
        """The message to keep or pass on: unlike `str(error)`, it can still be read in another language."""
        return self.args[0] if self.args else ""


class InputError(ElvError):
    """A list, a setting or a request cannot be used. Holds every fault that was found."""

    def __init__(self, faults: str | Iterable[Remark]) -> None:
        self.faults = (Remark(faults),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    @property
    def text(self) -> str:
        return joined((fault.text for fault in self.faults), by="lines")

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class RoadError(ElvError):
    """The road service gave no usable answer."""


class SolverError(ElvError):
    """A solver died, or made a plan that the checker refused."""
